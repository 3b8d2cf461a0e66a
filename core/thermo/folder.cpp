#include "thermo/folder.hpp"

#include <bit>
#include <cstring>

#include "thermo/traceback.hpp"

namespace foldless::thermo {
namespace {

// Weights are not scaled, so an overflow reaches the total. Below these marks, what underflowed was negligible too.
constexpr float kLargestFloatTotal = 1e30f;
constexpr double kLargestDoubleTotal = 1e290;

// Takes the strands of a batch one at a time.
class StrandFolder {
 public:
  StrandFolder(const StrandBatch& batch, bool traced)
      : batch_(batch), traced_(traced), bases_(batch.length + 2, kPastTheEnd) {}

  template <class V>
  OneStrand<V> strand(const LoopCosts<V>& costs, size_t row) {
    const uint8_t* given = batch_.strands + row * batch_.length;
    for (int i = 0; i < batch_.length; ++i) bases_[i + 1] = given[i] & ~kHeld;
    return {costs.loops, costs.sizes, &bases_[1], given};
  }

  template <class V>
  Filled<V> fill(const LoopCosts<V>& costs, size_t row) {
    Scratch measured{};
    const OneStrand<V> one = strand(costs, row);
    Recurrences(one, batch_.length, traced_, measured);
    Scratch scratch{memory_.reserve(measured.used)};
    return Recurrences(one, batch_.length, traced_, scratch).fill();
  }

 private:
  const StrandBatch& batch_;
  const bool traced_;
  std::vector<uint8_t> bases_;
  Pages memory_;
};

bool fits_lanes(const StrandBatch& batch) { return batch.in_lanes && batch.length <= kLongestInLanes; }

// `accept(row, tables, stride)` gets each strand's own lane. What it turns down goes to `alone(row)`, as does any N.
template <class T, class Tables, class Accept, class Alone>
void fold_in_lanes(Filled<T> (*fill)(const Tables&, const LaneBatch&, Scratch&), const Tables& tables,
                   const StrandBatch& batch, bool traced, Accept accept, Alone alone) {
  thread_local Pages memory;  // kept between calls: fresh pages would cost as much as folding in them
  Scratch measured{};
  fill(tables, {nullptr, 0, batch.length, traced}, measured);
  const size_t lanes = SIMD_PICK(vector_bytes)() / sizeof(T), n = batch.length;
  for (size_t first = 0; first < batch.count; first += lanes) {
    const int count = static_cast<int>(std::min(lanes, batch.count - first));
    const uint8_t* strands = batch.strands + first * n;
    Scratch scratch{memory.reserve(measured.used)};
    const Filled<T> filled = fill(tables, {strands, count, batch.length, traced}, scratch);
    const bool any_unknown = std::memchr(strands, kUnknownBase, count * n);
    for (int lane = 0; lane < count; ++lane) {
      const Filled<T> own{filled.prefix + lane, traced ? filled.closed + lane : nullptr, filled.multi + lane};
      if ((any_unknown && std::memchr(strands + lane * n, kUnknownBase, n)) || !accept(first + lane, own, lanes))
        alone(first + lane);
    }
  }
}

}  // namespace

Folder::Folder(std::span<const double> energies, double thermal) : energies_(new LoopCosts<double>), thermal_(thermal) {
  if (energies.size_bytes() != sizeof(LoopCosts<double>)) throw std::invalid_argument("the tables have the wrong size");
  std::memcpy(energies_.get(), energies.data(), energies.size_bytes());
}

template <class T>
T Folder::term(double energy) const {
  if constexpr (std::is_same_v<T, Energy>)
    return {static_cast<int>(std::min<double>(energy, kForbidden))};
  else if constexpr (std::is_same_v<T, int16_t>)
    return static_cast<T>(std::min<double>(energy, kLaneInfinity));
  else if constexpr (std::is_same_v<T, Twice>)
    return {term<int16_t>(energy), term<int16_t>(energy)};
  else
    return static_cast<T>(std::exp(-energy / thermal_));
}

template <template <class> class Table, class T>
void Folder::convert(const Table<double>& energies, Table<T>& terms) const {
  for (size_t i = 0; i < sizeof(energies) / sizeof(double); ++i)
    reinterpret_cast<T*>(&terms)[i] = term<T>(reinterpret_cast<const double*>(&energies)[i]);
}

template <class T>
void Folder::make(LoopCosts<T>& costs) const {
  convert(*energies_, costs);
}

template <class T, class Factor>
void Folder::make(LaneTables<T, Factor>& tables) const {
  convert(energies_->sizes, tables.sizes);
  const auto loops = std::make_unique<Loops<T>>();
  convert(energies_->loops, *loops);
  using Key = Keys<int>;
  int codes[8];
  uint8_t bases[8];
  const auto spell = [&](int number, int radix, int length) {
    for (int i = 0; i < length; ++i, number /= radix) codes[i] = bases[i] = static_cast<uint8_t>(number % radix);
  };
  for (int number = 0; number < 1 << 16; ++number) {
    spell(number, 4, 8);
    if (kPairOf[bases[0]][bases[7]] != kUnpairable) {
      // Windows share a row, and each writes only the loops whose inner pair it has.
      InsideRow<T>& row = tables.inside[Key::inside5(codes) + Key::inside3(codes + 7)];
      const Inside<T> terms = loops->inside(bases, bases + 7), before = row.terms;
      const auto pairs = [&](int p, int q) { return kPairOf[bases[p]][bases[q]] != kUnpairable; };
      row.terms = terms;
      row.terms.one_two = (pairs(2, 4) ? terms : before).one_two;
      row.terms.two_one = (pairs(3, 5) ? terms : before).two_one;
      row.terms.two_two = before.two_two;
      if (pairs(3, 4)) (bases[3] % 2 ? row.odd_two_two : row.terms.two_two) = terms.two_two;
    }
    if (number < 1 << 12) tables.small_hairpins[Key::hairpin(codes)] = loops->small_hairpins(bases);
  }
  for (int number = 0; number < 6 * 6 * 6 * 6; ++number) {
    spell(number, 6, 4);
    const int before = codes[0], i = codes[1], j = codes[2], after = codes[3];
    if (i >= kUnknownBase || j >= kUnknownBase || before == kUnknownBase || after == kUnknownBase) continue;
    const Outside<T> terms = loops->outside(bases + 1, bases + 2);
    tables.outside[Key::outside5(codes + 1) + Key::outside3(codes + 2)] = terms;
    ByContext<T>& by = tables.by_context;
    const bool starts = before == kPastTheEnd, ends = after == kPastTheEnd;
    if (kPairOf[i][j] != kUnpairable) {
      const int context = Key::context5(i, before) + Key::context3(j, after);
      by.stem[starts][ends][context] = terms.stem;
      if (!starts && !ends) by.branch[context] = terms.branch, by.mismatch[context] = terms.mismatch;
    }
    if (kPairOf[before][after] != kUnpairable) {
      const int context = Key::context5(before, i) + Key::context3(after, j);
      by.stack[context] = terms.stack, by.hairpin[context] = terms.hairpin, by.multiloop[context] = terms.multiloop;
    }
  }
}

template <class Table>
const Table& Folder::get(Lazy<Table>& lazy) const {
  std::call_once(lazy.made, [&] { make(*new (lazy.memory.reserve(sizeof(Table))) Table()); });
  return *reinterpret_cast<const Table*>(lazy.memory.reserve(sizeof(Table)));
}

void Folder::minimum_energies(const StrandBatch& batch, int64_t* energies, uint8_t* structures) const {
  const int n = batch.length;
  const LoopCosts<Energy>& costs = get(strand_energies_);
  StrandFolder folder(batch, structures);
  // Not inlined, so that the loop over the lanes stays small when only energies are wanted.
  const auto trace = [&](size_t row, const auto& tables, size_t stride) __attribute__((noinline)) {
    Traceback(folder.strand(costs, row), n, tables, stride, structures + row * n).run();
  };
  const auto keep = [&](size_t row, const auto& tables, size_t stride) {
    energies[row] = tables.prefix[n * stride];
    if (structures && energies[row] < 0) trace(row, tables, stride);
    return true;
  };
  const auto alone = [&](size_t row) { keep(row, std::bit_cast<Filled<int>>(folder.fill(costs, row)), 1); };
  const auto accept = [&](size_t row, const Filled<int16_t>& tables, size_t stride) {
    return tables.prefix[n * stride] >= kLowestExactInLanes && keep(row, tables, stride);
  };
  if (fits_lanes(batch))
    return fold_in_lanes(SIMD_PICK(fill_energies), get(lane_energies_), batch, structures, accept, alone);
  for (size_t row = 0; row < batch.count; ++row) alone(row);
}

void Folder::ensemble_energies(const StrandBatch& batch, double* energies) const {
  const int n = batch.length;
  StrandFolder folder(batch, false);
  const auto keep = [&](size_t row, auto total) {
    using std::log;
    energies[row] = 0 - thermal_ * log(total);  // never -0
    return true;
  };
  const auto alone = [&](size_t row) {
    const double total = folder.fill(get(strand_weights_), row).prefix[n];
    if (total < kLargestDoubleTotal)
      keep(row, total);
    else
      keep(row, folder.fill(get(huge_weights_), row).prefix[n]);
  };
  const auto accept = [&](size_t row, const Filled<float>& tables, size_t stride) {
    return tables.prefix[n * stride] < kLargestFloatTotal && keep(row, double{tables.prefix[n * stride]});
  };
  if (fits_lanes(batch)) return fold_in_lanes(SIMD_PICK(fill_weights), get(lane_weights_), batch, false, accept, alone);
  for (size_t row = 0; row < batch.count; ++row) alone(row);
}

}  // namespace foldless::thermo
