#include "rules/kmers.hpp"

#include <algorithm>
#include <bit>

#include "random.hpp"

namespace foldless::rules {
namespace {

// Calls visit(row, cell, bits) for each k-mer. Cells are fetched a batch ahead, as few are in the cache.
template <class Cell, class Visit>
void visit_cells(std::span<Cell> table, int size, std::span<const uint64_t> numbers, Visit visit) {
  constexpr size_t kBatch = 64;
  const bool exact = 2 * size <= std::countr_zero(table.size()) + 6;
  for (size_t first = 0; first < numbers.size(); first += kBatch) {
    const size_t count = std::min(kBatch, numbers.size() - first);
    uint64_t cells[kBatch], bits[kBatch];
    for (size_t i = 0; i < count; ++i) {
      const uint64_t key = exact ? numbers[first + i] : mix64(numbers[first + i]);
      cells[i] = key >> 6 & (table.size() - 1), bits[i] = uint64_t{1} << (key & 63);
      if (!exact)
        for (int shift = 40; shift < 64; shift += 6) bits[i] |= uint64_t{1} << (key >> shift & 63);
      __builtin_prefetch(&table[cells[i]]);
    }
    for (size_t i = 0; i < count; ++i)
      if (numbers[first + i] != kNoKmer) visit(first + i, table[cells[i]], bits[i]);
  }
}

}  // namespace

void number_kmers(std::span<const uint8_t> bases, int size, uint64_t* numbers) {
  const uint64_t mask = ~uint64_t{0} >> (64 - 2 * size);
  uint64_t forward = 0, reverse = 0, plain = 0;
  for (const uint64_t base : bases) {
    forward = (forward << 2 | (base & 3)) & mask;
    reverse = reverse >> 2 | ((base & 3) ^ 1) << (2 * size - 2);
    plain = base < 4 ? plain + 1 : 0;
    *numbers++ = plain >= uint64_t(size) ? std::min(forward, reverse) : kNoKmer;
  }
}

void add_kmers(std::span<uint64_t> table, int size, std::span<const uint64_t> numbers) {
  visit_cells(table, size, numbers, [](size_t, uint64_t& cell, uint64_t bits) { cell |= bits; });
}

void find_kmers(std::span<const uint64_t> table, int size, std::span<const uint64_t> numbers, uint8_t* found) {
  visit_cells(table, size, numbers,
              [=](size_t row, uint64_t cell, uint64_t bits) { found[row] = (cell & bits) == bits; });
}

}  // namespace foldless::rules
