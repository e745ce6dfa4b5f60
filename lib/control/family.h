/*
 * A family makes controls: columns whose mean is known to be zero. It is a file in family/, and a
 * line in the list in family.c.
 *
 * What a family learns from a chain it writes as a recipe of # lines, and it builds its controls
 * from the recipe alone. So vr-cv, which has only the file, gets just what vr-fit had.
 */
#ifndef VR_CONTROL_FAMILY_H
#define VR_CONTROL_FAMILY_H

#include "control/ladder.h"
#include "control/set.h"

struct vr_choice {
    size_t order; /* 0 for the family's default */
    const struct vr_meta *settings;
    const struct vr_strings *controls; /* the LISTs of --controls */
    bool alone;                        /* it is not mixed, and no criterion or penalty is named */
    bool force;
};

struct vr_family {
    const char *name;
    const char *settings;  /* its keys for -p, between spaces */
    const char *companion; /* a family that is always fitted beside it */
    double least_gain;     /* in variance, below which it is not used at all */
    bool takes_controls;   /* from --controls */
    bool assumes_support;  /* its controls are biased by a bound that it is not told of */
    bool local;      /* its controls fade beyond the draws, and say nothing of what lies there */
    bool integrates; /* with independent rows, its leverage is reported */
    const struct vr_ladder *ladders; /* NULL if -m auto never tries it */

    /* Write the recipe, or fail as unsuited. To pass the chain on unadjusted instead, give the
     * reason under the key "declined". The draws have been surveyed. */
    int (*plan)(struct vr_draws *draws, const struct vr_choice *choice, struct vr_meta *recipe,
                struct vr_scope *scope);
    /* The recipe may come from a damaged file, and the draws from another chain. */
    int (*open)(struct vr_set *set, struct vr_draws *draws, struct vr_scope *scope);
    /* Optional: fail if the draws show that the means are not zero. --force skips it. */
    int (*check)(const struct vr_set *set, struct vr_draws *draws, struct vr_scope *scope);
    /* Optional: the least error of each integrand, for any bias that the surveyed draws cannot
     * show. One set answers for all those of its family. */
    double *(*least_errors)(const struct vr_set *set, struct vr_draws *draws,
                            struct vr_scope *scope);
    /* Optional. A family that needs a precise centre gives a recipe with the key "pilot". That set
     * is fitted to the state, and this turns its estimates, by cell, into the final recipe. */
    void (*recentre)(struct vr_meta *recipe, const double *centres, size_t fits, size_t dim);
};

struct vr_strings vr_family_names(struct vr_scope *scope);
const struct vr_family *vr_family_find(const char *name, struct vr_scope *scope);

/* Set the key "declined", without repeating a reason that has been given as a warning. */
void vr_decline(struct vr_meta *recipe, const struct vr_draws *draws, const char *reason);

struct vr_set *vr_set_open(const struct vr_family *family, const struct vr_meta *recipe,
                           struct vr_draws *draws, struct vr_scope *scope);

/* Run the family's check. With `force`, a failure is only a warning. */
int vr_check_set(const struct vr_set *set, struct vr_draws *draws, bool force);

#endif
