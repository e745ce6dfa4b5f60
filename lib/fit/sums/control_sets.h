/* Sets of controls that are fitted together, with their columns side by side. */
#ifndef VR_FIT_SUMS_CONTROL_SETS_H
#define VR_FIT_SUMS_CONTROL_SETS_H

#include "control/family.h"

enum { VR_MOST_SETS = 512 };

struct vr_mix {
    const struct vr_set *sets[VR_MOST_SETS];
    size_t set_count;
    size_t count; /* controls */

    /* The last controls may be a reserve, of which each integrand has only its own few. */
    size_t reserve, most_own;
    struct vr_columns *own; /* their places, for each integrand; NULL if none has any */
};

/* The controls before the reserve. */
static inline size_t vr_mix_common(const struct vr_mix *mix)
{
    return mix->count - mix->reserve;
}

/* The coefficients of one integrand: for the common controls, then for its own, then zeros. */
static inline size_t vr_mix_width(const struct vr_mix *mix)
{
    return vr_mix_common(mix) + mix->most_own;
}

/* If there is a tailored set, put it last, hold its reserve back, and return it. */
const struct vr_set *vr_mix_reserve(struct vr_mix *mix);

/* Let an integrand have one control of the reserve. The mix must have its `own` lists. */
void vr_mix_give(struct vr_mix *mix, size_t integrand, size_t control, struct vr_scope *scope);

/* Add a set, unless it is there. Returns the place of its first control. */
size_t vr_mix_add(struct vr_mix *mix, const struct vr_set *set);

/* What to advise when a mix is too large: a lower -k, unless that is 1 already. */
const char *vr_mix_smaller(const struct vr_mix *mix);

/* Integrands in a row that have the same controls, and so are solved as one system. */
struct vr_share {
    size_t first, integrands;
    size_t *controls, count; /* their places in the mix, in order */
};

struct vr_shares {
    struct vr_share *items;
    size_t count;
    size_t most_controls; /* that any one integrand has, with its own */
};

/* Share the common controls of a mix out among the integrands. */
int vr_mix_share(const struct vr_mix *mix, size_t integrands, struct vr_shares *shares,
                 struct vr_scope *scope);

/* The one set of a mix whose rows have few controls each, or NULL. Such a set is never mixed. */
const struct vr_set *vr_mix_sparse(const struct vr_mix *mix);

/* One thread's means of evaluating a mix, a block at a time. */
struct vr_evaluator {
    const struct vr_mix *mix;
    const struct vr_draws *draws;
    struct vr_needs integrands;
    struct vr_rows block; /* where the rows are, their weights and the integrands */
    struct vr_rows rows[VR_MOST_SETS];
    /* A column of ones, the controls and the integrands, which lie side by side in `all`. */
    struct vr_matrix all, h, f;
};

int vr_evaluator_start(struct vr_evaluator *evaluator, const struct vr_mix *mix,
                       const struct vr_draws *draws, struct vr_scope *scope);

/* Evaluate the longest block that starts at `first` and stops by `end`. */
int vr_evaluator_load(struct vr_evaluator *evaluator, size_t first, size_t end,
                      struct vr_scope *scope);

/* Subtract the block's common controls from `adjusted`, by coefficients for each of its columns. */
void vr_evaluator_subtract(const struct vr_evaluator *evaluator, const double *coefficients,
                           struct vr_matrix adjusted);

#endif
