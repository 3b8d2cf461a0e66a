// A structure of minimum free energy, read back from the tables of the recurrences. Ties go the same way on every path.
#pragma once

#include <cstdlib>
#include <stdexcept>

#include "thermo/strand.hpp"

namespace foldless::thermo {

template <class Cell>
class Traceback {
 public:
  // The strand's cells lie `stride` apart. `structure` starts as dots.
  Traceback(const OneStrand<Energy>& strand, int length, Filled<Cell> tables, int stride, uint8_t* structure)
      : strand_(strand), sizes_(strand.sizes), n_(length), tables_(tables), stride_(stride), structure_(structure) {}

  void run() const {
    for (int j = n_ - 1; prefix(j + 1).value < 0; --j) {
      if (prefix(j + 1) == prefix(j)) continue;
      const int i = first(0, j - kMinSpan, [&](int i) { return prefix(j + 1) == prefix(i) * stem(i, j); });
      trace_pair(i, j);
      j = i;
    }
  }

 private:
  Energy cell(const Cell* table, size_t index) const { return {table[index * stride_]}; }
  Energy prefix(int count) const { return cell(tables_.prefix, count); }
  Energy closed(int i, int j) const { return cell(tables_.closed, row_start(n_, i) + j); }
  Energy multi(int i, int j) const {
    return j - i < kMinSpan ? strand_.zero() : cell(tables_.multi, row_start(n_, i) + j);
  }
  Energy stem(int i, int j) const { return closed(i, j) * strand_.outside(i, j).stem; }

  template <class Test>
  static int first(int from, int to, Test matches) {
    for (int k = from; k <= to; ++k)
      if (matches(k)) return k;
    throw std::logic_error("no structure has the minimum free energy");
  }

  void trace_pair(int i, int j) const {
    structure_[i] = '(', structure_[j] = ')';
    const int room = j - i - 2 - kMinSpan;
    if (room < 0) return;
    const Energy energy = closed(i, j);
    const Outside<Energy> next = strand_.outside(i + 1, j - 1);
    if (energy == next.stack * closed(i + 1, j - 1)) return trace_pair(i + 1, j - 1);
    if (energy == next.hairpin * sizes_.hairpin[j - i - 1]) return;
    const Inside<Energy> inside = strand_.inside(i, j);
    for (int size = 1; size <= std::min(room, kLongestLoop); ++size)
      for (int p = i + 1, q = j - 1 - size; q < j; ++p, ++q)
        if (energy == closed(p, q) * loop(inside, i, j, p, q)) return trace_pair(p, q);
    const int k =
        first(i + 1, j - 2, [&](int k) { return energy == multi(i + 1, k) * multi(k + 1, j - 1) * next.multiloop; });
    trace_branches(i + 1, k);
    trace_branches(k + 1, j - 1);
  }

  Energy loop(const Inside<Energy>& inside, int i, int j, int p, int q) const {
    const int left = p - i - 1, right = j - q - 1, size = left + right;
    if (size == 1) return left ? inside.bulge5 : inside.bulge3;
    const Energy terminal = strand_.terminal(i) * strand_.terminal(j);
    if (!left || !right) return sizes_.loop[size].bulge * terminal;
    if (left == 1 && right <= 2) return right == 1 ? inside.one_one : inside.one_two;
    if (left == 2 && right <= 2) return right == 1 ? inside.two_one : inside.two_two;
    if (left == 1 || right == 1) return sizes_.loop[size - 2].one_by_n * terminal;
    const Energy asymmetry = sizes_.loop[4 + std::abs(left - right)].asymmetry;
    return sizes_.loop[size].internal * asymmetry * inside.mismatch * strand_.outside(p, q).mismatch;
  }

  void trace_branches(int i, int j) const {
    while (multi(i, j) == multi(i, j - 1) * sizes_.multi_base) --j;
    const auto alone = [&](int k) { return Energy{(k - i) * sizes_.multi_base.value}; };
    const int k = first(i, j - kMinSpan, [&](int k) {
      return multi(i, j) == (alone(k) + multi(i, k - 1)) * closed(k, j) * strand_.outside(k, j).branch;
    });
    trace_pair(k, j);
    if (multi(i, k - 1).value < alone(k).value) trace_branches(i, k - 1);
  }

  const OneStrand<Energy> strand_;
  const Sizes<Energy>& sizes_;
  const int n_;
  const Filled<Cell> tables_;
  const int stride_;
  uint8_t* const structure_;
};

}  // namespace foldless::thermo
