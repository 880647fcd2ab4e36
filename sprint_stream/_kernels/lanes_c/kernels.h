/* The vector algorithms, written once. The file that includes this defines LANES, VECTOR_CODE,
 * the type `vector` of signed bytes, and the `v_` operations. `v_greater` gives one bit for each
 * lane; `v_look_up` reads a table of 32 bytes. */

#include <string.h>

#define is_little_endian() (*(const uint8_t *)&(uint16_t){1})
#define EVERY_LANE (~(uint64_t)0 >> (64 - LANES))

#if defined(_MSC_VER)
#define UNROLLED
#else
#define UNROLLED _Pragma("GCC unroll 16")
#endif

/* x86 has few registers, and a compiler that reorders a long sum runs out of them. */
#if defined(SPRINT_X86) && defined(__GNUC__) && LANES < 64
#define KEEP_IN_ORDER(v) __asm__ volatile("" : "+x"(v))
#else
#define KEEP_IN_ORDER(v)
#endif

/* Stops the compiler from rewriting an index into a form that takes more instructions. */
#if defined(SPRINT_X86) && defined(__GNUC__)
#define KEEP_AS_IT_IS(number) __asm__("" : "+r"(number))
#else
#define KEEP_AS_IT_IS(number) ((void)0)
#endif

#include "endings.h"
#include "scan_tile.h"
#include "sieve.h"

static const LaneKernels kernels = {LANES, load_chunk, raise_endings, find_edges, sieve, scan_tile};
