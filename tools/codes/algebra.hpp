// Additive codes over GF(4) as binary vector spaces. A word has two bits a position.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <numeric>
#include <vector>

#include "random.hpp"

using Word = uint64_t;
using Rows = std::vector<Word>;
constexpr int kLongest = 32, kMostEnumerated = 26;
constexpr double kMostPatterns = 4e6;
constexpr Word kLow = 0x5555555555555555;
enum Kind { kEven = 1, kReversible = 2, kKinds = 4 };

inline foldless::Random rng(1);

inline Word all(int n) { return ~Word{0} >> (64 - 2 * n); }
inline Word gc_bits(int n) { return all(n) & ~kLow; }
inline Word support(Word w) { return (w | w >> 1) & kLow; }
inline int weight(Word w) { return std::popcount(support(w)); }
inline Word times_omega(Word w) { return (w >> 1 & kLow) | ((w ^ w >> 1) & kLow) << 1; }
inline Word conjugate(Word w) { return w ^ (w >> 1 & kLow); }
inline Word without_position(Word w, int p) { return (w & ((Word{1} << 2 * p) - 1)) | (w >> 2 * p >> 2 << 2 * p); }

inline Word reversed(Word w, int n) {
  w = (w >> 2 & 0x3333333333333333) | (w & 0x3333333333333333) << 2;
  w = (w >> 4 & 0x0f0f0f0f0f0f0f0f) | (w & 0x0f0f0f0f0f0f0f0f) << 4;
  return __builtin_bswap64(w) >> (64 - 2 * n);
}

// Rows are kept so that each one's top bit is in no other.
inline Word reduce(const Rows& basis, Word w) {
  for (Word row : basis) w = std::min(w, w ^ row);
  return w;
}

inline bool insert(Rows& basis, Word w) {
  if (!(w = reduce(basis, w))) return false;
  for (Word& row : basis) row = std::min(row, row ^ w);
  basis.push_back(w);
  return true;
}

template <class Map>
Rows mapped(const Rows& rows, Map map) {
  Rows basis;
  for (Word row : rows) insert(basis, map(row));
  return basis;
}

inline Rows dual(const Rows& basis, int n) {
  Word free = all(n);
  for (Word row : basis) free ^= std::bit_floor(row);
  Rows result;
  for (; free; free &= free - 1) {
    Word w = free & -free;
    for (Word row : basis)
      if (row & free & -free) w |= std::bit_floor(row);
    insert(result, w);
  }
  return result;
}

inline Word random_member(const Rows& basis) {
  Word w = 0, picks = rng.next();
  for (Word row : basis) w ^= row & -(picks & 1), picks >>= 1;
  return w;
}
