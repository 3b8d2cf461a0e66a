// What the duplex kernels share: vectors of bytes and of 16 bits, small tables indexed by lane, and strands in lanes.
#pragma once

#include <type_traits>

#include "lanes.hpp"
#include "thermo/duplex.hpp"
#include "thermo/scratch.hpp"

namespace foldless::duplex::SIMD_PATH {

using namespace foldless::SIMD_PATH;
using foldless::SIMD_PATH::min;
using Bytes = uint8_t __attribute__((vector_size(SIMD_BYTES)));
using Unsigned = uint16_t __attribute__((vector_size(SIMD_BYTES)));

// These wrap where a signed sum would be undefined. Saturating instead would compete with min for one port.
inline Lanes add(Lanes a, Lanes b) { return (Lanes)((Unsigned)a + (Unsigned)b); }
inline Bytes add(Bytes a, Bytes b) { return a + b; }
inline Lanes max(Lanes a, Lanes b) { return a > b ? a : b; }
inline Bytes min(Bytes a, Bytes b) { return a < b ? a : b; }

// Sixteen bytes, with one index in each lane.
struct ByteTable {
#if SIMD_BYTES == 64
  __m512i entries;
  explicit ByteTable(const void* at)
      : entries(_mm512_maskz_broadcast_i32x4(0xffff, _mm_loadu_si128((const __m128i*)at))) {}
  Bytes operator[](Bytes index) const { return (Bytes)_mm512_shuffle_epi8(entries, (__m512i)index); }
#elif SIMD_BYTES == 32
  __m256i entries;
  explicit ByteTable(const void* at) : entries(_mm256_broadcastsi128_si256(_mm_loadu_si128((const __m128i*)at))) {}
  Bytes operator[](Bytes index) const { return (Bytes)_mm256_shuffle_epi8(entries, (__m256i)index); }
#else
  const uint8_t* entries;
  explicit ByteTable(const void* at) : entries(static_cast<const uint8_t*>(at)) {}
  Bytes operator[](Bytes index) const {
#if defined(__aarch64__)
    return (Bytes)vqtbl1q_u8(vld1q_u8(entries), (uint8x16_t)index);
#else
    // Put together in general registers: a store to one byte of a vector would stall the next load of it.
    using Halves = uint64_t __attribute__((vector_size(16)));
    const auto half = [&](uint64_t at) {
      uint64_t found = 0;
#pragma GCC unroll 8
      for (int shift = 0; shift < 64; shift += 8) found |= uint64_t{entries[at >> shift & 0xff]} << shift;
      return found;
    };
    return (Bytes)Halves{half(((Halves)index)[0]), half(((Halves)index)[1])};
#endif
  }
#endif
};

// A 16-bit table of 16 or 64 entries. The table has been through `arrange_table`, and the index through `as_index`.
template <int Entries>
struct Table {
#if SIMD_BYTES == 64
  __m512i low, high;
  explicit Table(const int16_t* at) : low(_mm512_load_si512(at)), high(_mm512_load_si512(at + (Entries > 32) * 32)) {}
  Lanes operator[](Lanes index) const {
    if constexpr (Entries <= 32) return (Lanes)_mm512_permutexvar_epi16((__m512i)index, low);
    return (Lanes)_mm512_permutex2var_epi16(low, (__m512i)index, high);
  }
#else
  const int16_t* entries;
  explicit Table(const int16_t* at) : entries(at) {}
  Lanes operator[](Lanes index) const {
#if SIMD_BYTES == 32
    // A negative index shuffles in 0, so the XORs stop at the right part.
    Bytes found = {};
#pragma GCC unroll 8
    for (int part = 0; part < Entries / 8; ++part)
      found ^= ByteTable(entries + 8 * part)[(Bytes)index - uint8_t(16 * part)];
    return (Lanes)found;
#else
    const Unsigned at = (Unsigned)index;
    return Lanes{entries[at[0]], entries[at[1]], entries[at[2]], entries[at[3]],
                 entries[at[4]], entries[at[5]], entries[at[6]], entries[at[7]]};
#endif
  }
#endif
};

// AVX2 shuffles only bytes, 16 at a time. So each 8 entries are XORed with the 8 before, and an index names two bytes.
template <size_t Size>
inline void arrange_table(int16_t (&table)[Size]) {
  if constexpr (SIMD_BYTES == 32)
    for (size_t i = Size - 1; i >= 8; --i) table[i] ^= table[i - 8];
}
inline Lanes as_index(Unsigned entry) { return (Lanes)(SIMD_BYTES == 32 ? entry * 0x0202 + 0x0100 : entry); }

inline ByteTable held(const uint8_t (&table)[16]) { return ByteTable(table); }
inline Table<16> held(const int16_t (&table)[32]) { return Table<16>(table); }
inline Table<64> held(const int16_t (&table)[64]) { return Table<64>(table); }

// The entries for the last two, three and four bases of the strand in each lane.
template <class V>
struct Column {
  V two, three, four;
  V left;  // the strand's bases from this one on, up to 2
};

// The strands that share a vector: the first few of the chosen.
struct Batch {
  const uint32_t* rows;
  size_t count;
  int shortest, longest;

  Batch(Strands strands, const uint32_t* chosen, size_t waiting, size_t lanes)
      : rows(chosen),
        count(waiting < lanes ? waiting : lanes),
        shortest(strands[rows[0]].length),
        longest(strands[rows[count - 1]].length) {}
};

// For each of n rows and then each column, the least energy at which a pair may start: infinity for a held base.
// Returns whether any is held.
inline bool load_floors(int n, Strands second, const Batch& batch, const uint8_t* const* held, Lanes* floors) {
  bool any = false;
  for (int at = 0; at < n + batch.longest; ++at) floors[at] = splat(-kInfinity);
  for (size_t lane = 0; lane < batch.count; ++lane) {
    const uint8_t* flags = held[batch.rows[lane]];
    const int total = n + second[batch.rows[lane]].length;
    for (int at = 0; flags && at < total; ++at)
      if (flags[at]) floors[at < n ? at : n + total - 1 - at][lane] = kInfinity, any = true;
  }
  return any;
}

// Fills one column more than the longest strand has bases.
template <class V>
inline void load_columns(Strands second, const Batch& batch, Column<V>* columns) {
  constexpr bool kInBytes = sizeof(V{}[0]) == 1;
  constexpr int kCount = SIMD_BYTES / sizeof(V{}[0]), kPacked = kInBytes ? 4 : 8;
  using Codes = std::conditional_t<kInBytes, Bytes, Unsigned>;
  Codes third = {}, outer = {}, before = {}, packed = {};
  V left = {};
  for (int j = 0; j <= batch.longest; ++j, packed >>= 2, left = left > 0 ? left - 1 : left) {
    if (j % kPacked == 0) {  // the next few bases of each strand go into its lane at once
      std::conditional_t<kInBytes, uint8_t, uint16_t> lanes[kCount] = {}, lefts[kCount] = {};
      for (size_t lane = 0; lane < batch.count; ++lane) {
        const auto [strand, length, labels] = second[batch.rows[lane]];
        const int rest = length - j, size = rest < 8 ? rest : 8;
        if (rest <= 0) continue;
        uint64_t bases = 0;
        if (length < 8) {
          for (int k = 0; k < size; ++k) bases |= uint64_t{strand[rest - 1 - k]} << 8 * k;
        } else {
          __builtin_memcpy(&bases, strand + rest - size, 8);
          bases = __builtin_bswap64(bases) >> 8 * (8 - size);
        }
        bases |= bases >> 6, bases |= bases >> 12;
        lanes[lane] = (bases & 0xff) | (bases >> 24 & 0xff00), lefts[lane] = rest < 16 ? rest : 16;
      }
      __builtin_memcpy(&packed, lanes, sizeof(lanes)), __builtin_memcpy(&left, lefts, sizeof(lefts));
    }
    const Codes last = packed & 3;
    const V few = min(left, V{} + 2);
    if constexpr (kInBytes) {
      columns[j] = {last_two(before, last), last_three(outer, before, last), last_two(outer, before), few};
    } else {
      columns[j] = {as_index(last_two(before, last)), as_index(last_three(outer, before, last)),
                    as_index(last_four(third, outer, before, last)), few};
    }
    third = outer, outer = before, before = last;
  }
}

}  // namespace foldless::duplex::SIMD_PATH
