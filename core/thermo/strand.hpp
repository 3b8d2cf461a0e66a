// The recurrences for one strand, in numbers wide enough for any: for what the lanes cannot take.
#pragma once

#include <algorithm>
#include <cmath>
#include <type_traits>

#include "thermo/recurrences.hpp"

namespace foldless::thermo {

constexpr int kForbidden = 1 << 28;

// A sum is the lower energy, and a product is the energy of both parts together.
struct Energy {
  int value;
  Energy operator+(Energy other) const { return {std::min(value, other.value)}; }
  Energy operator*(Energy other) const { return {value + other.value}; }
  bool operator==(const Energy&) const = default;
};

// A Boltzmann factor past the range of a double: mantissa * kStep ^ steps.
class HugeWeight {
 public:
  HugeWeight(double mantissa = 0, int steps = 0) : mantissa_(mantissa), steps_(steps) {
    if (mantissa > kStep)
      mantissa_ /= kStep, ++steps_;
    else if (mantissa < 1 / kStep)
      mantissa_ *= kStep, steps_ = mantissa > 0 ? steps - 1 : -kForbidden;
  }
  HugeWeight operator*(HugeWeight other) const { return {mantissa_ * other.mantissa_, steps_ + other.steps_}; }
  HugeWeight operator+(HugeWeight other) const {
    static constexpr double scales[] = {1, 1 / kStep, 1 / kStep / kStep, 0};
    const int steps = std::max(steps_, other.steps_);
    const auto scaled = [&](HugeWeight w) { return w.mantissa_ * scales[std::min(steps - w.steps_, 3)]; };
    return {scaled(*this) + scaled(other), steps};
  }
  friend double log(HugeWeight weight) { return std::log(weight.mantissa_) + weight.steps_ * std::log(kStep); }

 private:
  static constexpr double kStep = 0x1p250;
  double mantissa_;
  int steps_;
};

template <class V>
struct OneStrand {
  using Value = V;
  static V zero() { return V{std::is_same_v<V, Energy> ? kForbidden : 0}; }
  static V one() { return V{std::is_same_v<V, Energy> ? 0 : 1}; }

  void prepare(Index, Index) const {}
  V terminal(Index i) const { return sizes.terminal[bases[i]]; }
  V if_paired(Index i, Index j, V value) const {
    return kPairOf[bases[i]][bases[j]] == kUnpairable || (given[i] | given[j]) & kHeld ? zero() : value;
  }
  Inside<V> inside(Index i, Index j) const { return loops.inside(bases + i, bases + j); }
  Outside<V> outside(Index i, Index j) const { return loops.outside(bases + i, bases + j); }
  SmallHairpins<V> small_hairpins(Index i) const { return loops.small_hairpins(bases + i); }

  const Loops<V>& loops;
  const Sizes<V>& sizes;
  const uint8_t* bases;  // with kPastTheEnd before and after them
  const uint8_t* given;  // the same with their kHeld flags
};

}  // namespace foldless::thermo
