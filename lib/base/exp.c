#include "base/exp.h"

#include <math.h>

#if defined(__x86_64__) && defined(__GLIBC__)
#include <immintrin.h>

__attribute__((target("avx2"))) __m256d libmvec_exp(__m256d) __asm__("_ZGVdN4v_exp");

/* Returns how many values are done. */
__attribute__((target("avx2"))) static size_t exp_by_fours(size_t count, double *values)
{
    size_t i = 0;

    for (; i + 4 <= count; i += 4)
        _mm256_storeu_pd(values + i, libmvec_exp(_mm256_loadu_pd(values + i)));
    return i;
}

#define EXP_QUICKLY(count, values) \
    (__builtin_cpu_supports("avx2") ? exp_by_fours(count, values) : 0)
#else
#define EXP_QUICKLY(count, values) 0
#endif

void vr_exp_each(size_t count, double *values)
{
    for (size_t i = EXP_QUICKLY(count, values); i < count; i++)
        values[i] = exp(values[i]);
}
