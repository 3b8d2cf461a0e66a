#include "storage/strand_code.hpp"

#include <algorithm>
#include <bit>
#include <stdexcept>

#include "random.hpp"

namespace foldless::storage {
namespace {

constexpr int kWindowBytes = 5;
constexpr uint64_t kFullWidth = uint64_t{1} << 8 * kWindowBytes;
constexpr uint64_t kLeastWidth = kFullWidth >> 8;
constexpr int kFirstContext = 0b01'10'00;  // as if TCA came before the strand
// Strands hold little more information than their message, while foreign reads and the wrong orientation hold far
// more. The reader skips those unread, and so the writer must never make one.
constexpr int kMostSpareBits = 48;
constexpr int kMostSurpriseOfEdit = 16 * kWeightBits;

int surprise_of(unsigned weight) {
  if (weight == 0) return 1 << 14;
  const int doublings = std::bit_width(weight) - 1;
  return 16 * (kWeightBits + 1 - doublings) - static_cast<int>(16 * weight >> doublings) - 1;
}

int next_context(int context, int base) { return (context * 4 + base) & (kContexts - 1); }
uint64_t low_bits(uint64_t value, int bits) { return value & ((uint64_t{1} << bits) - 1); }
uint64_t absorb(uint64_t state, uint64_t value) { return mix64((state ^ value) + 0x9e3779b97f4a7c15ULL); }

uint64_t load(const uint8_t* bytes, int count) {
  uint64_t value = 0;
  for (int i = 0; i < count; ++i) value = value << 8 | bytes[i];
  return value;
}

void store(uint64_t value, uint8_t* bytes, int count) {
  for (int i = count - 1; i >= 0; --i, value >>= 8) bytes[i] = static_cast<uint8_t>(value);
}

}  // namespace

struct StrandCode::Cursor {
  uint64_t width = kFullWidth, low = 0;
  int used = 0, context = kFirstContext, bases = 0;
};

StrandCode::StrandCode(const uint16_t* weights, Frame frame)
    : frame_(frame),
      message_bits_(8 * frame.payload_bytes + frame.index_bits + frame.tag_bits),
      most_surprise_(16 * (message_bits_ + kMostSpareBits)) {
  const auto within = [](int value, int low, int high) { return low <= value && value <= high; };
  if (!within(frame.payload_bytes, 1, kMaxPayloadBytes) || !within(frame.tag_bits, 1, 63) ||
      !within(frame.index_bits, 0, 64 - frame.tag_bits) || !within(frame.attempt_bits, 0, frame.tag_bits) ||
      !within(frame.carrying, 4, kMaxStrandLength))
    throw std::invalid_argument("the frame is out of range");
  if (*std::max_element(weights, weights + surprise_.size()) >> kWeightBits)
    throw std::invalid_argument("a context leaves no choice");
  std::transform(weights, weights + surprise_.size(), surprise_.begin(), surprise_of);
  for (auto& below : below_) {
    int sum = below[0] = 0;
    for (int base = 0; base < 4; ++base) below[base + 1] = static_cast<uint16_t>(sum += *weights++);
    if (sum != 1 << kWeightBits) throw std::invalid_argument("the weights of a context have the wrong sum");
  }
}

uint64_t StrandCode::checksum(const Packet& packet) const {
  uint64_t state = absorb(absorb(frame_.key, 0), packet.index);
  for (int at = 0; at < frame_.payload_bytes; at += 8) state = absorb(state, load(&packet.payload[at], 8));
  return state;
}

uint64_t StrandCode::index_mask(uint64_t tag) const {
  return low_bits(absorb(absorb(frame_.key, 1), tag), frame_.index_bits);
}

void StrandCode::whiten(uint64_t tag, uint64_t index, uint8_t* payload) const {
  const uint64_t seed = absorb(absorb(absorb(frame_.key, 2), tag), index);
  for (int at = 0; at < frame_.payload_bytes; at += 8) {
    uint8_t mask[8];
    store(absorb(seed, at / 8), mask, 8);
    for (int i = 0; i < std::min(8, frame_.payload_bytes - at); ++i) payload[at + i] ^= mask[i];
  }
}

bool StrandCode::write(const Packet& packet, std::span<uint8_t> strand) const {
  const uint64_t tag = low_bits(checksum(packet) + packet.attempt, frame_.tag_bits);
  const uint64_t control = (packet.index ^ index_mask(tag)) << frame_.tag_bits | tag;
  Number message{};
  std::copy_n(packet.payload.begin(), frame_.payload_bytes, message.begin());
  whiten(tag, packet.index, message.data());
  store(control << (64 - frame_.index_bits - frame_.tag_bits), &message[frame_.payload_bytes], 8);
  if (!spell(message, strand)) return false;
  int total = 0;
  for (int at = 0; at + 4 <= frame_.carrying; ++at) total += surprise(&strand[at]);
  return total <= most_surprise_;
}

int StrandCode::surprise(const uint8_t* four_bases) const {
  return surprise_[four_bases[0] << 6 | four_bases[1] << 4 | four_bases[2] << 2 | four_bases[3]];
}

void StrandCode::scan(Bases bases, std::vector<Sighting>& found) const {
  Sums sums;
  Number message;
  int total = 0;
  for (int end = 4; end <= std::ssize(bases); ++end) {
    total += surprise(&bases[end - 4]);
    if (end < frame_.carrying) continue;
    const int start = end - frame_.carrying;
    if (total <= most_surprise_ && finish({}, &bases[start], sums, message))
      if (const auto packet = unpack(message)) found.push_back({*packet, start});
    total -= surprise(&bases[start]);
  }
}

std::optional<Packet> StrandCode::unpack(const Number& message) const {
  const uint64_t control = load(&message[frame_.payload_bytes], 8) >> (64 - frame_.index_bits - frame_.tag_bits);
  const uint64_t tag = low_bits(control, frame_.tag_bits);
  Packet packet{(control >> frame_.tag_bits) ^ index_mask(tag), 0, {}};
  std::copy_n(message.begin(), frame_.payload_bytes, packet.payload.begin());
  whiten(tag, packet.index, packet.payload.data());
  packet.attempt = low_bits(tag - checksum(packet), frame_.tag_bits);
  if (packet.attempt >> frame_.attempt_bits) return std::nullopt;
  return packet;
}

// Arithmetic decoding: the message is a point, and each base is the part of the interval that holds it.
bool StrandCode::spell(const Number& message, std::span<uint8_t> strand) const {
  uint64_t width = kFullWidth, offset = load(message.data(), kWindowBytes);
  int used = kWindowBytes, context = kFirstContext;
  for (int at = 0; at < static_cast<int>(strand.size()); ++at) {
    const auto& below = below_[context];
    const uint64_t unit = width >> kWeightBits;
    if (offset >= unit << kWeightBits) return false;
    const int base = (offset >= unit * below[1]) + (offset >= unit * below[2]) + (offset >= unit * below[3]);
    offset -= unit * below[base];
    width = unit * (below[base + 1] - below[base]);
    for (; width < kLeastWidth; width <<= 8) offset = offset << 8 | message[used++];
    strand[at] = static_cast<uint8_t>(base);
    context = next_context(context, base);
    if (at + 1 == frame_.carrying) {
      // The reader takes the last message in the interval, so the next one must lie outside it.
      const int spare = 8 * used - message_bits_;
      if (spare < 0 || (spare < 64 && (width - 1 - offset) >> spare)) return false;
    }
  }
  return true;
}

inline bool StrandCode::advance(Cursor& cursor, int base, Sums& sums) const {
  const auto& below = below_[cursor.context];
  const uint64_t unit = cursor.width >> kWeightBits, width = unit * (below[base + 1] - below[base]);
  if (width == 0) return false;
  const uint64_t low = cursor.low + unit * below[base];
  sums[cursor.used] = low;
  sums[cursor.used + 1] = 0;
  // No branch, as it would be mispredicted at every few bases.
  const int shift = (std::countl_zero(width) - (64 - 8 * kWindowBytes)) & ~7;
  cursor = {width << shift, low & -uint64_t{shift == 0}, cursor.used + (shift >> 3), next_context(cursor.context, base),
            cursor.bases + 1};
  return true;
}

// Reads the rest of a strand. False if it holds no message.
bool StrandCode::finish(Cursor cursor, const uint8_t* rest, Sums& sums, Number& message) const {
  while (cursor.bases < frame_.carrying)
    if (!advance(cursor, *rest++, sums)) return false;
  const uint64_t width = cursor.width;
  const int used = cursor.used + kWindowBytes;
  uint64_t top = cursor.low + width - 1;
  for (int at = cursor.used; at > 0; top = (top >> 8) + sums[--at])
    message[at + kWindowBytes - 1] = static_cast<uint8_t>(top);
  store(top, message.data(), kWindowBytes);
  if (8 * used < message_bits_) return false;
  std::fill_n(&message[used], 8, 0);
  // What follows the message is how far it lies below the interval's top.
  uint64_t depth = low_bits(message[message_bits_ / 8], 8 - message_bits_ % 8);
  for (int at = message_bits_ / 8 + 1; at < used && depth < width; ++at) depth = depth << 8 | message[at];
  return depth < width;
}

// Goes depth first, so that the bases before an edit are read once for all the edits after them.
class StrandCode::Search {
 public:
  Search(const StrandCode& code, Bases text, int start, std::vector<Sighting>& found)
      : code_(code), end_(text.data() + text.size()), start_(start), found_(found) {}

  // An edit within a run of one base is made at the run's end only. `inserting` forces an insertion first.
  void edit(Cursor cursor, const uint8_t* at, Edits left, bool inserting = false) {
    const auto [substitutions, insertions, deletions, adjacent] = left;
    if (substitutions + insertions + deletions == 0) return test(cursor, at);
    for (; cursor.bases < code_.frame_.carrying; ++at) {
      for (int base = 0; base < 4; ++base) {
        const bool differs = at == end_ || base != *at;
        Cursor next = cursor;
        if (!(differs || inserting) || !code_.advance(next, base, sums_)) continue;
        if (insertions) edit(next, at, {substitutions, insertions - 1, deletions, adjacent}, adjacent);
        if (substitutions && at < end_) edit(next, at + 1, {substitutions - 1, insertions, deletions, adjacent});
      }
      if (inserting || at == end_) return;
      if (deletions && at + 1 < end_ && at[0] != at[1])
        edit(cursor, at + 1, {substitutions, insertions, deletions - 1, adjacent});
      if (!code_.advance(cursor, *at, sums_)) return;
    }
    if (substitutions + insertions == 0) test(cursor, at);
  }

 private:
  void test(const Cursor& cursor, const uint8_t* at) {
    if (end_ - at < code_.frame_.carrying - cursor.bases || !code_.finish(cursor, at, sums_, message_)) return;
    if (const auto packet = code_.unpack(message_)) found_.push_back({*packet, start_});
  }

  const StrandCode& code_;
  const uint8_t* end_;
  int start_;
  std::vector<Sighting>& found_;
  Sums sums_;
  Number message_;
};

void StrandCode::search(Bases bases, int last_start, Edits edits, std::vector<Sighting>& found) const {
  const int span = frame_.carrying - edits.insertions + edits.deletions;
  const int limit = most_surprise_ + kMostSurpriseOfEdit * (edits.substitutions + edits.insertions + edits.deletions);
  for (int start = 0; start <= last_start && start + span <= std::ssize(bases); ++start) {
    int total = 0;
    for (int at = start; at + 4 <= start + span; ++at) total += std::min(surprise(&bases[at]), kMostSurpriseOfEdit);
    if (total > limit) continue;
    Search(*this, bases, start, found).edit({}, &bases[start], edits);
  }
}

}  // namespace foldless::storage
