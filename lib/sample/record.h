/* What a sampler writes: the # lines, the columns, and a row for each step. */
#ifndef VR_SAMPLE_RECORD_H
#define VR_SAMPLE_RECORD_H

#include "io/table/table.h"
#include "sample/plan.h"

/* A table with the columns and no rows. */
struct vr_table *vr_record_columns(const struct vr_sample_request *request,
                                   const struct vr_plan *plan, struct vr_spool *spool,
                                   struct vr_scope *scope);

struct vr_origin *vr_record_origin(const struct vr_sample_request *request,
                                   const struct vr_plan *plan, struct vr_scope *scope);

/* Add a row for the walker's state and the proposal that it has just made. */
void vr_record_row(const struct vr_sample_request *request, const struct vr_plan *plan,
                   const struct vr_walker *walker, struct vr_block *block);

#endif
