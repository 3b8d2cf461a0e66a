// A vector of 16-bit lanes, one word in each, for *.simd.cpp files.
//
// Those files must not instantiate standard containers or algorithms: the linker keeps one copy of each
// template, and if it kept the AVX-512 one the portable path would crash on older CPUs.
#pragma once

#include <cstddef>
#include <cstdint>

#if defined(__x86_64__)
#include <immintrin.h>
#elif defined(__ARM_NEON)
#include <arm_neon.h>
#endif

namespace foldless::SIMD_PATH {

using Lanes = int16_t __attribute__((vector_size(SIMD_BYTES)));
constexpr int kLanes = SIMD_BYTES / 2;

inline Lanes splat(int value) { return Lanes{} + static_cast<int16_t>(value); }

#if SIMD_BYTES == 64
inline Lanes min(Lanes a, Lanes b) { return (Lanes)_mm512_min_epi16((__m512i)a, (__m512i)b); }
inline Lanes add_saturating(Lanes a, Lanes b) { return (Lanes)_mm512_adds_epi16((__m512i)a, (__m512i)b); }
#elif SIMD_BYTES == 32
inline Lanes min(Lanes a, Lanes b) { return (Lanes)_mm256_min_epi16((__m256i)a, (__m256i)b); }
inline Lanes add_saturating(Lanes a, Lanes b) { return (Lanes)_mm256_adds_epi16((__m256i)a, (__m256i)b); }
#elif defined(__x86_64__)
inline Lanes min(Lanes a, Lanes b) { return (Lanes)_mm_min_epi16((__m128i)a, (__m128i)b); }
inline Lanes add_saturating(Lanes a, Lanes b) { return (Lanes)_mm_adds_epi16((__m128i)a, (__m128i)b); }
#elif defined(__ARM_NEON)
inline Lanes min(Lanes a, Lanes b) { return (Lanes)vminq_s16((int16x8_t)a, (int16x8_t)b); }
inline Lanes add_saturating(Lanes a, Lanes b) { return (Lanes)vqaddq_s16((int16x8_t)a, (int16x8_t)b); }
#else
inline Lanes min(Lanes a, Lanes b) { return a < b ? a : b; }
inline Lanes add_saturating(Lanes a, Lanes b) {
  for (int lane = 0; lane < kLanes; ++lane) {
    const int sum = a[lane] + b[lane];
    a[lane] = static_cast<int16_t>(sum > INT16_MAX ? INT16_MAX : sum < INT16_MIN ? INT16_MIN : sum);
  }
  return a;
}
#endif

}  // namespace foldless::SIMD_PATH
