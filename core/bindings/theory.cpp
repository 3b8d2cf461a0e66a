#include <cstring>

#include "bindings/arrays.hpp"
#include "theory/nussinov.hpp"
#include "theory/sampler.hpp"
#include "theory/shifts.hpp"

namespace foldless::theory {
namespace {

using PairEnergies = nb::ndarray<const int32_t, nb::shape<4, 4>, nb::c_contig, nb::device::cpu>;

PairModel pair_model(const PairEnergies& energies, size_t min_loop) {
  PairModel model{{}, min_loop};
  std::memcpy(model.energy, energies.data(), sizeof model.energy);
  return model;
}

// A new array, zeroed and then filled without the GIL.
template <class T, class Fill>
Out<T> filled(std::initializer_list<size_t> shape, Fill&& fill) {
  size_t size = 1;
  for (size_t extent : shape) size *= extent;
  std::vector<T> values(size);
  without_gil([&] { fill(values.data()); });
  return to_numpy(std::move(values), shape);
}

Out<int16_t> sums_of_shifts(In<uint8_t, 2> words, size_t depth, int gc_weight) {
  return filled<int16_t>({words.shape(0), depth}, [&](int16_t* sums) {
    shift_sums(words.data(), words.shape(0), words.shape(1), depth, gc_weight, sums);
  });
}

Out<int32_t> energies_of_words(In<uint8_t, 2> words, PairEnergies energies, size_t min_loop) {
  return filled<int32_t>({words.shape(0)}, [&](int32_t* found) {
    nussinov_energies(words.data(), words.shape(0), words.shape(1), pair_model(energies, min_loop), found);
  });
}

Out<int32_t> band_of_word(In<uint8_t> word, size_t span, PairEnergies energies, size_t min_loop) {
  return filled<int32_t>({word.size() + 1, span + 1}, [&](int32_t* table) {
    SIMD_PICK(nussinov_band)(word.data(), word.size(), span, pair_model(energies, min_loop), table);
  });
}

Out<uint8_t> sample(In<int64_t, 2> moves, In<int64_t, 2> columns, In<int64_t> origins, In<double, 2> weights,
                    int64_t gc_stride, uint64_t seed, uint64_t first, size_t count) {
  const WeightedMachine machine{moves.data(),   columns.data(), origins.data(),
                                weights.data(), gc_stride,      origins.size() - 1};
  return filled<uint8_t>({count, machine.length},
                         [&](uint8_t* words) { sample_words(machine, seed, first, count, words); });
}

}  // namespace

void bind(nb::module_ m) {
  m.def("shift_sums", &sums_of_shifts, "words"_a, "depth"_a, "gc_weight"_a);
  m.def("nussinov_energies", &energies_of_words, "words"_a, "energies"_a, "min_loop"_a);
  m.def("nussinov_band", &band_of_word, "word"_a, "span"_a, "energies"_a, "min_loop"_a);
  m.def("sample", &sample, "moves"_a, "columns"_a, "origins"_a, "weights"_a, "gc_stride"_a, "seed"_a, "first"_a,
        "count"_a);
}

}  // namespace foldless::theory
