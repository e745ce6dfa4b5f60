/* The # lines of a table, whose chains may each have their own. */
#ifndef VR_IO_TABLE_METADATA_H
#define VR_IO_TABLE_METADATA_H

#include "io/table/table.h"

/* Whether all that stands between two chains' origins is the name of the file. */
bool vr_origin_agrees(const struct vr_origin *a, const struct vr_origin *b);

/*
 * The # lines that hold for the whole table. Where its chains disagree the value is VR_MIXED,
 * but the warnings and notes of all are kept.
 */
#define VR_MIXED "mixed"
struct vr_meta vr_table_meta(const struct vr_table *table, struct vr_scope *scope);

/* Set a # line for every chain; NULL removes it. */
void vr_table_set_meta(const struct vr_table *table, const char *key, const char *value);
/* Add one, such as a note, for every chain that lacks it. */
void vr_table_add_meta(const struct vr_table *table, const char *key, const char *value);

/* Record that the rows are `steps` steps of the sampler apart, if that is more than one. */
void vr_record_thinning(struct vr_origin *origin, double steps);

/* Leave a "note" or a "warning" about the file of these chains, for the report to show. */
void vr_table_remark(const struct vr_table *table, const char *kind, const char *format, ...)
    VR_PRINTF(3);

#endif
