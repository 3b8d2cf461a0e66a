#include <nanobind/stl/array.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/vector.h>

#include "bindings/arrays.hpp"
#include "demux/decoder.hpp"

namespace foldless::demux {
namespace {

Bases bases_of(const nb::bytes& text) { return {static_cast<const uint8_t*>(text.data()), text.size()}; }
Reads reads_of(const Packed& reads) {
  return {{reads.first.data(), reads.first.size()}, {reads.second.data(), reads.second.size()}};
}

Flank flank_of(const nb::bytes& anchor, int length, int tolerance) {
  require(anchor.size() <= 64, "an anchor has at most 64 bases");
  return {{bases_of(anchor).begin(), bases_of(anchor).end()}, length, tolerance};
}

Placement make_placement(int max_errors, int sure_errors, int credible_errors, bool indels, bool both_orientations,
                         int64_t offset, int64_t window, bool start_only, nb::bytes left, nb::bytes right,
                         std::array<int, 2> lengths, std::array<int, 3> tolerances) {
  return {max_errors,
          sure_errors,
          credible_errors,
          indels,
          both_orientations,
          offset,
          window,
          start_only,
          flank_of(left, lengths[0], tolerances[0]),
          flank_of(right, lengths[1], tolerances[1]),
          tolerances[2]};
}

Decoder make_decoder(Placement placement, std::optional<Placement> bare, In<int64_t> samples) {
  require(!bare || bare->max_errors <= placement.max_errors, "the words are indexed for fewer errors");
  return {placement, bare, {samples.data(), samples.data() + samples.size()}};
}

Seeds make_seeds(nb::bytes letters, int length) {
  require(length > 0 && length < 16, "a seed has 1 to 15 bases");
  return {bases_of(letters), length};
}

void add_words(Decoder& decoder, In<uint8_t, 2> words, In<int64_t> rows) {
  const size_t length = words.shape(1), count = rows.size();
  require(words.shape(0) == count && count && count <= UINT32_MAX && length && length <= 64 * kMaxBlocks &&
              std::count(words.data(), words.data() + length, kUnknown) < static_cast<int64_t>(length),
          "these words cannot be indexed");
  without_gil([&] { decoder.add({words.data(), words.size()}, {rows.data(), count}, static_cast<int>(length)); });
}

nb::object decode(const Decoder& decoder, Packed reads, bool with_inserts) {
  Assignments found = without_gil([&] { return decoder.decode(reads_of(reads), with_inserts); });
  return nb::make_tuple(to_numpy(std::move(found.words)), to_numpy(std::move(found.errors)),
                        to_numpy(std::move(found.statuses)), to_numpy(std::move(found.reverse)),
                        to_numpy(std::move(found.inserts)));
}

Out<int64_t> list_matches(const Decoder& decoder, Packed reads) {
  std::vector<int64_t> table = without_gil([&] { return decoder.matches(reads_of(reads)); });
  const size_t count = table.size() / Decoder::kMatchFields;
  return to_numpy(std::move(table), {count, Decoder::kMatchFields});
}

Out<uint8_t> fused(const Decoder& decoder, Packed reads, In<int64_t> own, const Seeds& seeds,
                   const std::vector<Placement>& middles, int flank_errors) {
  require(own.size() == reads_of(reads).size(), "each read needs a row");
  return to_numpy(without_gil(
      [&] { return decoder.fused(reads_of(reads), {own.data(), own.size()}, seeds, middles, flank_errors); }));
}

}  // namespace

void bind(nb::module_ m) {
  nb::class_<Placement>(m, "Placement");
  m.def("placement", &make_placement, "max_errors"_a, "sure_errors"_a, "credible_errors"_a, "indels"_a,
        "both_orientations"_a, "offset"_a, "window"_a, "start_only"_a, "left"_a, "right"_a, "lengths"_a,
        "tolerances"_a);
  nb::class_<Seeds>(m, "Seeds");
  m.def("seeds", &make_seeds, "letters"_a, "length"_a);
  nb::class_<Decoder>(m, "Kernel")
      .def("add", &add_words, "words"_a, "rows"_a)
      .def("decode", &decode, "reads"_a, "with_inserts"_a)
      .def("matches", &list_matches, "reads"_a)
      .def("fused", &fused, "reads"_a, "own"_a, "seeds"_a, "middles"_a, "flank_errors"_a);
  m.def("kernel", &make_decoder, "placement"_a, "bare"_a.none(), "samples"_a);
}

}  // namespace foldless::demux
