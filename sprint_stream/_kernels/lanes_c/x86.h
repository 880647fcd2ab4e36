/* Asks the CPU and the operating system what they support. */
#include "search.h"

#if defined(_MSC_VER)
static int cpu_has(int leaf7_bits, unsigned saved_registers) {
    int info[4];
    __cpuid(info, 1);
    if (!(info[2] >> 27 & 1) || (_xgetbv(0) & saved_registers) != saved_registers) return 0;
    __cpuidex(info, 7, 0);
    return (info[1] & leaf7_bits) == leaf7_bits;
}
#define cpu_has_avx2() cpu_has(1 << 5, 0x06)
#define cpu_has_avx512() cpu_has(1 << 16 | 1 << 30, 0xe6)
#define TARGET(features)
#else
#define cpu_has_avx2() __builtin_cpu_supports("avx2")
#define cpu_has_avx512() __builtin_cpu_supports("avx512bw")
/* Only the functions that are marked may use the instructions, so the module loads anywhere. */
#define TARGET(features) __attribute__((target(features)))
#endif

#include <immintrin.h>
