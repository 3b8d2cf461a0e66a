#include "thermo/fold_lanes.hpp"

#include "thermo/transpose.hpp"

namespace foldless::thermo::SIMD_PATH {
namespace {

using namespace foldless::SIMD_PATH;

using Shorts = uint16_t __attribute__((vector_size(SIMD_BYTES)));
using Ints = uint32_t __attribute__((vector_size(SIMD_BYTES)));
using Floats = float __attribute__((vector_size(SIMD_BYTES)));

struct Energies {
  using Tables = EnergyTables;
  using Bits = Shorts;
  using Key = uint16_t;
  static Energies zero() { return {Shorts{} + kLaneInfinity}; }
  static Energies one() { return {Shorts{}}; }
  static Energies spread(Twice energy) { return {(Shorts)(Ints{} + __builtin_bit_cast(uint32_t, energy))}; }
  Energies operator+(Energies other) const { return {(Shorts)min((Lanes)bits, (Lanes)other.bits)}; }
  // Unsigned, to wrap where a signed sum would be undefined. Saturating would compete with min for one port.
  Energies operator*(Energies other) const { return {bits + other.bits}; }
  Energies operator*(Twice energy) const { return *this * spread(energy); }
  Bits bits;
};

// Only sums and products, in one order and never fused, so every path gives the same bits.
struct Weights {
  using Tables = WeightTables;
  using Bits = Ints;
  using Key = uint32_t;
  static Weights zero() { return {Ints{}}; }
  static Weights one() { return spread(1); }
  static Weights spread(float weight) { return {Ints{} + __builtin_bit_cast(uint32_t, weight)}; }
  Weights operator+(Weights other) const { return {(Ints)((Floats)bits + (Floats)other.bits)}; }
  Weights operator*(Weights other) const { return {(Ints)((Floats)bits * (Floats)other.bits)}; }
  Weights operator*(float weight) const { return *this * spread(weight); }
  Bits bits;
};

#if SIMD_BYTES == 64
inline Energies permuted(const int16_t (&table)[kContexts], Shorts contexts) {
  const __m512i *parts = reinterpret_cast<const __m512i*>(table), at = (__m512i)contexts;
  const __mmask32 last = _mm512_test_epi16_mask(at, _mm512_set1_epi16(64));
  return {(Shorts)_mm512_mask_permutexvar_epi16(_mm512_permutex2var_epi16(parts[0], at, parts[1]), last, at, parts[2])};
}

// Each permute swaps the contexts in its third of the table for their entries.
inline Weights permuted(const float (&table)[kContexts], Ints contexts) {
  const __m512i* parts = reinterpret_cast<const __m512i*>(table);
  __m512i found = (__m512i)contexts;
#pragma GCC unroll 3
  for (int third = 0; third < 3; ++third) {
    const __mmask16 lanes = _mm512_cmpeq_epi32_mask((__m512i)(contexts >> 5), _mm512_set1_epi32(third));
    found = _mm512_mask2_permutex2var_epi32(parts[2 * third], found, lanes, parts[2 * third + 1]);
  }
  return {(Ints)found};
}
#endif

template <class V>
class LaneStrands {
  using Bits = typename V::Bits;
  using Key = typename V::Key;
  using Tables = typename V::Tables;

 public:
  using Value = V;
  static V zero() { return V::zero(); }
  static V one() { return V::one(); }

  LaneStrands(const Tables& tables, int length, Scratch& scratch)
      : sizes(tables.sizes),
        tables_(tables),
        n_(length),
        text_(scratch.take<uint8_t>(kCount * n_ + 16)),
        bases_(scratch.take<Bits>(n_ + 2 * kMargin + 16)),
        places_(scratch.take<Place>(n_)),
        prepared_(scratch.take<CellKeys>(kStrip)) {}

  void load(const LaneBatch& batch) const {
    __builtin_memcpy(text_, batch.strands, batch.count * n_);
    __builtin_memset(text_ + batch.count * n_, 0, (kCount - batch.count) * n_ + 16);
    Bits* bases = bases_ + kMargin;
    for (int first = 0; first < n_; first += 16) {
      const auto columns = transposed<Bits>([&](int lane) { return text_ + lane * n_ + first; });
#pragma GCC unroll 16
      for (unsigned i = 0; i < 16; ++i) bases[first + i] = columns.at[i / sizeof(Key)] >> (i % sizeof(Key) * 8);
    }
    for (int i = 0; i < n_; ++i) places_[i].base = bases[i] & kHeld, bases[i] &= 3;
    for (int i = 0; i < kMargin; ++i) bases[-1 - i] = bases[n_ + i] = Bits{} + kPastTheEnd;
    for (int i = 0; i < n_; ++i) describe(bases + i, places_[i]);
  }

  // Keys are stored a row of cells ahead, as reading the lanes of a vector that was only just stored would stall.
  void prepare(Index i, Index j) const {
    // Lanes with no pair all read one row, which stays in the cache.
    keys(j).inside = (places_[i].base & places_[j].partners) != 0 ? places_[i].inside5 + places_[j].inside3 : Bits{};
    if (SIMD_BYTES < 64) keys(j).outside = places_[i].outside5 + places_[j].outside3;
  }

  V terminal(Index i) const { return places_[i].terminal; }
  V if_paired(Index, Index j, V value) const { return {keys(j).inside != 0 ? value.bits : zero().bits}; }

  [[gnu::always_inline]] Inside<V> inside(Index i, Index j) const {
    auto [terms, odd_two_two] = look_up<InsideRow>(tables_.inside, keys(j).inside);
    terms.two_two = {(bases_[kMargin + i + 3] & 1) != 0 ? odd_two_two.bits : terms.two_two.bits};
    return terms;
  }

  [[gnu::always_inline]] Outside<V> outside([[maybe_unused]] Index i, Index j) const {
#if SIMD_BYTES == 64
    const auto& by = tables_.by_context;
    const Bits own = places_[i].outside5 + places_[j].outside3, outer = places_[i].outer5 + places_[j].outer3;
    return {permuted(by.stem[i == 0][j == n_ - 1], own),
            permuted(by.branch, own),
            permuted(by.mismatch, own),
            permuted(by.stack, outer),
            permuted(by.hairpin, outer),
            permuted(by.multiloop, outer)};
#else
    return look_up<Outside>(tables_.outside, keys(j).outside);
#endif
  }

  [[gnu::always_inline]] SmallHairpins<V> small_hairpins(Index i) const {
    return look_up<SmallHairpins>(tables_.small_hairpins, places_[i].hairpin);
  }

  const decltype(Tables::sizes)& sizes;

 private:
  static constexpr int kCount = SIMD_BYTES / sizeof(Key), kMargin = 5;
  // An address can scale a key by at most 8, so the keys of longer rows count steps of 8 bytes.
  template <class Row>
  static constexpr Key kSteps = (sizeof(Row) + 7) / 8;

  // What a position adds to the cells that start or end at it.
  struct Place {
    Bits base, partners;  // sets of bases
    V terminal;
    Bits hairpin, inside5, inside3, outside5, outside3;
#if SIMD_BYTES == 64
    Bits outer5, outer3;
#endif
  };

  struct CellKeys {
    Bits inside, outside;
  };

  // `place.base` comes in as the base's kHeld flag.
  void describe(const Bits* base, Place& place) const {
    using K = Keys<Bits>;
    const auto by_base = [&](Bits a, Bits t, Bits c, Bits g) {
      return *base == 0 ? a : *base == 1 ? t : *base == 2 ? c : g;
    };
    const auto terminal = [&](int code) { return V::spread(sizes.terminal[code]).bits; };
    const Bits a = Bits{} + 1, t = a << 1, c = a << 2, g = a << 3;
    const Bits free = (Bits)(place.base == 0);
    place.base = by_base(a, t, c, g) & free, place.partners = by_base(t, a | g, g, t | c) & free;
    place.terminal = {by_base(terminal(0), terminal(1), terminal(2), terminal(3))};
    place.hairpin = K::hairpin(base);
    place.inside5 = K::inside5(base) * kSteps<InsideRow<Key>>;
    place.inside3 = K::inside3(base) * kSteps<InsideRow<Key>>;
#if SIMD_BYTES == 64
    place.outside5 = K::context5(*base, base[-1]), place.outside3 = K::context3(*base, base[1]);
    place.outer5 = K::context5(base[-1] & 3, *base), place.outer3 = K::context3(base[1] & 3, *base);
#else
    place.outside5 = K::outside5(base) * kSteps<Outside<Key>>;
    place.outside3 = K::outside3(base) * kSteps<Outside<Key>>;
#endif
  }

  CellKeys& keys(Index j) const { return prepared_[j & (kStrip - 1)]; }

  template <template <class> class Row, class T>
  [[gnu::always_inline]] static Row<V> look_up(const Row<T>* table, const Bits& keys) {
    const Key* lanes = reinterpret_cast<const Key*>(&keys);
    const auto columns = transposed<Bits, (sizeof(Row<T>) + 15) / 16>([&](int lane) {
      return reinterpret_cast<const char*>(table) + lanes[lane] * (sizeof(Row<T>) / kSteps<Row<T>>);
    });
    Row<V> found;
#pragma GCC unroll 8
    for (size_t i = 0; i < sizeof(found) / sizeof(V); ++i) reinterpret_cast<V*>(&found)[i] = {columns.at[i]};
    return found;
  }

  const Tables& tables_;
  const Index n_;
  uint8_t* const text_;
  Bits* const bases_;
  Place* const places_;
  CellKeys* const prepared_;
};

template <class T, class V>
Filled<T> fill(const typename V::Tables& tables, const LaneBatch& batch, Scratch& scratch) {
  const LaneStrands<V> strands(tables, batch.length, scratch);
  const Recurrences recurrences(strands, batch.length, batch.traced, scratch);
  if (!scratch.block) return {};
  strands.load(batch);
  return __builtin_bit_cast(Filled<T>, recurrences.fill());
}

}  // namespace

int vector_bytes() { return SIMD_BYTES; }

Filled<int16_t> fill_energies(const EnergyTables& tables, const LaneBatch& batch, Scratch& scratch) {
  return fill<int16_t, Energies>(tables, batch, scratch);
}

Filled<float> fill_weights(const WeightTables& tables, const LaneBatch& batch, Scratch& scratch) {
  return fill<float, Weights>(tables, batch, scratch);
}

}  // namespace foldless::thermo::SIMD_PATH
