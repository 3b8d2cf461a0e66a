// Table look-ups with one index in each lane.
#pragma once

#include "lanes.hpp"

namespace foldless::SIMD_PATH {

using UnsignedLanes = uint16_t __attribute__((vector_size(SIMD_BYTES)));

// Wraps where a signed sum would be undefined. Saturating instead would compete with min for one port.
inline Lanes add(Lanes a, Lanes b) { return (Lanes)((UnsignedLanes)a + (UnsignedLanes)b); }

#if SIMD_BYTES == 64

// Tables of up to 96 entries are register permutes; an index past 95 gives some other entry.
template <int Entries>
inline Lanes lookup(const int16_t* table, Lanes index) {
  const auto* parts = reinterpret_cast<const __m512i*>(table);
  const __m512i at = (__m512i)index;
  if constexpr (Entries <= 32) return (Lanes)_mm512_permutexvar_epi16(at, parts[0]);
  const __m512i low = _mm512_permutex2var_epi16(parts[0], at, parts[1]);
  if constexpr (Entries <= 64) return (Lanes)low;
  return (Lanes)_mm512_mask_permutexvar_epi16(low, _mm512_test_epi16_mask(at, _mm512_set1_epi16(64)), at, parts[2]);
}

// Reads two bytes beyond each entry, on either side, which Tables allows for.
inline Lanes gather(const int16_t* table, Lanes index) {
  const __m512i at = (__m512i)index, none = _mm512_setzero_si512();
  const __m512i even = _mm512_mask_i32gather_epi32(none, 0xffff, at & _mm512_set1_epi32(0xffff), table, 2);
  const __m512i odd = _mm512_mask_i32gather_epi32(none, 0xffff, _mm512_maskz_srli_epi32(0xffff, at, 16), table - 1, 2);
  return (Lanes)_mm512_mask_blend_epi16(0xaaaaaaaa, even, odd);
}

#else

inline Lanes gather(const int16_t* table, Lanes index) {
#if SIMD_BYTES == 32
  const __m256i at = (__m256i)index;
  const __m256i even = _mm256_i32gather_epi32((const int*)table, at & _mm256_set1_epi32(0xffff), 2);
  const __m256i odd = _mm256_i32gather_epi32((const int*)(table - 1), _mm256_srli_epi32(at, 16), 2);
  return (Lanes)_mm256_blend_epi16(even, odd, 0xaa);
#else
  const UnsignedLanes at = (UnsignedLanes)index;
  return Lanes{table[at[0]], table[at[1]], table[at[2]], table[at[3]],
               table[at[4]], table[at[5]], table[at[6]], table[at[7]]};
#endif
}

template <int Entries>
inline Lanes lookup(const int16_t* table, Lanes index) {
#if SIMD_BYTES == 32
  if constexpr (Entries <= 16) {
    const __m256i bytes = (__m256i)((index & 7) * 0x0202 + 0x0100);
    const auto* parts = reinterpret_cast<const __m128i*>(table);
    const Lanes low = (Lanes)_mm256_shuffle_epi8(_mm256_broadcastsi128_si256(parts[0]), bytes);
    if constexpr (Entries <= 8) return low;
    return index > 7 ? (Lanes)_mm256_shuffle_epi8(_mm256_broadcastsi128_si256(parts[1]), bytes) : low;
  }
#endif
  return gather(table, index);
}

#endif

}  // namespace foldless::SIMD_PATH
