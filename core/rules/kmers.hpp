// Sets of short k-mers of DNA, in which a k-mer and its reverse complement are one.
#pragma once

#include <cstdint>
#include <span>

namespace foldless::rules {

// No k-mer has this number: it would be a run of G, whose complement is smaller.
constexpr uint64_t kNoKmer = ~uint64_t{0};

// For each base, the k-mer of `size` (up to 32) that ends there. One that holds an N is kNoKmer.
void number_kmers(std::span<const uint8_t> bases, int size, uint64_t* numbers);

// A table has a power of two of cells. With a bit for each possible k-mer it is exact; a smaller one is a Bloom
// filter, which may also hold k-mers that were never added.
void add_kmers(std::span<uint64_t> table, int size, std::span<const uint64_t> numbers);
void find_kmers(std::span<const uint64_t> table, int size, std::span<const uint64_t> numbers, uint8_t* found);

}  // namespace foldless::rules
