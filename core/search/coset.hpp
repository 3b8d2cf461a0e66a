// Walks through a coset of an additive code.
#pragma once

#include <span>
#include <vector>

#include "search/packed.hpp"

namespace foldless::search {

struct Coset {
  int length;
  uint64_t offset;
  std::span<const uint64_t> generators;  // word i adds generator j for each bit j of i
};

// The rules that take a few instructions, so that most words need never be unpacked.
struct Sieve {
  int gc_low, gc_high, max_run;
};

struct Sieved {
  std::vector<uint64_t> words;
  uint64_t wrong_gc = 0, long_run = 0;
};

// Words `begin` to `end` - 1, in order.
Sieved sieve_coset(const Coset& coset, uint64_t begin, uint64_t end, Sieve sieve);

// How many words pass the sieve and are in the bitmap `valid`, if one is given. With `pairs`, a word and its
// reverse complement count once, and a word that is its own counts not at all.
uint64_t count_coset(const Coset& coset, Sieve sieve, std::span<const uint8_t> valid, bool pairs);

}  // namespace foldless::search
