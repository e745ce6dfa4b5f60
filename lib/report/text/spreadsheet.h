/* Names that a spreadsheet would take for its own formulas. */
#ifndef VR_REPORT_TEXT_SPREADSHEET_H
#define VR_REPORT_TEXT_SPREADSHEET_H

#include "base/text.h"

/* The name, after an apostrophe if it is such. Quotes would not do: they are removed first. */
const char *vr_spreadsheet_text(const char *name, struct vr_scope *scope);

#endif
