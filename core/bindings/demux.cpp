#include <nanobind/stl/array.h>

#include "bindings/arrays.hpp"
#include "demux/channel.hpp"
#include "demux/decoder.hpp"

namespace foldless::demux {
namespace {

std::span<const uint8_t> row_of(const In<uint8_t>& data, const In<int64_t>& offsets, size_t row) {
  return {data.data() + offsets(row), data.data() + offsets(row + 1)};
}

nb::object sequence(In<uint8_t> strands, In<int64_t> offsets, std::array<double, 3> rates, std::array<int64_t, 2> lead,
                    std::array<int64_t, 2> length, bool both_orientations, uint64_t seed, uint64_t first) {
  const Molecule molecule{lead[0], lead[1], length[0], length[1], both_orientations};
  std::vector<uint8_t> letters, reversed;
  std::vector<int64_t> ends{0};
  without_gil([&] {
    for (size_t row = 0; row + 1 < offsets.size(); ++row) {
      Random random(mix64(seed) + first + row);
      reversed.push_back(
          sequence_strand(row_of(strands, offsets, row), molecule, {rates[0], rates[1], rates[2]}, random, letters));
      ends.push_back(static_cast<int64_t>(letters.size()));
    }
  });
  return nb::make_tuple(to_numpy(std::move(letters)), to_numpy(std::move(ends)), to_numpy(std::move(reversed)));
}

Out<int64_t> draw(size_t count, uint64_t bound, uint64_t seed, uint64_t stream, uint64_t first) {
  std::vector<int64_t> numbers(count);
  const uint64_t origin = mix64(mix64(seed) + mix64(stream + 1)) + first;
  for (size_t i = 0; i < count; ++i) numbers[i] = static_cast<int64_t>(Random(origin + i).below(bound));
  return to_numpy(std::move(numbers));
}

Flank flank_of(In<uint8_t> anchor, int length, int tolerance) {
  if (anchor.size() > 64) throw nb::value_error("an anchor has at most 64 bases");
  return {{anchor.data(), anchor.data() + anchor.size()}, length, tolerance};
}

Decoder make_decoder(int max_errors, bool indels, bool both_orientations, int64_t offset, int64_t window,
                     In<uint8_t> left, In<uint8_t> right, std::array<int, 2> lengths, std::array<int, 3> tolerances) {
  return Decoder({max_errors, indels, both_orientations, offset, window, flank_of(left, lengths[0], tolerances[0]),
                  flank_of(right, lengths[1], tolerances[1]), tolerances[2]});
}

void add_words(Decoder& decoder, In<uint8_t, 2> words, In<int64_t> rows) {
  const size_t length = words.shape(1);
  if (words.shape(0) != rows.size() || rows.size() > UINT32_MAX || length == 0 || length > 64 * kMaxBlocks)
    throw nb::value_error("these words cannot be indexed");
  without_gil([&] { decoder.add({words.data(), words.size()}, {rows.data(), rows.size()}, static_cast<int>(length)); });
}

nb::object decode(const Decoder& decoder, In<uint8_t> letters, In<int64_t> offsets, bool with_inserts) {
  Assignments found = without_gil(
      [&] { return decoder.decode({letters.data(), letters.size()}, {offsets.data(), offsets.size()}, with_inserts); });
  return nb::make_tuple(to_numpy(std::move(found.words)), to_numpy(std::move(found.errors)),
                        to_numpy(std::move(found.statuses)), to_numpy(std::move(found.reverse)),
                        to_numpy(std::move(found.inserts)));
}

// Manifests store this sum, so it must never change.
uint64_t hash_sum(In<uint8_t> words, In<int64_t> offsets) {
  return without_gil([&] {
    uint64_t sum = 0;
    for (size_t row = 0; row + 1 < offsets.size(); ++row) {
      const Bases word = row_of(words, offsets, row);
      uint64_t hash = mix64(word.size());
      for (size_t at = 0; at < word.size(); at += 32) {
        uint64_t packed = 0;
        for (const uint8_t code : word.subspan(at, std::min<size_t>(32, word.size() - at))) packed = packed << 2 | code;
        hash = mix64(hash ^ packed);
      }
      sum += hash;
    }
    return sum;
  });
}

}  // namespace

void bind_reads(nb::module_ m);

void bind(nb::module_ m) {
  bind_reads(m);
  nb::class_<Decoder>(m, "Kernel")
      .def("add", &add_words, "words"_a, "rows"_a)
      .def("decode", &decode, "letters"_a, "offsets"_a, "with_inserts"_a);
  m.def("kernel", &make_decoder, "max_errors"_a, "indels"_a, "both_orientations"_a, "offset"_a, "window"_a, "left"_a,
        "right"_a, "lengths"_a, "tolerances"_a);
  m.def("hash_sum", &hash_sum, "words"_a, "offsets"_a);
  m.def("sequence", &sequence, "strands"_a, "offsets"_a, "rates"_a, "lead"_a, "length"_a, "both_orientations"_a,
        "seed"_a, "first"_a);
  m.def("draw", &draw, "count"_a, "bound"_a, "seed"_a, "stream"_a, "first"_a);
}

}  // namespace foldless::demux
