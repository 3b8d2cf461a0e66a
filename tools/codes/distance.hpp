// Whether a code reaches a minimum distance.
#pragma once

#include "algebra.hpp"

// Finds most words lighter than `distance` quickly, as sums of two rows in random systematic forms.
inline bool seems_to_reach(Rows rows, int n, int distance) {
  std::array<int, kLongest> order;
  std::iota(order.begin(), order.end(), 0);
  for (int round = 0; round < 40; ++round) {
    size_t placed = 0;
    for (int i = 0; i < n && placed < rows.size(); ++i) {
      std::swap(order[i], order[i + rng.below(n - i)]);
      for (Word bit : {Word{1} << 2 * order[i], Word{2} << 2 * order[i]}) {
        const auto pivot = std::find_if(rows.begin() + placed, rows.end(), [&](Word row) { return row & bit; });
        if (pivot == rows.end()) continue;
        std::swap(*pivot, rows[placed]);
        const Word chosen = rows[placed];
        for (Word& row : rows) row ^= row & bit ? chosen : 0;
        rows[placed++] = chosen;
      }
    }
    for (size_t a = 0; a < rows.size(); ++a) {
      if (weight(rows[a]) < distance) return false;
      for (size_t b = 0; b < a; ++b)
        if (weight(rows[a] ^ rows[b]) < distance) return false;
    }
  }
  return true;
}

inline double patterns(int n, int errors) { return errors ? patterns(n - 1, errors - 1) * 3 * n / errors : 1; }
inline bool provable(int n, int bits, int distance) {
  return bits <= kMostEnumerated || patterns(n, distance / 2) <= kMostPatterns;
}

inline void add_syndromes(const Rows& columns, size_t from, int errors, Word sum, Rows& out) {
  if (!errors) return out.push_back(sum);
  for (size_t i = from; i < columns.size(); ++i)
    add_syndromes(columns, i / 3 * 3 + 3, errors - 1, sum ^ columns[i], out);
}

inline bool reaches(const Rows& code, int n, int distance) {
  const int bits = static_cast<int>(code.size());
  if (distance > n || !provable(n, bits, distance) || !seems_to_reach(code, n, distance)) return false;
  if (bits <= kMostEnumerated && (1 << bits) < 50 * patterns(n, distance / 2)) {
    Word w = 0;
    for (unsigned i = 1; i < 1u << bits; ++i)
      if (weight(w ^= code[std::countr_zero(i)]) < distance) return false;
    return true;
  }
  Rows columns, light, heavy;
  for (int p = 0; p < n; ++p)
    for (Word symbol : {1, 2, 3}) columns.push_back(reduce(code, symbol << 2 * p));
  for (int errors = 0; 2 * errors < distance; ++errors) add_syndromes(columns, 0, errors, 0, light);
  std::sort(light.begin(), light.end());
  if (std::adjacent_find(light.begin(), light.end()) != light.end()) return false;
  if (distance % 2 == 0) add_syndromes(columns, 0, distance / 2, 0, heavy);
  return std::none_of(heavy.begin(), heavy.end(),
                      [&](Word s) { return std::binary_search(light.begin(), light.end(), s); });
}
