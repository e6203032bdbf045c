#pragma once

// What cpa asks of the compiler's floating point. Its proven bounds hold in any order of
// evaluation, with fused operations, and with subnormal numbers flushed to 0. But it must be able
// to see that a number has overflowed, and these flags make the compiler drop such tests.
#if (defined(__FINITE_MATH_ONLY__) && __FINITE_MATH_ONLY__ > 0) || defined(__FAST_MATH__)
#error "cpa must see infinities: add -fno-finite-math-only after -ffast-math, -Ofast or the like"
#endif
