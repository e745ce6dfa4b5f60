/* Numbers must read as strtod() reads them, and print so that they read back. */
#include <math.h>

#include "base/number.h"
#include "fuzz.h"
#include "io/text/cells.h"

static bool same(double a, double b)
{
    return (isnan(a) && isnan(b)) || (a == b && !signbit(a) == !signbit(b));
}

static int fuzz(const char *bytes, size_t size, struct vr_scope *scope)
{
    const char *text = vr_trimmed(scope, bytes, size);
    char printed[VR_NUMBER_ROOM + 1];
    double value, again;
    size_t count;

    if (vr_parse_double(text, &value))
        require(same(value, strtod(text, NULL)), "a number reads as in strtod");
    if (vr_parse_count(text, &count))
        require((double)count == strtod(text, NULL), "a count reads as in strtod");
    vr_cell_value(text, '.', &value);
    vr_cell_value(text, ',', &value);
    if (size < sizeof value)
        return 0;
    memcpy(&value, bytes, sizeof value);
    *vr_print_double(value, printed) = '\0';
    require(vr_cell_value(printed, '.', &again) && same(value, again),
            "a printed number reads back");
    return 0;
}
