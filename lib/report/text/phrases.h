/* Lists of names and of methods, in words. */
#ifndef VR_REPORT_TEXT_PHRASES_H
#define VR_REPORT_TEXT_PHRASES_H

#include "report/report.h"

/* "a, b and c", or the first few and how many more. */
const char *vr_phrase_names(const struct vr_strings *names, struct vr_scope *scope);

/* A sentence for each method in use, which names its integrands unless it has them all. */
struct vr_strings vr_phrase_methods(const struct vr_report *report, struct vr_scope *scope);

#endif
