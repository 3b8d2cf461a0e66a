// Packets to strands and back, as docs/reference/storage-format.md defines it. Its results must never change.
#pragma once

#include <array>
#include <optional>

#include "storage/sequences.hpp"

namespace foldless::storage {

constexpr int kContexts = 64;
constexpr int kWeightBits = 14;
constexpr int kMaxPayloadBytes = 63;
constexpr int kMaxStrandLength = 250;

struct Frame {
  uint32_t key;
  int payload_bytes, index_bits, tag_bits, attempt_bits;
  int carrying;  // the bases, from the start of the strand, that hold the packet
};

struct Packet {
  uint64_t index, attempt;
  std::array<uint8_t, kMaxPayloadBytes + 1> payload;  // zero past the frame's bytes
};

// A packet, and the stretch of a text that gave it.
struct Sighting {
  Packet packet;
  int start;
};

// The edits that turn a text into a strand.
struct Edits {
  int substitutions, insertions, deletions;
  bool adjacent;  // the inserted bases stand together
};

class StrandCode {
 public:
  // `weights` has four for each context, with the sum 2^kWeightBits. Throws if a parameter is out of range.
  StrandCode(const uint16_t* weights, Frame frame);

  const Frame& frame() const { return frame_; }

  // Fills a strand of at least `carrying` bases. False if it would not read back as this packet.
  bool write(const Packet& packet, std::span<uint8_t> strand) const;

  // Appends the packet of each stretch of `carrying` bases whose tag is right.
  void scan(Bases bases, std::vector<Sighting>& found) const;

  // The same for each way to make exactly these edits in the bases, from each start up to `last_start`.
  void search(Bases bases, int last_start, Edits edits, std::vector<Sighting>& found) const;

 private:
  // A base adds at most kWeightBits bits to the coder's number.
  static constexpr int kNumberBytes = kMaxStrandLength * kWeightBits / 8 + 16;
  using Number = std::array<uint8_t, kNumberBytes>;
  // The low end of the interval, as a sum for each byte with no carries made. So reading never changes what it
  // has passed, and can go back to any earlier Cursor.
  using Sums = std::array<uint64_t, kNumberBytes>;
  struct Cursor;
  class Search;

  bool advance(Cursor& cursor, int base, Sums& sums) const;
  bool finish(Cursor cursor, const uint8_t* rest, Sums& sums, Number& message) const;
  std::optional<Packet> unpack(const Number& message) const;
  int surprise(const uint8_t* four_bases) const;
  uint64_t checksum(const Packet& packet) const;
  uint64_t index_mask(uint64_t tag) const;
  void whiten(uint64_t tag, uint64_t index, uint8_t* payload) const;
  bool spell(const Number& message, std::span<uint8_t> strand) const;

  std::array<std::array<uint16_t, 5>, kContexts> below_;  // the weight of the bases before each base
  std::array<int, 4 * kContexts> surprise_;               // about -log2 of each weight, in 1/16 bit
  Frame frame_;
  int message_bits_, most_surprise_;
};

}  // namespace foldless::storage
