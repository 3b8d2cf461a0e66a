// K-mers that words share with each other or with reverse complements.
#pragma once

#include <span>
#include <vector>

#include "distance/edit.hpp"

namespace foldless::distance {

struct SharedKmer {
  int64_t word, start;  // a word that holds the k-mer, and where
  int64_t partner;      // a word that shares it
  int64_t reverse;      // 1 if the partner holds its reverse complement
};

// Words of base codes. Those with one owner are expansions of one word.
struct OwnedWords {
  Word codes;
  std::span<const int64_t> offsets, owners, groups;
};

// One entry for each word that shares a k-mer of `length` bases, among the k-mers that hash to this part.
std::vector<SharedKmer> shared_kmers(const OwnedWords& words, int length, uint64_t part, uint64_t parts);

}  // namespace foldless::distance
