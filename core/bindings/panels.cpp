#include <algorithm>

#include "bindings/arrays.hpp"
#include "rules/extension.hpp"
#include "search/placer.hpp"

namespace foldless::panels {
namespace {

using namespace rules;
using search::Placer;

template <class Array>
auto flat(const Array& array) {
  return std::span(array.data(), array.size());
}

bool all_within(const auto& values, int64_t low, int64_t end) {
  return std::ranges::all_of(values, [=](int64_t value) { return low <= value && value < end; });
}

Oligos checked_oligos(const In<uint8_t>& letters, const In<int64_t>& offsets) {
  require(offsets.size() && all_within(flat(offsets), 0, letters.size() + 1) && std::ranges::is_sorted(flat(offsets)) &&
              all_within(flat(letters), 0, kLetters),
          "these are not sequences of letter numbers");
  return {letters.data(), offsets.data(), offsets.size() - 1};
}

Out<int16_t> extension_scores(In<uint8_t> first, In<int64_t> first_offsets, In<uint8_t> second, In<int64_t> offsets,
                              In<int16_t, 2> pairs, In<int16_t> overhangs, int mismatch, uint8_t trimmed,
                              uint8_t reach) {
  const Oligos primers = checked_oligos(first, first_offsets), templates = checked_oligos(second, offsets);
  size_t longest = 1;
  for (size_t i = 0; i < templates.count; ++i) longest = std::max<size_t>(longest, offsets(i + 1) - offsets(i));
  require(pairs.size() == kLetters * kLetters && longest + trimmed <= overhangs.size(), "a table is too small");
  std::vector<int16_t> scores(primers.count * templates.count);
  without_gil([&] {
    struct alignas(64) Line {
      char bytes[64];
    };
    std::vector<Line> scratch(extension_scratch(longest, trimmed) / sizeof(Line));
    const Scoring scoring{pairs.data(), overhangs.data(), mismatch, trimmed, reach};
    SIMD_PICK(score_extensions)(primers, templates, scoring, longest, scratch.data(), scores.data());
  });
  return to_numpy(std::move(scores), {primers.count, templates.count});
}

void make_placer(Placer* self, In<int64_t, 2> conflicts, In<int64_t, 2> overlaps, In<int64_t> sites, In<int64_t> sizes,
                 In<int64_t, 2> lights, int64_t dark_weight, uint32_t pools, int64_t smallest, int64_t largest,
                 In<int64_t> start, uint64_t seed) {
  const size_t units = start.size();
  bool valid = units && sites.size() == units && sizes.size() == units && lights.shape(0) == units &&
               conflicts.shape(1) == 3 && overlaps.shape(1) == 2 && all_within(flat(overlaps), 0, units) &&
               all_within(flat(sites), 0, units) && all_within(flat(start), Placer::kOut, pools);
  for (size_t i = 0; valid && i < conflicts.shape(0); ++i)
    valid = all_within(flat(conflicts).subspan(3 * i, 2), 0, units);
  require(valid, "the arrays do not describe the same units");
  new (self) Placer(
      {flat(conflicts), flat(overlaps), flat(sites), flat(sizes), flat(lights), dark_weight, pools, smallest, largest},
      flat(start), seed);
}

}  // namespace

void bind(nb::module_ m) {
  m.attr("LIT") = Placer::kLit;
  m.def("extension_scores", &extension_scores, "first"_a, "first_offsets"_a, "second"_a, "second_offsets"_a, "pairs"_a,
        "overhangs"_a, "mismatch"_a, "most_trimmed"_a, "reach"_a);
  nb::class_<Placer>(m, "Placer")
      .def("__init__", &make_placer, "conflicts"_a, "overlaps"_a, "sites"_a, "sizes"_a, "lights"_a, "dark_weight"_a,
           "pools"_a, "smallest"_a, "largest"_a, "start"_a, "seed"_a)
      .def("run", &Placer::run, "work"_a, "noise"_a, nb::call_guard<nb::gil_scoped_release>())
      .def("best", [](const Placer& self) { return to_numpy(std::vector(self.best)); })
      .def("best_cost", [](const Placer& self) { return self.best_cost; });
}

}  // namespace foldless::panels
