#include "base/powers.h"

#include <stddef.h>

/* Wide enough for 5^347, and for 128 good bits of 2^1023 / 5^348. */
enum { LIMBS = 16 };

static struct vr_power table[VR_GREATEST_POWER - VR_LEAST_POWER + 1];
const struct vr_power *const vr_powers_of_ten = table - VR_LEAST_POWER;

static struct vr_power leading_bits(const uint64_t *limbs)
{
    size_t top = LIMBS - 1;

    while (limbs[top] == 0)
        top--;
    int shift = __builtin_clzll(limbs[top]);
    vr_uint128 bits = ((vr_uint128)limbs[top] << 64 | limbs[top - 1]) << shift;
    bits |= (vr_uint128)limbs[top - 2] << shift >> 64;
    return (struct vr_power){.high = (uint64_t)(bits >> 64), .low = (uint64_t)bits};
}

/* 10^k and 5^k have the same leading bits. Working them out takes some microseconds. */
__attribute__((constructor)) static void fill_table(void)
{
    uint64_t rising[LIMBS] = {[2] = 1}, falling[LIMBS] = {[LIMBS - 1] = 1ULL << 63};

    for (int k = 0; k <= VR_GREATEST_POWER; k++) {
        vr_uint128 carry = 0;

        table[k - VR_LEAST_POWER] = leading_bits(rising);
        for (size_t i = 0; i < LIMBS; i++, carry >>= 64) {
            carry += (vr_uint128)rising[i] * 5;
            rising[i] = (uint64_t)carry;
        }
    }
    for (int k = -1; k >= VR_LEAST_POWER; k--) {
        vr_uint128 rest = 0;

        for (size_t i = LIMBS; i-- > 0; rest %= 5) {
            rest = rest << 64 | falling[i];
            falling[i] = (uint64_t)(rest / 5);
        }
        table[k - VR_LEAST_POWER] = leading_bits(falling);
    }
}
