/* A set is the controls of one family on one table. */
#ifndef VR_CONTROL_SET_H
#define VR_CONTROL_SET_H

#include "control/data/blocks.h"

enum { VR_MOST_CONTROLS = 20000, VR_MOST_SPARSE_CONTROLS = 4000000, VR_HIGHEST_ORDER = 1000000 };

struct vr_family;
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
    const char *finding;   /* what it has learnt of the posterior, for the report */
    /* A tailored set ends with a reserve: `each` controls, the most useful first, for each of these
     * coordinates of the state. An integrand is fitted only to those of the few that it follows. */
    struct vr_columns owners;
    size_t each;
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

/* The columns that evaluate() fills. */
static inline size_t vr_set_width(const struct vr_set *set)
{
    return set->locate != NULL ? set->width : set->count;
}

static inline size_t vr_set_reserve(const struct vr_set *set)
{
    return set->owners.count * set->each;
}

/* Under this key a recipe may hold what was fitted without each cell. It must open without it. */
#define VR_HELD_OUT_KEY "held-out"

/* The most controls whose Gram matrices fit in memory. */
size_t vr_most_controls(void);

/* Unsuited if `count` is more than that. `smaller` is the choice to suggest. */
int vr_check_count(double count, const char *smaller, struct vr_scope *scope);

#endif
