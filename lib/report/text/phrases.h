/* What a report says in words of its names, its columns and its methods. */
#ifndef VR_REPORT_TEXT_PHRASES_H
#define VR_REPORT_TEXT_PHRASES_H

#include "report/report.h"

/* "a, b and c", or the first few and how many more. */
const char *vr_phrase_names(const struct vr_strings *names, struct vr_scope *scope);

/* The same for some of a report's integrands. If it is long, arrays go as "b (23 of 500)". */
const char *vr_phrase_integrands(const struct vr_report *report, const struct vr_strings *names,
                                 struct vr_scope *scope);

/* What the columns mean, so that an error is not taken for the spread; NULL with replicates. */
const char *vr_phrase_key(const struct vr_report *report, bool with_interval,
                          struct vr_scope *scope);

/*
 * A sentence for each method in use, which names its integrands unless it has them all. A report of
 * the posterior has one at most, for the commonest.
 */
struct vr_strings vr_phrase_methods(const struct vr_report *report, struct vr_scope *scope);

#endif
