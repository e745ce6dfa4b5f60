/* The powers of ten that reading and printing doubles both need. */
#ifndef VR_BASE_POWERS_H
#define VR_BASE_POWERS_H

#include <stdint.h>

__extension__ typedef unsigned __int128 vr_uint128;

enum { VR_LEAST_POWER = -348, VR_GREATEST_POWER = 347 };

/* The leading 128 bits of a number, rounded down. */
struct vr_power {
    uint64_t high, low;
};

/* Element k holds 10^k, for k from VR_LEAST_POWER to VR_GREATEST_POWER. Filled before main(). */
extern const struct vr_power *const vr_powers_of_ten;

#endif
