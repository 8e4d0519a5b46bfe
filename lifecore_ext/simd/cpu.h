/* Which tables this processor and operating system can run. */
#ifndef LC_CPU_H
#define LC_CPU_H

#include "kernels.h"

enum { LC_BASELINE, LC_AVX2, LC_AVX512 };

#ifdef LC_X86_64

#ifdef _MSC_VER
#include <intrin.h>
static void lc_cpuid(int leaf, unsigned out[4]) { __cpuidex((int *)out, leaf, 0); }
static unsigned lc_saved_registers(void) { return (unsigned)_xgetbv(0); }
#else
#include <cpuid.h>
static void lc_cpuid(int leaf, unsigned out[4]) {
    __cpuid_count(leaf, 0, out[0], out[1], out[2], out[3]);
}
static unsigned lc_saved_registers(void) {
    unsigned low, high;
    __asm__ volatile("xgetbv" : "=a"(low), "=d"(high) : "c"(0));
    return low;
}
#endif

static int lc_has(unsigned bits, unsigned wanted) { return (bits & wanted) == wanted; }

static int lc_best_level(void) {
    const unsigned fma_osxsave_avx = 1u << 12 | 1u << 27 | 1u << 28, avx2 = 1u << 5;
    /* F and DQ are used; CD, BW and VL are what MSVC's /arch:AVX512 assumes besides. */
    const unsigned avx512 = 1u << 16 | 1u << 17 | 1u << 28 | 1u << 30 | 1u << 31;
    const unsigned ymm_state = 0x06, zmm_state = 0xe6;
    unsigned info[4];
    lc_cpuid(0, info);
    if (info[0] < 7) return LC_BASELINE;
    lc_cpuid(1, info);
    if (!lc_has(info[2], fma_osxsave_avx)) return LC_BASELINE;
    unsigned state = lc_saved_registers();
    lc_cpuid(7, info);
    if (!lc_has(state, ymm_state) || !lc_has(info[1], avx2)) return LC_BASELINE;
    return lc_has(state, zmm_state) && lc_has(info[1], avx512) ? LC_AVX512 : LC_AVX2;
}

static const lc_kernels *lc_table(int level) {
    if (level == LC_AVX512) return &lc_kernels_avx512;
    return level == LC_AVX2 ? &lc_kernels_avx2 : &lc_kernels_baseline;
}

#else

static int lc_best_level(void) { return LC_BASELINE; }

static const lc_kernels *lc_table(int level) {
    (void)level;
    return &lc_kernels_baseline;
}

#endif
#endif
