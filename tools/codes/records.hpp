// The best code so far for each length, dimension and kind, and the codes that follow from a new one.
#pragma once

#include <cstdio>
#include <map>
#include <tuple>

#include "distance.hpp"

struct Record {
  int distance = 1;
  Rows code;
};
inline Record records[kKinds][kLongest + 1][2 * kLongest + 1];

inline int kind_of(const Rows& code, int n) {
  const auto even = [&](Word row) { return std::popcount(row & gc_bits(n)) % 2 == 0; };
  const auto mirrored = [&](Word row) { return !reduce(code, reversed(row, n)); };
  bool reversible = std::all_of(code.begin(), code.end(), mirrored);
  if (reversible && n % 2) {  // some coset must be its own reverse complement
    Rows reachable = code;
    for (int bit = 0; bit < n - 1; ++bit) insert(reachable, Word{1} << bit | reversed(Word{1} << bit, n));
    reversible = !reduce(reachable, all(n) & kLow);
  }
  return std::all_of(code.begin(), code.end(), even) * kEven + reversible * kReversible;
}

inline Rows shortened(const Rows& code, int n, int p) {
  return dual(mapped(dual(code, n), [&](Word row) { return without_position(row, p); }), n - 1);
}

inline void consider(const Rows& code, int n, int distance);

// If a parity check touches every position, relabelling each position's symbols makes it the GC parity.
inline void consider_even_form(Rows code, int n, int distance, bool reversible) {
  const Rows checks = dual(code, n);
  Word heaviest = 0;
  for (int attempt = 0; attempt < 20000 && weight(heaviest) < n; ++attempt) {
    const Word check = random_member(checks);
    for (Word w : {check, check ^ reversed(check, n)})
      if ((reversible ? w == reversed(w, n) : w == check) && weight(w) > weight(heaviest)) heaviest = w;
  }
  const Word low_only = heaviest & ~(heaviest >> 1) & kLow, both = heaviest & heaviest >> 1 & kLow;
  code = mapped(code, [&](Word w) { return w ^ (w & both) << 1 ^ ((w ^ w >> 1) & low_only) * 3; });
  for (int p = n - 1; p >= 0 && n > 1; --p)
    if (!(heaviest >> 2 * p & 3)) code = shortened(code, n--, p);
  consider(code, n, distance);
}

inline void consider(const Rows& code, int n, int distance) {
  const int bits = static_cast<int>(code.size());
  if (n < 4 || n > kLongest || !bits || distance < 2 || !provable(n, bits, distance)) return;
  const int kind = kind_of(code, n);
  bool better = false;
  for (int wanted = 0; wanted < kKinds; ++wanted)
    if ((kind & wanted) == wanted && records[wanted][n][bits].distance < distance)
      records[wanted][n][bits] = {distance, code}, better = true;
  if (!better) return;
  if (!(kind & kEven)) {
    consider_even_form(code, n, distance, kind & kReversible);
    Rows checks = dual(code, n);
    insert(checks, gc_bits(n));
    consider(dual(checks, n), n, distance);
  }
  consider(shortened(code, n, n / 2), n - 1, distance);
  consider(shortened(shortened(code, n, n - 1), n - 1, 0), n - 2, distance);
  consider(mapped(code, [&](Word w) { return without_position(w, n / 2); }), n - 1, distance - 1);
  consider(Rows(code.begin(), code.end() - 1), n, distance);
  consider(code, n + 1, distance);
}

// Codes that foldless gets by shortening a printed one are left out.
inline void print_records() {
  std::map<std::tuple<int, int, int>, Rows> printed;
  std::puts("# Made by `make codes`. Length, distance, then the parity checks of an additive code in hex.");
  for (int kind = kKinds - 1; kind >= 0; --kind)
    for (int n = kLongest; n >= 4; --n)
      for (int bits = 2 * n - 1, above = 1; bits > 0; --bits) {
        const auto& [distance, code] = records[kind][n][bits];
        if (distance <= above) continue;
        above = distance;
        const bool known = std::any_of(printed.begin(), printed.end(), [&](const auto& entry) {
          const auto [its_kind, its_n, its_distance] = entry.first;
          return (its_kind & kind) == kind && its_n >= n && its_distance >= distance &&
                 static_cast<int>(entry.second.size()) <= 2 * n - bits &&
                 !(kind & kReversible && n % 2 && its_n % 2 == 0);
        });
        if (known) continue;
        std::printf("%d %d", n, distance);
        for (Word check : printed[{kind, n, distance}] = dual(code, n))
          std::printf(" %llx", static_cast<unsigned long long>(check));
        std::puts("");
      }
}
