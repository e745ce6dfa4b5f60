/* Doubles as text, exactly and without regard to the locale. */
#ifndef VR_BASE_NUMBER_H
#define VR_BASE_NUMBER_H

#include <stdint.h>
#include <string.h>

#include "base/text.h"

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "digits and streams are little-endian");

/* The room that vr_print_double() needs, and the readable bytes that vr_scan_double() needs. */
enum { VR_NUMBER_ROOM = 48, VR_SCAN_SLACK = 8 };

/* A missing value is the NaN that R uses for NA, so that other NaNs stay values. */
#define VR_MISSING_BITS 0x7FF80000000007A2U

static inline double vr_missing(void)
{
    uint64_t bits = VR_MISSING_BITS;
    double value;

    memcpy(&value, &bits, sizeof value);
    return value;
}

static inline uint64_t vr_bits(double value)
{
    uint64_t bits;

    memcpy(&bits, &value, sizeof bits);
    return bits;
}

static inline bool vr_is_missing(double value)
{
    return vr_bits(value) == VR_MISSING_BITS;
}

/*
 * Read the decimal number at `text`, as strtod() would, and return its end; NULL if there is
 * none. VR_SCAN_SLACK bytes from that end on must be readable.
 */
const char *vr_scan_double(const char *text, double *value);

/* Read a whole string: a decimal number, or a usual spelling of infinity or NaN. */
bool vr_parse_double(const char *string, double *value);

/* Read a whole string as a count; 1e6 is one. */
bool vr_parse_count(const char *string, size_t *count);

/*
 * Write the shortest text that reads back as `value`, with no terminator, and return its end.
 * A missing value has no text.
 */
char *vr_print_double(double value, char *text);

void vr_text_number(struct vr_text *text, double value);

#endif
