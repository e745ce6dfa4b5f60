#ifndef VR_BASE_VECTORISE_H
#define VR_BASE_VECTORISE_H

/*
 * Compile a static function twice, and run the AVX2 form where the processor has it. Neither form
 * fuses or reorders arithmetic, so both give the same bits.
 */
#if defined(__x86_64__) && defined(__gnu_linux__) && !defined(__clang__) && \
    !defined(__SANITIZE_THREAD__)
#define VR_VECTORISED __attribute__((target_clones("avx2", "default")))
#else
#define VR_VECTORISED
#endif

#endif
