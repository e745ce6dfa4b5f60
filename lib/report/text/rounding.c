#include "report/text/rounding.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_DIGITS = 12 };

static const char *spell_special(double value)
{
    return isnan(value) ? "NA" : value > 0 ? "Inf" : "-Inf";
}

/* 1.2e8, not 1.2e+08. */
static const char *spell_scientific(double value, int digits, struct vr_scope *scope)
{
    const char *text = vr_format(scope, "%.*e", digits - 1, value), *exponent = strchr(text, 'e');

    if (exponent == NULL)
        return text;
    return vr_format(scope, "%.*se%ld", (int)(exponent - text), text,
                     strtol(exponent + 1, NULL, 10));
}

static int decade(double value)
{
    return (int)floor(log10(fabs(value)));
}

static const char *round_to_digit(double value, double error, int digit, struct vr_scope *scope)
{
    if (!isfinite(value))
        return spell_special(value);
    if (!(error > 0 && isfinite(error)))
        return vr_format(scope, "%.6g", value);

    int leading = decade(fmax(fabs(value), error));
    int last = decade(error) + 1 - digit;
    bool capped = leading - last >= MOST_DIGITS;
    if (capped)
        return vr_format(scope, "%.*g", MOST_DIGITS, value);
    if (leading >= -5 && leading < 9)
        return vr_format(scope, "%.*f", last < 0 ? -last : 0,
                         round(value / pow(10, last)) * pow(10, last) + 0.0);
    if (fabs(value) < pow(10, last))
        return "0";
    return spell_scientific(value, decade(value) - last + 1, scope);
}

const char *vr_round_to_error(double value, double error, struct vr_scope *scope)
{
    return round_to_digit(value, error, 2, scope);
}

const char *vr_round_to_first_digit(double value, double error, struct vr_scope *scope)
{
    return round_to_digit(value, error, 1, scope);
}

const char *vr_round_rough(double value, struct vr_scope *scope)
{
    if (value > 0 && (value < 1e-3 || value >= 1e5) && isfinite(value))
        return spell_scientific(value, 2, scope);
    return vr_round_to_error(value, value, scope);
}

const char *vr_round_count(double count, struct vr_scope *scope)
{
    return isfinite(count) ? vr_format(scope, "%.0f", count) : spell_special(count);
}
