/* Strings as markup that shows them. */
#ifndef VR_REPORT_FORMAT_HTML_MARKUP_H
#define VR_REPORT_FORMAT_HTML_MARKUP_H

#include "base/text.h"
#include "report/estimate/estimate.h"

const char *vr_markup(const char *string, struct vr_scope *scope);

/* The name of an estimate, and its chain if it has one. */
const char *vr_row_markup(const struct vr_estimate *estimate, struct vr_scope *scope);

#endif
