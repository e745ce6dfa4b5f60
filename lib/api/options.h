/* The options of an analysis, set by name. */
#ifndef VR_API_OPTIONS_H
#define VR_API_OPTIONS_H

#include "fit/fit.h"
#include "report/report.h"

struct vr_options {
    struct vr_fit_request fit;
    struct vr_report_options report;
    size_t threads;
};

struct vr_options vr_options_default(struct vr_scope *scope);

/* The value is copied. A failure leaves the options as they were. */
int vr_options_set(struct vr_options *options, const char *name, const char *value,
                   struct vr_scope *scope);

#endif
