/* Numbers for people to read. NaN is NA. */
#ifndef VR_REPORT_TEXT_ROUNDING_H
#define VR_REPORT_TEXT_ROUNDING_H

#include "base/text.h"

/* To the place of the error's second digit, or of its first. */
const char *vr_round_to_error(double value, double error, struct vr_scope *scope);
const char *vr_round_to_first_digit(double value, double error, struct vr_scope *scope);

const char *vr_round_rough(double value, struct vr_scope *scope); /* 0.93, 41, 5300, 1.2e8 */
const char *vr_round_count(double count, struct vr_scope *scope);

#endif
