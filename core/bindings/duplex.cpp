#include "thermo/duplex.hpp"

#include <nanobind/stl/array.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/vector.h>

#include <algorithm>

#include "bindings/arrays.hpp"

namespace foldless::duplex {
namespace {

Strand strand_of(std::span<const uint8_t> bases) {
  require(bases.size() >= 1 && bases.size() <= kLongest, "the kernel cannot take this length");
  return {bases.data(), static_cast<int>(bases.size())};
}

void require_bases(const In<uint8_t>& bases) {
  uint8_t bits = 0;
  for (const uint8_t code : std::span(bases.data(), bases.size())) bits |= code;
  require(bits < 4, "a code is not a base");
}

Strand strand_of(const In<uint8_t>& bases) {
  require_bases(bases);
  return strand_of(std::span(bases.data(), bases.size()));
}

Strands strands_of(const Packed& packed) {
  const auto& [bases, offsets] = packed;
  require(offsets.size() && !offsets(0) && offsets(offsets.size() - 1) == std::ssize(bases), "the offsets do not fit");
  require_bases(bases);
  for (size_t row = 0; row + 1 < offsets.size(); ++row) strand_of(row_of(bases, offsets, row));
  return {bases.data(), offsets.data(), offsets.size() - 1};
}

using Labels = std::optional<std::pair<In<int32_t>, In<int32_t>>>;

// Gives both sides their labels, one for each base.
template <class Side>
void label(const Labels& labels, Side& first, size_t first_bases, Side& second, size_t second_bases) {
  if (!labels) return;
  require(labels->first.size() == first_bases && labels->second.size() == second_bases, "the labels do not fit");
  first.labels = labels->first.data(), second.labels = labels->second.data();
}

template <class Layout, class T>
const Layout* laid_out(const std::optional<In<T>>& values) {
  require(!values || values->nbytes() == sizeof(Layout), "a table has the wrong size");
  return values ? reinterpret_cast<const Layout*>(values->data()) : nullptr;
}

Out<int32_t> matrix(const Model& model, Packed first, Packed second, std::optional<In<int16_t>> lines,
                    std::optional<In<uint8_t>> bound, Labels labels, bool estimate) {
  Strands rows = strands_of(first), columns = strands_of(second);
  label(labels, rows, first.first.size(), columns, second.first.size());
  auto energies = without_gil(
      [&] { return model.matrix(rows, columns, laid_out<Tiers>(lines), laid_out<Bound>(bound), estimate); });
  return to_numpy(std::move(energies), {rows.count, columns.count});
}

Out<int32_t> pairs(const Model& model, Packed first, Packed second, std::optional<In<int16_t>> lines) {
  const Strands a = strands_of(first), b = strands_of(second);
  require(a.count == b.count, "the lists differ in length");
  return to_numpy(without_gil([&] { return model.pairs(a, b, laid_out<Tiers>(lines)); }));
}

auto trace(const Model& model, In<uint8_t> first, In<uint8_t> second, Labels labels) {
  Strand a = strand_of(first), b = strand_of(second);
  label(labels, a, first.size(), b, second.size());
  Duplex duplex = without_gil([&] { return model.trace(a, b); });
  return std::pair(duplex.energy, std::move(duplex.pairs));
}

int evaluate(const Model& model, In<uint8_t> first, In<uint8_t> second, const std::vector<Places>& pairs) {
  return model.evaluate(strand_of(first), strand_of(second), pairs);
}

// For each word, the sum of a table's entries over its k-mers of `size` bases.
Out<int64_t> kmer_sums(In<uint8_t, 2> words, int size, In<int64_t> table) {
  require(size >= 1 && size <= 12 && table.size() == size_t{1} << 2 * size, "the table has the wrong size");
  return to_numpy(without_gil([&] {
    std::vector<int64_t> sums(words.shape(0));
    const size_t length = words.shape(1), mask = table.size() - 1;
    for (size_t row = 0; row < sums.size(); ++row) {
      const uint8_t* word = words.data() + row * length;
      int64_t sum = 0;
      for (size_t at = 0, kmer = 0; at < length; ++at) {
        kmer = 4 * kmer + word[at];
        if (at + 1 >= static_cast<size_t>(size)) sum += table.data()[kmer & mask];
      }
      sums[row] = sum;
    }
    return sums;
  }));
}

}  // namespace

void bind(nb::module_ m) {
  m.attr("INFINITY") = kInfinity;
  m.attr("MEDIUM_BULGE") = kMediumBulge;
  m.def("kmer_sums", &kmer_sums, "words"_a, "size"_a, "table"_a);
  nb::class_<Model>(m, "Model")
      .def(
          "__init__",
          [](Model* model, In<int16_t> tables) {
            require(tables.nbytes() == sizeof(Tables), "the tables have the wrong size");
            new (model) Model(tables.data());
          },
          "tables"_a)
      .def("matrix", &matrix, "first"_a, "second"_a, "lines"_a.none(), "bound"_a.none(), "labels"_a = nb::none(),
           "estimate"_a = false)
      .def("pairs", &pairs, "first"_a, "second"_a, "lines"_a.none())
      .def("trace", &trace, "first"_a, "second"_a, "labels"_a = nb::none())
      .def("evaluate", &evaluate, "first"_a, "second"_a, "pairs"_a);
}

}  // namespace foldless::duplex
