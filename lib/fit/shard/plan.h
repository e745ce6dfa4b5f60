/* The steps that a planned fit, a shard and a merge share. */
#ifndef VR_FIT_SHARD_PLAN_H
#define VR_FIT_SHARD_PLAN_H

#include "fit/shard/shard.h"

struct vr_planned {
    struct vr_draws *draws;
    struct vr_mix mix;
    struct vr_fitting fitting;
    struct vr_method method;
    bool from_search;
};

/* Rebuild the plan's controls on a table, and fold its rows as the request says. */
int vr_planned_open(struct vr_planned *planned, const struct vr_table *table,
                    const struct vr_origin *plan, const struct vr_fit_request *request,
                    struct vr_scope *scope);

/* Survey the draws, which have their last folds, and choose the method. */
int vr_planned_start(struct vr_planned *planned, const struct vr_fit_request *request);

/* Both of those, and then the checks that the controls have mean zero on these rows. */
int vr_planned_prepare(struct vr_planned *planned, const struct vr_table *table,
                       const struct vr_origin *plan, const struct vr_fit_request *request,
                       struct vr_scope *scope);

/* Fail unless the method's sums add over shards. */
int vr_planned_check_adds_up(const struct vr_planned *planned);

/* Fail unless the folds leave rows enough for the controls. */
int vr_planned_check_rows(const struct vr_planned *planned);

/* With a shard or more to each fold, no fold needs part of one, so a shard is one cell. */
static inline size_t vr_cells_in_shard(size_t shards, size_t folds)
{
    return shards >= folds ? 1 : folds;
}

#endif
