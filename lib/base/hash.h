/* Hashes that are stored in files, and so must never change. They do not resist forgery. */
#ifndef VR_BASE_HASH_H
#define VR_BASE_HASH_H

#include "base/number.h"

/* The finaliser of SplitMix64: a bijection in which every bit affects every other. */
static inline uint64_t vr_mix(uint64_t bits)
{
    bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9U;
    bits = (bits ^ bits >> 27) * 0x94D049BB133111EBU;
    return bits ^ bits >> 31;
}

static inline uint64_t vr_hash_double(uint64_t hash, double value)
{
    value += 0.0; /* other programs write -0 as 0 */
    return vr_mix((hash + 0x9E3779B97F4A7C15U) ^ vr_bits(value));
}

static inline uint64_t vr_hash_string(uint64_t hash, const char *string)
{
    for (; *string != '\0'; string++)
        hash = (hash ^ (unsigned char)*string) * 0x100000001B3U;
    return vr_mix(hash + 1);
}

#endif
