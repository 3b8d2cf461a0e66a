// Turns a row of 16 or 32 bytes for each lane into a vector for each column. It beats gathers and shuffled look-ups.
#pragma once

#include <utility>

#include "lanes.hpp"

namespace foldless::SIMD_PATH {

template <class Vector>
constexpr int kColumns = 16 / sizeof(Vector{}[0]);

template <class Vector, int Count>
struct Columns {
  Vector at[Count];
};

// Within each 16 bytes, the first or second half of `a` alternates with that of `b`.
template <int Half, class Vector, size_t... Lane>
[[gnu::always_inline]] inline Vector interleave(Vector a, Vector b, std::index_sequence<Lane...>) {
  constexpr size_t n = kColumns<Vector>, lanes = sizeof...(Lane);
#if defined(__clang__)
  return __builtin_shufflevector(a, b, (Lane / n * n + Half * n / 2 + Lane % n / 2 + Lane % 2 * lanes)...);
#else
  return __builtin_shuffle(a, b, Vector{(Lane / n * n + Half * n / 2 + Lane % n / 2 + Lane % 2 * lanes)...});
#endif
}

// The rows of lanes `first`, `first + step`, ... side by side.
template <class Vector, class Address>
[[gnu::always_inline]] inline Vector joined_rows(Address row_of, int first, [[maybe_unused]] int step) {
#if SIMD_BYTES > 16
  const auto row = [&](int part) {
    return _mm_loadu_si128(reinterpret_cast<const __m128i*>(row_of(first + part * step)));
  };
#endif
#if SIMD_BYTES == 64
  const __m512i half = _mm512_inserti32x4(_mm512_castsi128_si512(row(0)), row(1), 1);
  return (Vector)_mm512_inserti32x4(_mm512_inserti32x4(half, row(2), 2), row(3), 3);
#elif SIMD_BYTES == 32
  return (Vector)_mm256_inserti128_si256(_mm256_castsi128_si256(row(0)), row(1), 1);
#else
  Vector row;
  __builtin_memcpy(&row, row_of(first), sizeof(row));
  return row;
#endif
}

// `row_of` gives the address of a lane's row. The compiler drops the work for columns that nobody reads.
template <class Vector, int Parts = 1, class Address>
[[gnu::always_inline]] inline auto transposed(Address row_of) {
  constexpr int n = kColumns<Vector>;
  constexpr auto lanes = std::make_index_sequence<SIMD_BYTES / 16 * n>();
  Columns<Vector, Parts * n> rows, mixed;
#pragma GCC unroll 16
  for (int i = 0; i < Parts * n; ++i) {
    const int first = i / Parts, part = i % Parts;
#if SIMD_BYTES == 64
    if constexpr (Parts == 2) {  // loads are scarcer than shuffles, so each fetches both parts of a row
      const auto row = [&](int at) {
        return _mm256_loadu_si256(reinterpret_cast<const __m256i*>(row_of(first + at * n)));
      };
      const auto two = [&](int at) {
        return _mm512_maskz_inserti64x4(0xff, _mm512_castsi256_si512(row(at)), row(at + 1), 1);
      };
      rows.at[part * n + first] = (Vector)(part ? _mm512_maskz_shuffle_i64x2(0xff, two(0), two(2), 0xdd)
                                                : _mm512_maskz_shuffle_i64x2(0xff, two(0), two(2), 0x88));
      continue;
    }
#endif
    rows.at[part * n + first] = joined_rows<Vector>([&](int lane) { return row_of(lane) + 16 * part; }, first, n);
  }
#pragma GCC unroll 3
  for (int round = 0; round < __builtin_ctz(n); ++round) {
#pragma GCC unroll 8
    for (int i = 0; i < Parts * n; i += 2) {
      const int source = i / n * n + i % n / 2;
      mixed.at[i] = interleave<0>(rows.at[source], rows.at[source + n / 2], lanes);
      mixed.at[i + 1] = interleave<1>(rows.at[source], rows.at[source + n / 2], lanes);
    }
    rows = mixed;
  }
  return rows;
}

}  // namespace foldless::SIMD_PATH
