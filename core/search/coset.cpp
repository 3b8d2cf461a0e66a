#include "search/coset.hpp"

namespace foldless::search {
namespace {

template <class Visit>
void walk(const Coset& coset, uint64_t begin, uint64_t end, Visit visit) {
  uint64_t word = coset.offset, carries[65] = {}, sum = 0;
  for (size_t j = 0; j < coset.generators.size(); ++j) {
    if (begin >> j & 1) word ^= coset.generators[j];
    carries[j] = sum ^= coset.generators[j];
  }
  for (uint64_t i = begin; i < end; word ^= carries[std::countr_one(i++)]) visit(word);
}

// An int, to be combined without branches: they could not be predicted.
int gc_fits(uint64_t word, Sieve sieve) {
  const int gc = gc_count(word);
  return (gc >= sieve.gc_low) & (gc <= sieve.gc_high);
}

}  // namespace

Sieved sieve_coset(const Coset& coset, uint64_t begin, uint64_t end, Sieve sieve) {
  Sieved result;
  result.words.resize(end - begin + 1);
  size_t kept = 0;
  walk(coset, begin, end, [&](uint64_t word) {
    result.words[kept] = word;
    kept += gc_fits(word, sieve);
  });
  result.wrong_gc = end - begin - kept;
  result.words.resize(kept);
  result.long_run =
      std::erase_if(result.words, [&](uint64_t word) { return has_longer_run(word, coset.length, sieve.max_run); });
  return result;
}

uint64_t count_coset(const Coset& coset, Sieve sieve, std::span<const uint8_t> valid, bool pairs) {
  const auto passes = [&](uint64_t word) -> int {
    if (!valid.empty()) return valid[word / 8] >> word % 8 & 1;
    return gc_fits(word, sieve) & !has_longer_run(word, coset.length, sieve.max_run);
  };
  uint64_t count = 0;
  walk(coset, 0, uint64_t{1} << coset.generators.size(), [&](uint64_t word) {
    if (!pairs)
      count += passes(word);
    else if (const uint64_t other = reverse_complement(word, coset.length); word < other)
      count += passes(word) | passes(other);
  });
  return count;
}

}  // namespace foldless::search
