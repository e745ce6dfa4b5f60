/* Printing doubles with the fewest digits that read back exactly, by Giulietti's Schubfach. */
#include <math.h>

#include "base/number.h"
#include "base/powers.h"

enum { DIGITS = 17, LAST_EXACT_POWER = 55 };

/* The top 64 of the 192 bits of a product, made odd if the rest is not zero. */
static uint64_t multiply_to_odd(struct vr_power power, uint64_t factor)
{
    vr_uint128 top = (vr_uint128)power.high * factor + ((vr_uint128)power.low * factor >> 64);

    return (uint64_t)(top >> 64) | ((uint64_t)top > 1);
}

/* The shortest digits * 10^exponent that rounds to the positive double with these bits. */
static uint64_t shortest_decimal(uint64_t bits, int *exponent)
{
    uint64_t fraction = bits & ((1ULL << 52) - 1);
    int biased = (int)(bits >> 52), twos = (biased > 0 ? biased : 1) - 1075;
    uint64_t mantissa = biased > 0 ? fraction | 1ULL << 52 : fraction;
    bool narrow_below = fraction == 0 && biased > 1;

    /* floor(log10) of the width of the rounding interval, and floor(log2) of its inverse. */
    int tens = (twos * 1262611 - (narrow_below ? 524031 : 0)) >> 22;
    int shift = twos + (-tens * 1741647 >> 19) + 1;
    struct vr_power power = vr_powers_of_ten[-tens];
    power.low += tens > 0 || -tens > LAST_EXACT_POWER;

    /* In quarters of the last digit. An odd mantissa does not own the ends of its interval. */
    uint64_t open = mantissa & 1;
    uint64_t lower = multiply_to_odd(power, (4 * mantissa - 2 + narrow_below) << shift) + open;
    uint64_t middle = multiply_to_odd(power, 4 * mantissa << shift);
    uint64_t upper = multiply_to_odd(power, (4 * mantissa + 2) << shift) - open;

    uint64_t down = middle / 4, round_down = down / 10 * 10;
    bool round_down_fits = lower <= 4 * round_down, round_up_fits = 4 * round_down + 40 <= upper;
    bool down_fits = lower <= 4 * down, up_fits = 4 * down + 4 <= upper;
    bool nearer_up = middle + (down & 1) > 4 * down + 2;
    uint64_t longer = down + (up_fits & (nearer_up | !down_fits));
    uint64_t shorter = round_down + 10 * (uint64_t)round_up_fits;
    uint64_t use_shorter = -(uint64_t)((down >= 10) & (round_down_fits != round_up_fits));

    *exponent = tens;
    return (shorter & use_shorter) | (longer & ~use_shorter);
}

typedef uint16_t lanes __attribute__((vector_size(16)));
typedef uint32_t wide_lanes __attribute__((vector_size(16)));
typedef uint64_t words __attribute__((vector_size(16)));

/* The eight digits of two numbers under 10^8 as bytes of 0 to 9, the first in the lowest byte. */
static inline words spread_digits(uint64_t a, uint64_t b)
{
    lanes fours = (lanes)(words){a / 10000 | a % 10000 << 32, b / 10000 | b % 10000 << 32};
    lanes hundreds = fours / 100;
    lanes twos = hundreds | (lanes)((wide_lanes)(fours - hundreds * 100) << 16);
    lanes tens = twos * 103 >> 10;

    return (words)(tens | (twos - tens * 10) << 8);
}

/* Write the first of 17 digits and the rest, and return how many precede the trailing zeros. */
static inline int write_digits(uint64_t number, char *first, char *rest)
{
    uint32_t nine = (uint32_t)(number / 100000000);
    words digits = spread_digits(nine % 100000000, number % 100000000);
    int zeros = digits[1] != 0   ? __builtin_clzll(digits[1]) / 8
                : digits[0] != 0 ? 8 + __builtin_clzll(digits[0]) / 8
                                 : 16;

    digits |= 0x3030303030303030U;
    *first = (char)('0' + nine / 100000000);
    memcpy(rest, &digits, sizeof digits);
    return DIGITS - zeros;
}

static char *write_exponent(int exponent, char *text)
{
    int size = exponent < 0 ? -exponent : exponent;

    *text++ = 'e';
    *text++ = exponent < 0 ? '-' : '+';
    if (size >= 100)
        *text++ = (char)('0' + size / 100);
    *text++ = (char)('0' + size / 10 % 10);
    *text++ = (char)('0' + size % 10);
    return text;
}

static char *write_positive(uint64_t bits, char *text)
{
    int exponent;
    uint64_t number = shortest_decimal(bits, &exponent);

    for (; number < 1000000000000000U; exponent--)
        number *= 10;
    bool one_short = number < 10000000000000000U;
    number *= 1 + 9 * (uint64_t)one_short;
    int whole = exponent + DIGITS - one_short; /* digits before the point */

    /* Most draws lie here, on either side of 1, which no branch could predict. */
    if (whole <= 1 && whole > -4) {
        int below_one = whole < 1, rest = 3 - whole;

        memcpy(text, "0.00000", 8);
        int count = write_digits(number, text + (ptrdiff_t)(below_one * (rest - 1)), text + rest);
        return text + rest + count - 1 - ((count == 1) & !below_one);
    }

    bool scientific = whole <= 0 || whole >= DIGITS;
    int count = write_digits(number, text, text + 2), point = scientific ? 1 : whole;
    for (int i = 1; i < point; i++)
        text[i] = text[i + 1];
    text[point] = '.';
    text += count > point ? count + 1 : point;
    return scientific ? write_exponent(whole - 1, text) : text;
}

char *vr_print_double(double value, char *text)
{
    uint64_t bits = vr_bits(value);

    if (isnan(value))
        return vr_is_missing(value) ? text : stpcpy(text, "NaN");
    *text = '-';
    text += bits >> 63;
    if (value == 0 || isinf(value))
        return stpcpy(text, value == 0 ? "0" : "Inf");
    return write_positive(bits & ~(1ULL << 63), text);
}

void vr_text_number(struct vr_text *text, double value)
{
    char digits[VR_NUMBER_ROOM];

    vr_text_add(text, digits, (size_t)(vr_print_double(value, digits) - digits));
}
