// Builds the columns of a parity-check matrix greedily, a whole orbit of a random symmetry at a time.
// This finds the densest codes with few checks, which are too rare to be drawn whole.
#pragma once

#include "records.hpp"

using Points = std::vector<unsigned>;

// Columns of which any distance - 1 are independent.
class Columns {
 public:
  Columns(int checks, int distance) : blocks_(size_t{1} << (2 * checks - 6)), sums_(blocks_ * (distance - 1)) {
    for (size_t level = 0; level < sums_.size(); level += blocks_) sums_[level] = 1;
  }

  bool admits(unsigned point) const { return !(sums_[sums_.size() - blocks_ + point / 64] >> point % 64 & 1); }

  bool add(const Points& orbit) {
    for (unsigned point : orbit) {
      if (!admits(point)) return false;
      points.push_back(point);
      for (size_t level = sums_.size() - blocks_; level; level -= blocks_)
        for (Word multiple : {Word{point}, times_omega(point), point ^ times_omega(point)})
          merge_translated(&sums_[level], &sums_[level - blocks_], multiple);
    }
    return true;
  }

  Points points;

 private:
  void merge_translated(Word* into, const Word* from, Word by) const {
    constexpr Word kHalves[] = {kLow, 0x3333333333333333, 0x0f0f0f0f0f0f0f0f, 0x00ff00ff00ff00ff, 0xffff0000ffff, 0xffffffff};
    for (size_t block = 0; block < blocks_; ++block) {
      Word bits = from[block];
      for (int b = 0; b < 6 && bits; ++b)
        if (by >> b & 1) bits = (bits & kHalves[b]) << (1 << b) | (bits >> (1 << b) & kHalves[b]);
      into[block ^ by / 64] |= bits;
    }
  }

  size_t blocks_;
  Rows sums_;  // level k: a bitmap of the combinations of at most k columns
};

inline unsigned normalised(Word point) { return std::min({point, times_omega(point), point ^ times_omega(point)}); }

// The cycles of a random semilinear map, or none if it is singular. An affine one keeps the first check nonzero.
inline std::vector<Points> random_cycles(int checks, bool affine) {
  const unsigned size = 1u << 2 * checks;
  const bool semilinear = rng.below(2);
  Points unit_images, image(size);
  for (int i = 0; i < checks; ++i) {
    const Word column = rng.below(size) & (affine && i ? ~3u : ~0u);
    unit_images.push_back(column);
    unit_images.push_back(times_omega(column) ^ (semilinear ? column : 0));
  }
  for (unsigned x = 1; x < size; ++x)
    if (!(image[x] = image[x & (x - 1)] ^ unit_images[std::countr_zero(x)])) return {};
  std::vector<Points> cycles;
  std::vector<bool> seen(size);
  for (unsigned x = 1; x < size; ++x) {
    if (seen[x] || normalised(x) != x || (affine && !(x & 3))) continue;
    cycles.emplace_back();
    for (unsigned y = x; !seen[y]; y = normalised(image[y])) seen[y] = true, cycles.back().push_back(y);
  }
  return cycles;
}

// The orbits of a power of the map that has a small order.
inline std::vector<Points> small_orbits(const std::vector<Points>& cycles) {
  size_t order = 1;
  for (const Points& cycle : cycles) order = std::lcm(order, cycle.size());
  Points divisors;
  for (unsigned m = 3; m <= kLongest; ++m)
    if (order % m == 0) divisors.push_back(m);
  if (divisors.empty()) return {};
  const size_t power = order / divisors[rng.below(divisors.size())];
  std::vector<Points> orbits;
  for (const Points& cycle : cycles)
    for (size_t first = 0, step = std::gcd(cycle.size(), power); first < step; ++first) {
      orbits.emplace_back();
      for (size_t i = first; i < cycle.size(); i += step) orbits.back().push_back(cycle[i]);
    }
  return orbits;
}

inline void consider_columns(const Points& points, int checks, int distance) {
  const int n = std::min<int>(points.size(), kLongest);
  if (n <= checks || records[kEven][n][2 * (n - checks)].distance >= distance) return;
  Rows rows;
  for (int bit = 0; bit < 2 * checks; ++bit) {
    Word row = 0;
    for (int p = 0; p < n; ++p) row |= ((points[p] >> bit & 1) | (times_omega(points[p]) >> bit & 1) << 1) << 2 * p;
    insert(rows, row);
  }
  consider(dual(rows, n), n, distance);
  consider_even_form(dual(rows, n), n, distance, false);
}

inline void try_orbits(int checks, int distance) {
  std::vector<Points> orbits = small_orbits(random_cycles(checks, rng.below(2)));
  for (int attempt = 0; attempt < 20 && !orbits.empty(); ++attempt) {
    Columns columns(checks, distance);
    for (size_t i = 0, failures = 0; i < orbits.size() && failures < 100 && columns.points.size() < kLongest; ++i) {
      std::swap(orbits[i], orbits[i + rng.below(orbits.size() - i)]);
      if (!columns.admits(orbits[i][0])) continue;
      if (Columns longer = columns; longer.add(orbits[i])) columns = longer;
      else ++failures;
    }
    consider_columns(columns.points, checks, distance);
  }
}
