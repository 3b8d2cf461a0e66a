// How much better or worse each single edit of a draft would explain a set of reads.
#pragma once

#include <cstdint>

#include "dispatch.hpp"

namespace foldless::storage {

constexpr int kMostReads = 32;  // a multiple of every path's lanes
constexpr int kBand = 21;
constexpr int kNoBase = 4;
constexpr int kScorePerNat = 8;

// The edits at one place: the base becomes 0 to 3, base 0 to 3 is put before it, or it is deleted.
constexpr int kInsert = 4, kDelete = 8, kEditKinds = 9;

struct EditProblem {
  const uint8_t* draft;
  int length;
  // length + kBand rows of kMostReads. Row i + kBand / 2 holds each read's base at about place i of the draft.
  const int16_t* reads;
  int read_count;
  // Room for 2 * (length + 1) * kBand * kMostReads values, aligned to 64 bytes.
  int16_t* workspace;
  // (length + 1) * kEditKinds zeros, which become changes in the negative log-likelihood.
  int32_t* changes;
};

SIMD_DECLARE(void score_edits(const EditProblem& problem))

}  // namespace foldless::storage
