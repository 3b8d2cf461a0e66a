#include "bindings/arrays.hpp"
#include "thermo/folder.hpp"
#include "thermo/self_priming.hpp"

namespace foldless::thermo {
namespace {

void construct(Folder* folder, In<double> energies, double thermal) {
  new (folder) Folder({energies.data(), energies.size()}, thermal);
}

StrandBatch strand_batch(const In<uint8_t, 2>& strands, bool in_lanes) {
  require(strands.shape(1) >= 1 && strands.shape(1) <= kLongestStrand, "the kernel cannot take this length");
  uint8_t invalid = 0;
  for (uint8_t code : std::span(strands.data(), strands.size()))
    invalid |= code == kUnknownBase ? 0 : code & ~(kHeld | 3);
  require(!invalid, "a strand holds a code that is not a base");
  return {strands.data(), strands.shape(0), static_cast<int>(strands.shape(1)), in_lanes};
}

Out<int64_t> minimum_energies(const Folder& folder, In<uint8_t, 2> strands, bool in_lanes) {
  const StrandBatch batch = strand_batch(strands, in_lanes);
  std::vector<int64_t> energies(batch.count);
  without_gil([&] { folder.minimum_energies(batch, energies.data(), nullptr); });
  return to_numpy(std::move(energies));
}

Out<double> ensemble_energies(const Folder& folder, In<uint8_t, 2> strands, bool in_lanes) {
  const StrandBatch batch = strand_batch(strands, in_lanes);
  std::vector<double> energies(batch.count);
  without_gil([&] { folder.ensemble_energies(batch, energies.data()); });
  return to_numpy(std::move(energies));
}

Out<uint8_t> structures(const Folder& folder, In<uint8_t, 2> strands) {
  const StrandBatch batch = strand_batch(strands, true);
  std::vector<int64_t> energies(batch.count);
  std::vector<uint8_t> letters(strands.size(), '.');
  without_gil([&] { folder.minimum_energies(batch, energies.data(), letters.data()); });
  return to_numpy(std::move(letters), {batch.count, strands.shape(1)});
}

Out<double> priming_weights(In<uint8_t, 2> strands, In<float, 2> stack, In<float> end, In<float> loop, float mismatch,
                            float wobble, float bulge) {
  const StrandBatch batch = strand_batch(strands, true);
  require(stack.size() == 25 && end.size() == kPrimingArm && loop.size() >= strands.shape(1), "a table is too short");
  const PrimingWeights weights{stack.data(), end.data(), loop.data(), mismatch, wobble, bulge};
  std::vector<double> sums(batch.count);
  without_gil([&] { SIMD_PICK(sum_priming_weights)(weights, strands.data(), batch.count, batch.length, sums.data()); });
  return to_numpy(std::move(sums));
}

}  // namespace

void bind(nb::module_ m) {
  m.attr("LONGEST_STRAND") = kLongestStrand;
  m.attr("HELD") = kHeld;
  m.attr("LONGEST_IN_LANES") = kLongestInLanes;
  m.attr("PRIMING_ARM") = kPrimingArm;
  m.def("priming_weights", &priming_weights, "strands"_a, "stack"_a, "end"_a, "loop"_a, "mismatch"_a, "wobble"_a,
        "bulge"_a);
  nb::class_<Folder>(m, "Folder")
      .def("__init__", &construct, "energies"_a, "thermal"_a)
      .def("minimum_energies", &minimum_energies, "strands"_a, "in_lanes"_a = true)
      .def("ensemble_energies", &ensemble_energies, "strands"_a, "in_lanes"_a = true)
      .def("structures", &structures, "strands"_a);
}

}  // namespace foldless::thermo
