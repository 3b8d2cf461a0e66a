// Finds the spellings of a packet that are worth the cost of folding.
#pragma once

#include "storage/strand_code.hpp"

namespace foldless::storage {

constexpr int kMaxOligoLength = 1024;

// A rough measure of a strand's perfect hairpins; strands that score lower fold less often. It only chooses
// which candidates are folded, and proves nothing.
int64_t hairpin_score(Bases strand);

struct Sieve {
  int least_gc, most_gc;
  int64_t most_hairpin_score;  // of the whole oligo; negative for no limit
};

// Raises packet.attempt to the first one, below `end`, whose strand reads back and passes the sieve.
// `strand` is the part of `oligo` between its flanks.
bool next_candidate(const StrandCode& code, const Sieve& sieve, uint64_t end, Packet& packet, std::span<uint8_t> strand,
                    Bases oligo);

}  // namespace foldless::storage
