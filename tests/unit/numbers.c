/* Reading and printing doubles, against strtod() and printf(). */
#include <float.h>
#include <stdlib.h>

#include "base/hash.h"
#include "base/number.h"
#include "check.h"

static bool same_bits(double a, double b)
{
    return a == b && !signbit(a) == !signbit(b);
}

static void check_read(const char *text)
{
    double value = 0;

    CHECK(vr_parse_double(text, &value) && same_bits(value, strtod(text, NULL)),
          "%s was read as %.17g", text, value);
}

static int significant_digits(const char *text)
{
    int count = 0, last = 0;

    for (text += strspn(text, "-0."); *text != '\0' && *text != 'e'; text++) {
        count += *text != '.';
        last = *text > '0' ? count : last;
    }
    return last;
}

static void check_print(double value)
{
    char text[VR_NUMBER_ROOM], shorter[400];

    if (!isfinite(value))
        return;
    *vr_print_double(value, text) = '\0';
    CHECK(same_bits(strtod(text, NULL), value), "%.17g was printed as %s", value, text);
    check_read(text);

    int digits = significant_digits(text);
    snprintf(shorter, sizeof shorter, "%.*g", digits - 1, value);
    CHECK(digits < 2 || fabs(value) < DBL_MIN || strtod(shorter, NULL) != value, "%s could be %s",
          text, shorter);
}

static void check_random(uint64_t bits)
{
    char text[64];
    double value, modest = ldexp((double)(bits >> 11), (int)(bits % 90) - 80);

    memcpy(&value, &bits, sizeof value);
    check_print(value);
    check_print(modest);
    snprintf(text, sizeof text, "%.*g", (int)(bits % 22) + 1, modest);
    check_read(text);
    /* Next to the midpoint of two doubles is where a fast reader goes wrong. */
    snprintf(text, sizeof text, "%.18Le", ((long double)modest + nextafter(modest, 0)) / 2);
    check_read(text);
}

int main(void)
{
    static const char *const numbers[] = {
        "0",      "-0",     "+1.",   ".5",     "1e23",   "9007199254740993",   "1.5316e-322",
        "5e-324", "1e-400", "1e400", "0.5000", "1E+022", "4503599627370497.5", "0.1000000E+01",
    };
    static const char *const others[] = {"", "-", ".", "e5", "1e", "1.2.3", "0x10", "1 2", "1,5"};
    double value;

    for (size_t i = 0; i < VR_LENGTH(numbers); i++)
        check_read(numbers[i]);
    for (size_t i = 0; i < VR_LENGTH(others); i++)
        CHECK(!vr_parse_double(others[i], &value), "'%s' passed as a number", others[i]);
    for (int exponent = -1074; exponent < 1024; exponent++) {
        check_print(ldexp(1, exponent));
        check_print(nextafter(ldexp(1, exponent), 0));
        check_print(pow(10, exponent / 3.0));
    }
    check_print(DBL_MAX);
    check_print(-0.0);
    for (uint64_t i = 1; i <= 300000; i++)
        check_random(vr_mix(i));
    return finish();
}
