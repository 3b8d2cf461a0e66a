// Builds the columns of a parity-check matrix greedily, a whole orbit of a random symmetry at a time.
// This finds the densest codes with few checks, which are too rare to be drawn whole.
#pragma once

#include "records.hpp"

using Points = std::vector<unsigned>;

// Columns of which any Distance - 1 are independent.
template <int Checks, int Distance>
class Columns {
 public:
  Columns() {
    for (Bitmap& level : sums_) level[0] = 1;
  }

  bool admits(unsigned point) const { return !(sums_.back()[point / 64] >> point % 64 & 1); }

  bool add(const Points& orbit) {
    for (unsigned point : orbit) {
      if (!admits(point)) return false;
      points.push_back(point);
      for (int level = Distance - 2; level; --level)
        for (Word multiple : {Word{point}, times_omega(point), point ^ times_omega(point)})
          merge_translated(sums_[level], sums_[level - 1], multiple);
    }
    return true;
  }

  Points points;

 private:
  using Bitmap = std::array<Word, 1 << (2 * Checks - 6)>;

  static void merge_translated(Bitmap& into, Bitmap from, Word by) {
    for (int b = 0; b < 6; ++b) {
      const Word half = ~Word{0} / ((Word{1} << (1 << b)) + 1);
      if (by >> b & 1)
        for (Word& bits : from) bits = (bits & half) << (1 << b) | (bits >> (1 << b) & half);
    }
    for (size_t block = 0; block < from.size(); ++block) into[block] |= from[block ^ by / 64];
  }

  std::array<Bitmap, Distance - 1> sums_{};  // level k: the combinations of at most k columns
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

template <int Checks, int Distance>
void try_orbits() {
  std::vector<Points> orbits = small_orbits(random_cycles(Checks, rng.below(4) == 0));
  std::erase_if(orbits, [](const Points& orbit) { return !Columns<Checks, Distance>().add(orbit); });
  for (size_t attempt = 0; attempt < std::min<size_t>(orbits.size() / 4, 40); ++attempt) {
    Columns<Checks, Distance> columns;
    for (size_t i = 0; i < orbits.size() && columns.points.size() < kLongest; ++i) {
      std::swap(orbits[i], orbits[i + rng.below(orbits.size() - i)]);
      if (!std::ranges::all_of(orbits[i], [&](unsigned point) { return columns.admits(point); })) continue;
      if (auto longer = columns; longer.add(orbits[i])) columns = longer;
    }
    // Some of the best codes are a symmetric one and a few more columns.
    for (unsigned point = 1; point < 1 << 2 * Checks && columns.points.size() < kLongest; ++point)
      if (columns.admits(point)) columns.add({point});
    consider_columns(columns.points, Checks, Distance);
  }
}
