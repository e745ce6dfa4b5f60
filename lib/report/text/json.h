/* Values as JSON. A NULL string, and a number that is not finite, are null. */
#ifndef VR_REPORT_TEXT_JSON_H
#define VR_REPORT_TEXT_JSON_H

#include "base/text.h"

void vr_json_string(struct vr_text *text, const char *string);
void vr_json_number(struct vr_text *text, double value);
/* A member of the outermost object, and the comma after it. */
void vr_json_strings(struct vr_text *text, const char *key, const struct vr_strings *strings);

#endif
