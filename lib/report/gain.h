/* What the controls were worth, in plain draws. */
#ifndef VR_REPORT_GAIN_H
#define VR_REPORT_GAIN_H

#include "report/report.h"

/* A sentence without its full stop, or NULL if nothing can be said. */
const char *vr_describe_gain(const struct vr_report *report, struct vr_scope *scope);

#endif
