/*
 * A family makes controls: columns whose mean is known to be zero. It is a file in family/, and a
 * line in the list in family.c.
 *
 * What a family learns from a chain it writes as a recipe of # lines, and it builds its controls
 * from the recipe alone. So vr-cv, which has only the file, gets just what vr-fit had.
 */
#ifndef VR_CONTROL_FAMILY_H
#define VR_CONTROL_FAMILY_H

#include "control/data/blocks.h"

enum { VR_MOST_CONTROLS = 20000, VR_MOST_SPARSE_CONTROLS = 4000000, VR_HIGHEST_ORDER = 1000000 };

struct vr_choice {
    size_t order; /* 0 for the family's default */
    const struct vr_meta *settings;
    const struct vr_strings *controls; /* the LISTs of --controls */
    bool alone;                        /* it is not mixed, and no criterion or penalty is named */
    bool force;
};

struct vr_set;
struct vr_stein;
struct vr_field;

/* Coefficients that a paper fixes, from sums that add over the rows. */
struct vr_own_fit {
    void (*tally)(const struct vr_set *set, const struct vr_rows *rows, struct vr_matrix h,
                  double *sums);
    /* `sums` may be destroyed. The coefficients are count x integrands, and start at 0. */
    int (*solve)(const struct vr_set *set, double *sums, double *coefficients,
                 struct vr_scope *scope);
};

/* The controls of one family on one table. */
struct vr_set {
    const struct vr_family *family;
    const struct vr_draws *draws;
    struct vr_meta recipe;
    void *self;

    /* Set by open(). */
    const char *label; /* for the report */
    size_t count;
    struct vr_needs needs;
    void (*evaluate)(const struct vr_set *set, const struct vr_rows *rows, struct vr_matrix h);
    void (*name)(const struct vr_set *set, size_t control, struct vr_text *name);

    /* Optional. */
    const size_t *degrees; /* of each control; a penalty spares the low ones */
    const char *criterion; /* the default, if it is not variance */
    size_t window;         /* the default for the spectral criterion, which is then Bartlett's */
    bool keeps_limit;      /* on an unadjusted chain, the mean of each control is still zero */
    /* Whether a control is worth fitting to an integrand; NULL if all are. */
    bool (*concerns)(const struct vr_set *set, size_t control, size_t integrand);
    /* Functions of which the controls are the images under a generator, and their derivatives. */
    void (*potentials)(const struct vr_set *set, const struct vr_rows *rows,
                       struct vr_matrix values);
    void (*slopes)(const struct vr_set *set, const struct vr_rows *rows, size_t coordinate,
                   struct vr_matrix values);
    /* Of a Stein set: its operator, and its fitted field in a direction. See stein/field.h. */
    const struct vr_stein *stein;
    void (*field)(const struct vr_field *field, const double *direction, double *values);
    const struct vr_own_fit *own_fit;
    size_t tally_size;
    /* In a sparse set, a row has only `width` controls that are not 0. They are consecutive,
     * locate() gives the first, and evaluate() gives only them. */
    size_t width;
    size_t (*locate)(const struct vr_set *set, const struct vr_rows *rows, size_t row);
};

struct vr_family {
    const char *name;
    const char *settings;  /* its keys for -p, between spaces */
    const char *companion; /* a family that is always fitted beside it */
    double least_gain;     /* in variance, below which it is not used at all */
    bool takes_controls;   /* from --controls */
    bool assumes_support;  /* its controls are biased by a bound that it is not told of */
    bool integrates;       /* with independent rows, its leverage is reported */

    /* Write the recipe, or fail as unsuited. To pass the chain on unadjusted instead, give the
     * reason under the key "declined". The draws have been surveyed. */
    int (*plan)(struct vr_draws *draws, const struct vr_choice *choice, struct vr_meta *recipe,
                struct vr_scope *scope);
    /* The recipe may come from a damaged file, and the draws from another chain. */
    int (*open)(struct vr_set *set, struct vr_draws *draws, struct vr_scope *scope);
    /* Optional: fail if the draws show that the means are not zero. --force skips it. */
    int (*check)(const struct vr_set *set, struct vr_draws *draws, struct vr_scope *scope);
    /* Optional. A family that needs a precise centre gives a recipe with the key "pilot". That set
     * is fitted to the state, and this turns its estimates, by cell, into the final recipe. */
    void (*recentre)(struct vr_meta *recipe, const double *centres, size_t fits, size_t dim);
};

struct vr_strings vr_family_names(struct vr_scope *scope);
const struct vr_family *vr_family_find(const char *name, struct vr_scope *scope);

struct vr_set *vr_set_open(const struct vr_family *family, const struct vr_meta *recipe,
                           struct vr_draws *draws, struct vr_scope *scope);

/* Run the family's check. With `force`, a failure is only a warning. */
int vr_check_set(const struct vr_set *set, struct vr_draws *draws, bool force);

/* The columns that evaluate() fills. */
static inline size_t vr_set_width(const struct vr_set *set)
{
    return set->locate != NULL ? set->width : set->count;
}

/* The most controls whose Gram matrices fit in memory. */
size_t vr_most_controls(void);

/* Unsuited if `count` is more than that. `smaller` is the choice to suggest. */
int vr_check_count(double count, const char *smaller, struct vr_scope *scope);

#endif
