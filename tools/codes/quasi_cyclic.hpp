// Draws a symmetry that shifts blocks of positions and a subspace that it preserves, and takes that as the
// code or as its parity checks.
#pragma once

#include "records.hpp"

struct Symmetry {
  int n, order, twist;  // twist: what happens to a symbol that wraps round its block
  bool linear, reversible;
  Word upward = 0, downward = 0, tops = 0, bottoms = 0;
  int block;

  explicit Symmetry(int length) : n(length) {
    linear = rng.below(2);
    reversible = rng.below(3) == 0;
    const int fixed = rng.below(2) ? 0 : static_cast<int>(rng.below(4)), moved = n - fixed;
    do block = 1 + static_cast<int>(rng.below(moved));
    while (moved % block);
    twist = reversible ? 0 : static_cast<int>(rng.below(linear ? 2 : 3));
    order = block * std::array{1, 3, 2}[twist];
    // The layout is its own mirror image, so that reversal either inverts the shift or commutes with it.
    const int blocks = moved / block;
    const bool opposed = blocks % 2 == 0 && rng.below(2);
    for (int b = 0; b < blocks; ++b) {
      const int start = fixed / 2 + b * block + (2 * b >= blocks ? fixed % 2 : 0);
      (opposed && 2 * b >= blocks ? downward : upward) |= all(block) << 2 * start;
      bottoms |= Word{3} << 2 * start;
      tops |= Word{3} << 2 * (start + block - 1);
    }
  }

  Word shift(Word w) const {
    const Word up = w & upward, down = w & downward;
    const Word wrapped = (up & tops) >> 2 * (block - 1) | (down & bottoms) << 2 * (block - 1);
    return (w ^ up ^ down) | (up & ~tops) << 2 | (down & ~bottoms) >> 2 |
           (twist == 1   ? times_omega(wrapped)
            : twist == 2 ? conjugate(wrapped)
                         : wrapped);
  }

  // Sums over cyclotomic cosets scale each irreducible part by a constant, often zero: the orbit spans less.
  Word thinned(Word w) const {
    const int step = order & -order, odd = order / step;
    std::array<Word, 3 * kLongest> orbit{w};
    for (int i = 1; i < order; ++i) orbit[i] = shift(orbit[i - 1]);
    if (step > 1 && rng.below(2)) return w ^ orbit[odd << rng.below(std::countr_zero(unsigned(step)))];
    Word result = 0;
    std::array<bool, 3 * kLongest> seen{};
    for (int first = 0; first < odd; ++first) {
      Word sum = 0;
      for (int i = first; !seen[i]; i = i * (linear ? 4 : 2) % odd) seen[i] = true, sum ^= orbit[i * step];
      result ^= (rng.below(2) ? sum : 0) ^ (linear && rng.below(2) ? times_omega(sum) : 0);
    }
    return result;
  }

  // Adds w and its images; false as soon as that takes more than `most` rows.
  bool close(Rows& basis, Word w, size_t most) const {
    if (!insert(basis, w)) return true;
    return basis.size() <= most && close(basis, shift(w), most) && (!linear || close(basis, times_omega(w), most)) &&
           (!reversible || close(basis, reversed(w, n), most));
  }
};

inline void try_quasi_cyclic(int n) {
  const Symmetry symmetry(n);
  const size_t wanted = 2 + rng.below(n);
  const bool as_checks = rng.below(3);
  Rows basis;
  if (as_checks && rng.below(2)) symmetry.close(basis, gc_bits(n), 2 * n);
  for (int attempt = 0; attempt < 6 && basis.size() < wanted; ++attempt) {
    Word w = rng.next() & all(n);
    if (symmetry.reversible && rng.below(4)) w ^= reversed(w, n);
    for (int thinning = 0; thinning < 8; ++thinning) {
      if (Rows grown = basis; symmetry.close(grown, w, wanted)) {
        basis = grown;
        break;
      }
      for (int retry = 0; retry < 3; ++retry)
        if (const Word thinner = symmetry.thinned(w)) {
          w = thinner;
          break;
        }
    }
  }
  const Rows code = as_checks ? dual(basis, n) : basis;
  if (basis.empty() || code.empty()) return;
  const int record = records[kind_of(code, n)][n][code.size()].distance;
  int distance = record;
  while (reaches(code, n, distance + 1)) ++distance;
  if (distance > record) consider(code, n, distance);
}
