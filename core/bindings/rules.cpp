#include <nanobind/stl/array.h>

#include "bindings/arrays.hpp"
#include "rules/kmers.hpp"
#include "rules/patterns.hpp"

namespace foldless::rules {
namespace {

// One row for each strand: size, begin, partner.
template <class Search>
Out<int16_t> find_in_rows(In<uint8_t, 2> strands, int word_begin, int word_end, Search find) {
  const size_t count = strands.shape(0), length = strands.shape(1);
  require(0 <= word_begin && word_begin < word_end && size_t(word_end) <= length && length <= INT16_MAX,
          "the word must lie inside the strand");
  auto hits = without_gil([&] {
    std::vector<int16_t> found(3 * count);
    for (size_t row = 0; row < count; ++row) {
      const Hit hit = find(Strand{strands.data() + row * length, static_cast<int>(length), word_begin, word_end});
      found[3 * row] = hit.size, found[3 * row + 1] = hit.begin, found[3 * row + 2] = hit.partner;
    }
    return found;
  });
  return to_numpy(std::move(hits), {count, 3});
}

template <Hit (*Find)(const Strand&)>
void bind_pattern(nb::module_& m, const char* name) {
  m.def(
      name, [](In<uint8_t, 2> strands, int begin, int end) { return find_in_rows(strands, begin, end, Find); },
      "strands"_a, "word_begin"_a, "word_end"_a);
}

Out<int16_t> motifs(In<uint8_t, 2> strands, int begin, int end, std::array<uint64_t, 4> allowed, int size) {
  if (size < 1 || size > 64) throw nb::value_error("a motif has 1 to 64 bases");
  return find_in_rows(strands, begin, end, [&](const Strand& s) { return first_motif(s, allowed.data(), size); });
}

Out<int64_t> gc_counts(In<uint8_t, 2> words) {
  return to_numpy(without_gil([&] {
    std::vector<int64_t> counts(words.shape(0));
    for (size_t row = 0; row < counts.size(); ++row)
      counts[row] = gc_count(words.data() + row * words.shape(1), words.shape(1));
    return counts;
  }));
}

Out<uint64_t> kmer_numbers(In<uint8_t> bases, int size) {
  require(1 <= size && size <= 32, "a k-mer has 1 to 32 bases");
  return to_numpy(without_gil([&] {
    std::vector<uint64_t> numbers(bases.size());
    number_kmers({bases.data(), bases.size()}, size, numbers.data());
    return numbers;
  }));
}

void add_to_table(nb::ndarray<uint64_t, nb::ndim<1>, nb::c_contig> table, int size, In<uint64_t> numbers) {
  require(table.size(), "the table is empty");
  without_gil([&] { add_kmers({table.data(), table.size()}, size, {numbers.data(), numbers.size()}); });
}

Out<uint8_t> find_in_table(In<uint64_t> table, int size, In<uint64_t> numbers) {
  require(table.size(), "the table is empty");
  return to_numpy(without_gil([&] {
    std::vector<uint8_t> found(numbers.size());
    find_kmers({table.data(), table.size()}, size, {numbers.data(), numbers.size()}, found.data());
    return found;
  }));
}

}  // namespace

void bind(nb::module_ m) {
  bind_pattern<longest_run>(m, "longest_runs");
  bind_pattern<longest_stem>(m, "longest_stems");
  bind_pattern<first_quadruplex>(m, "quadruplexes");
  m.def("kmer_numbers", &kmer_numbers, "bases"_a, "size"_a);
  m.def("add_kmers", &add_to_table, "table"_a.noconvert(), "size"_a, "numbers"_a);
  m.def("find_kmers", &find_in_table, "table"_a, "size"_a, "numbers"_a);
  m.def("gc_counts", &gc_counts, "words"_a);
  m.def("motifs", &motifs, "strands"_a, "word_begin"_a, "word_end"_a, "allowed"_a, "size"_a);
}

}  // namespace foldless::rules
