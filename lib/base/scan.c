/* Reading doubles by the method of Eisel and Lemire; strtod() takes the cases that it cannot. */
#include <locale.h>
#include <math.h>
#include <stdlib.h>
#include <strings.h>

#include "base/number.h"
#include "base/powers.h"

enum { MOST_DIGITS = 19, LONGEST_NUMBER = 1100 };

static bool is_digit(char c)
{
    return (unsigned char)(c - '0') < 10;
}

/* The number spelt by eight bytes of 0 to 9, the first in the lowest byte. */
static uint64_t eight_digits(uint64_t bytes)
{
    bytes = (bytes * 10 + (bytes >> 8)) & 0x00FF00FF00FF00FFU;
    bytes = (bytes * 100 + (bytes >> 16)) & 0x0000FFFF0000FFFFU;
    return (bytes * 10000 + (bytes >> 32)) & 0xFFFFFFFFU;
}

/*
 * Eight bytes at a time, since the number of digits varies and a branch on each would mispredict.
 */
static const char *scan_fraction(const char *text, uint64_t *digits)
{
    static const uint64_t scale[] = {1, 10, 100, 1000, 10000, 100000, 1000000, 10000000};

    for (;; text += 8) {
        uint64_t bytes;

        memcpy(&bytes, text, sizeof bytes);
        bytes ^= 0x3030303030303030U;
        uint64_t others = (bytes | (bytes + 0x7676767676767676U)) & 0x8080808080808080U;
        if (others != 0) {
            int count = __builtin_ctzll(others) / 8;

            *digits = *digits * scale[count] + eight_digits(bytes << 8 << (56 - 8 * count));
            return text + count;
        }
        *digits = *digits * 100000000 + eight_digits(bytes);
    }
}

static const char *scan_exponent(const char *text, ptrdiff_t *exponent)
{
    const char *at = text + 1 + (text[1] == '-' || text[1] == '+');
    ptrdiff_t size = 0;

    if (!is_digit(*at))
        return text;
    for (; is_digit(*at); at++)
        size = size < 1000000000 ? size * 10 + (*at - '0') : size;
    *exponent += text[1] == '-' ? -size : size;
    return at;
}

/* The bits of the double nearest digits * 10^exponent; false if 128 bits cannot tell. */
static bool round_to_double(uint64_t digits, ptrdiff_t exponent, uint64_t *bits)
{
    *bits = 0;
    if (digits == 0)
        return true;
    if (exponent < VR_LEAST_POWER || exponent > VR_GREATEST_POWER)
        return false;

    int zeros = __builtin_clzll(digits);
    digits <<= zeros;
    vr_uint128 product = (vr_uint128)digits * vr_powers_of_ten[exponent].high;
    product += (vr_uint128)digits * vr_powers_of_ten[exponent].low >> 64;
    uint64_t high = (uint64_t)(product >> 64), low = (uint64_t)product;
    int dropped = 9 + (int)(high >> 63);
    uint64_t mantissa = high >> dropped;

    /* The product is too small by under 2 units: that matters only next to a rounding boundary. */
    uint64_t below_half = (1ULL << dropped) - 1, rest = high & (2 * below_half + 1);
    if (low + 2 <= 2 && (rest == below_half || rest == below_half + 1))
        return false;

    ptrdiff_t biased = (217706 * exponent >> 16) + 1077 + dropped - zeros;
    if (biased < 1 || biased > 2045)
        return false;
    /* A carry out of the mantissa raises the exponent, as it should. */
    *bits = ((uint64_t)(biased - 1) << 52) + ((mantissa + 1) >> 1);
    return true;
}

static double scan_slowly(const char *text)
{
    locale_t plain = newlocale(LC_ALL_MASK, "C", NULL);

    if (plain == NULL)
        return NAN;
    double value = strtod_l(text, NULL, plain);
    freelocale(plain);
    return value;
}

static ptrdiff_t leading_zeros(const char *text)
{
    ptrdiff_t count = 0;

    for (; *text == '0' || *text == '.'; text++)
        count += *text == '0';
    return count;
}

const char *vr_scan_double(const char *text, double *value)
{
    uint64_t negative = *text == '-', digits = 0, bits;
    const char *start = text + (negative | (*text == '+')), *at = start;
    ptrdiff_t exponent = 0;

    for (; is_digit(*at); at++)
        digits = digits * 10 + (uint64_t)(*at - '0');
    ptrdiff_t count = at - start;
    if (*at == '.') {
        const char *fraction = at + 1;

        at = scan_fraction(fraction, &digits);
        exponent = fraction - at;
        count -= exponent;
    }
    if (count == 0)
        return NULL;
    if ((*at | 0x20) == 'e')
        at = scan_exponent(at, &exponent);

    bool overflowed = count > MOST_DIGITS && count - leading_zeros(start) > MOST_DIGITS;
    if (overflowed || !round_to_double(digits, exponent, &bits)) {
        *value = scan_slowly(text);
        return at;
    }
    bits |= negative << 63;
    memcpy(value, &bits, sizeof bits);
    return at;
}

bool vr_parse_double(const char *string, double *value)
{
    const char *word = string + (*string == '-' || *string == '+');
    char padded[LONGEST_NUMBER + VR_SCAN_SLACK];
    size_t length = strlen(string);

    if (strcasecmp(word, "inf") == 0 || strcasecmp(word, "infinity") == 0) {
        *value = *string == '-' ? -INFINITY : INFINITY;
        return true;
    }
    if (strcasecmp(word, "nan") == 0 || strcasecmp(word, "nan(ind)") == 0) {
        *value = NAN;
        return true;
    }
    if (length >= LONGEST_NUMBER)
        return false;
    memcpy(padded, string, length + 1);
    memset(padded + length, 0, VR_SCAN_SLACK);
    return vr_scan_double(padded, value) == padded + length;
}

bool vr_parse_count(const char *string, size_t *count)
{
    double value;

    if (!vr_parse_double(string, &value) || !(value >= 0 && value <= 0x1p53) ||
        value != floor(value))
        return false;
    *count = (size_t)value;
    return true;
}
