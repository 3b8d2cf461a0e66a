// The terms of each cell, in lanes. The lanes either share their first strand, or each has its own.
//
// Both sources have n rows and m columns. `row(i, from, to)` returns the look-up for those columns of row i. That
// takes a column, and `before(up, left)`, which gives the energy of an earlier cell.
#pragma once

#include "thermo/duplex_lanes.hpp"
#include "thermo/transpose.hpp"

namespace foldless::duplex::SIMD_PATH {

template <class V>
struct CellTerms : Around<V> {
  V loop_end;
  V small;  // the best duplex that ends here in a stack or a small loop

  // The best duplex that ends here, given the best that does so in a medium or long loop.
  [[gnu::always_inline]] V energy(V long_loop, V infinity) const {
    return this->start == infinity ? infinity : min(min(this->start, small), long_loop);
  }
};

// The first strand's bases choose small tables, which the second strands' bases index in registers.
template <class V, class Row>
struct SharedFirst {
  V infinity;
  const Row* table;
  const uint8_t* runs;  // of the first strand
  const Column<V>* columns;
  const V* floors;  // null if no base is held
  int n, m, shortest;

  [[gnu::always_inline]] auto row(int i, int, int) const {
    const Row &terms = table[runs[i]], &next = table[runs[i + 1]];
    // The tables are held in registers, since a kernel's stores might alias them.
    return [loop00 = held(terms.loop00), loop10 = held(terms.loop10), loop01 = held(terms.loop01),
            loop11 = held(terms.loop11), loop21 = held(terms.loop21), loop12 = held(terms.loop12),
            loop22 = held(terms.loop22), loop_end = held(terms.loop_end), loop_start = held(next.loop_start),
            terminal = held(terms.terminal), starts = &terms.start[2 * (i > 0)], ends = &next.end[2 * (i + 1 < n)],
            columns = columns, shortest = shortest, floors = floors, i, this](ptrdiff_t j, auto before)
               __attribute__((always_inline)) {
                 const V two = columns[j].two, after = columns[j + 1].two;
                 V start = held(starts[j > 0])[two], end = held(ends[1])[after];
                 if (j + 1 >= shortest) [[unlikely]] {  // some strands end here, or have ended
                   end = columns[j].left == 2 ? end : held(ends[0])[after];
                   start = columns[j].left == 0 ? infinity : start;
                 }
                 if constexpr (std::is_same_v<V, Lanes>)
                   if (floors) [[unlikely]]
                     start = max(start, max(floors[i], floors[n + j]));
                 // Each term is used as soon as it is looked up, as registers are scarce.
                 const V three = columns[j].three, four = columns[j].four;
                 V small = min(add(before(1, 1), loop00[two]), add(before(2, 1), loop10[two]));
                 small = min(small, min(add(before(1, 2), loop01[three]), add(before(2, 2), loop11[three])));
                 small = min(small, min(add(before(3, 2), loop21[three]), add(before(2, 3), loop12[four])));
                 small = min(small, add(before(3, 3), loop22[four]));
                 return CellTerms<V>{{start, end, loop_start[after], terminal[two]}, loop_end[two], small};
               };
  }
};

// Each lane loads its own rows of terms, and these are transposed.
class OwnFirsts {
 public:
  OwnFirsts(const LaneTables& tables, const Pairs& pairs, const Batch& batch, Scratch& scratch)
      : n(longest(pairs.first, batch)),
        m(longest(pairs.second, batch)),
        tables_(tables),
        rows_(scratch.take<Place>(n)),
        columns_(scratch.take<Place>(m)),
        keys_(scratch.take<Keys>(m)) {
    Unsigned* bases = scratch.take<Unsigned>(kMargin + (n > m ? n : m) + 1) + kMargin;
    describe<true>(pairs.first, batch, n, bases, rows_);
    describe<false>(pairs.second, batch, m, bases, columns_);
  }

  [[gnu::always_inline]] auto row(int i, int from, int to) const {
    for (int j = from; j < to; ++j) {
      // Lanes with no pair all read the rows of A against A, which stay in the cache.
      const auto paired = (rows_[i].bases & columns_[j].bases) != 0;
      keys_[j] = {paired ? rows_[i].keys.inside + columns_[j].keys.inside : Unsigned{},
                  paired ? rows_[i].keys.around + columns_[j].keys.around : Unsigned{}};
    }
    return [&tables = tables_, keys = keys_](ptrdiff_t j, auto before) __attribute__((always_inline)) {
      const auto [loop00, loop10, loop01, loop11, loop21, loop12, loop22, loop_end] =
          look_up(tables.inside, keys[j].inside).at;
      Lanes small = min(add(before(1, 1), loop00), min(add(before(2, 1), loop10), add(before(1, 2), loop01)));
      small = min(small, min(add(before(2, 2), loop11), add(before(3, 2), loop21)));
      small = min(small, min(add(before(2, 3), loop12), add(before(3, 3), loop22)));
      const auto around = look_up(tables.around, keys[j].around);
      return CellTerms<Lanes>{{around.at[0], around.at[1], around.at[2], around.at[3]}, loop_end, small};
    };
  }

  const int n, m;

 private:
  static constexpr int kMargin = 3;

  // In steps of 8 bytes, the most by which an address can scale them.
  struct Keys {
    Unsigned inside, around;
  };
  // What a base adds to the cells of its row or column.
  struct Place {
    Keys keys;
    Unsigned bases;  // as a set: the first strand's own, or those that pair with the second strand's
  };

  static int longest(Strands strands, const Batch& batch) {
    int found = 0;
    for (size_t lane = 0; lane < batch.count; ++lane)
      if (const int length = strands[batch.rows[lane]].length; length > found) found = length;
    return found;
  }

  template <bool First>
  static void describe(Strands strands, const Batch& batch, int count, Unsigned* bases, Place* places) {
    for (int at = -kMargin; at <= count; ++at) bases[at] = Unsigned{} + kPastTheEnd;
    for (size_t lane = 0; lane < batch.count; ++lane) {
      const auto [codes, length, labels] = strands[batch.rows[lane]];
      for (int at = 0; at < length; ++at) bases[at][lane] = codes[First ? at : length - 1 - at];
    }
    const Unsigned none = {}, a = none + 1, t = a << 1, c = a << 2, g = a << 3;
    for (int at = 0; at < count; ++at) {
      const Unsigned three = bases[at - 3] & 3, two = bases[at - 2] & 3, one = bases[at - 1] & 3, base = bases[at];
      const Unsigned around = neighbourhood(bases[at - 1], base, bases[at + 1]);
      const auto by_base = [&](Unsigned if_a, Unsigned if_t, Unsigned if_c, Unsigned if_g) {
        return base == 0 ? if_a : base == 1 ? if_t : base == 2 ? if_c : base == 3 ? if_g : none;
      };
      const Unsigned run = last_two(last_two(last_two(three, two), one), base);
      if (First)
        places[at] = {{run * 64 * 2, around * kNeighbourhoods}, by_base(a, t, c, g)};
      else
        places[at] = {{last_four(three, two, one, base) * 2, around}, by_base(t, a | g, g, t | c)};
    }
  }

  [[gnu::always_inline]] static Columns<Lanes, 8> look_up(const void* table, const Unsigned& keys) {
    const uint16_t* lanes = reinterpret_cast<const uint16_t*>(&keys);
    return transposed<Lanes>([&](int lane) { return static_cast<const char*>(table) + size_t{8} * lanes[lane]; });
  }

  const LaneTables& tables_;
  Place *const rows_, *const columns_;
  Keys* const keys_;
};

// Writes the energy that `kernel(source, scratch)` finds for each chosen row.
template <class Kernel>
void fill_in_batches(const LaneTables& tables, const Pairs& pairs, const uint32_t* chosen, size_t count,
                     int32_t* energies, char* block, Kernel kernel) {
  for (size_t done = 0; done < count; done += kLanes) {
    const Batch batch(pairs.second, chosen + done, count - done, kLanes);
    Scratch scratch{block};
    Lanes found;
    if (pairs.first.count > 1) {
      found = kernel(OwnFirsts(tables, pairs, batch, scratch), scratch);
    } else {
      const Strand first = pairs.first[0];
      const int n = first.length, m = batch.longest;
      uint8_t* runs = scratch.take<uint8_t>(n + 1);
      load_runs(first, runs);
      auto* columns = scratch.take<Column<Lanes>>(m + 1);
      load_columns(pairs.second, batch, columns);
      Lanes* floors = scratch.take<Lanes>(n + m);
      if (!pairs.held || !load_floors(n, pairs.second, batch, pairs.held, floors)) floors = nullptr;
      using Source = SharedFirst<Lanes, Terms<int16_t, 32, 64>>;
      found = kernel(Source{splat(kInfinity), tables.terms, runs, columns, floors, n, m, batch.shortest}, scratch);
    }
    for (size_t lane = 0; lane < batch.count; ++lane) energies[batch.rows[lane]] = found[lane];
  }
}

}  // namespace foldless::duplex::SIMD_PATH
