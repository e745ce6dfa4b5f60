/* A report in shards: each is summarised alone, and the summaries combine. */
#ifndef VR_REPORT_SHARD_SUMMARY_H
#define VR_REPORT_SHARD_SUMMARY_H

#include "fit/shard/manifest.h"
#include "report/report.h"

/*
 * Add a shard's summary to an empty document. A shard numbered 0 is the one that the stream names.
 */
int vr_summary_record(const struct vr_table *table, const struct vr_report_options *options,
                      struct vr_shard shard, struct vr_meta *document);

/* The report on all the shards together. */
struct vr_report *vr_summaries_merge(const struct vr_input *input,
                                     const struct vr_report_options *options,
                                     struct vr_scope *scope);

/* Set `whole` from the estimates of one integrand in `count` independent shards. */
void vr_estimates_pool(const struct vr_estimate *parts, size_t count, double level,
                       struct vr_estimate *whole);

#endif
