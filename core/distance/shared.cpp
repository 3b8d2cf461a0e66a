#include "distance/shared.hpp"

#include <algorithm>
#include <tuple>

#include "random.hpp"

namespace foldless::distance {
namespace {

// A k-mer and its reverse complement have the same hash.
struct Place {
  uint64_t hash;
  uint32_t word, start;
};

std::vector<Place> places_in_part(const OwnedWords& words, int length, uint64_t part, uint64_t parts) {
  constexpr uint64_t kBase = 0x9e3779b97f4a7c15;
  uint64_t power = 1;
  for (int i = 0; i < length; ++i) power *= kBase;
  std::vector<Place> places;
  std::vector<uint64_t> forward;
  for (uint32_t row = 0; row < words.owners.size(); ++row) {
    const uint8_t* word = words.codes.data() + words.offsets[row];
    const int size = int(words.offsets[row + 1] - words.offsets[row]);
    forward.resize(size);
    uint64_t hash = 0;
    for (int i = 0; i < size; ++i)
      forward[i] = hash = hash * kBase + word[i] - (i >= length ? word[i - length] * power : 0);
    hash = 0;
    for (int i = size - 1; i >= 0; --i) {
      hash = hash * kBase + (word[i] ^ 1) - (i + length < size ? (word[i + length] ^ 1) * power : 0);
      if (i + length > size) continue;
      const uint64_t both = mix64(std::min(hash, forward[i + length - 1]) + words.groups[row]);
      if ((both >> 32) * parts >> 32 == part) places.push_back({both, row, uint32_t(i)});
    }
  }
  return places;
}

class Judge {
 public:
  Judge(const OwnedWords& words, int length) : words_(words), length_(length), seen_(words.owners.size()) {}

  // Takes places of one hash. Should different k-mers collide, each is judged in its turn.
  void take(std::span<Place> places) {
    while (!places.empty()) {
      const Place head = places[0];
      const auto alike = [&](const Place& place) {
        return words_.groups[place.word] == words_.groups[head.word] && (same(head, place) || opposite(head, place));
      };
      const size_t count = std::partition(places.begin(), places.end(), alike) - places.begin();
      judge(places.first(count));
      places = places.subspan(count);
    }
  }

  std::vector<SharedKmer> found;

 private:
  Word text(const Place& at) const { return words_.codes.subspan(words_.offsets[at.word] + at.start, length_); }
  int64_t owner(const Place& place) const { return words_.owners[place.word]; }
  bool same(const Place& a, const Place& b) const { return std::ranges::equal(text(a), text(b)); }
  bool opposite(const Place& a, const Place& b) const {
    const Word one = text(a), other = text(b);
    return std::equal(one.begin(), one.end(), other.rbegin(), [](uint8_t x, uint8_t y) { return (x ^ 1) == y; });
  }

  // The places hold one k-mer or its reverse complement.
  void judge(std::span<const Place> places) {
    const Place& head = places[0];
    const auto other = std::ranges::find_if(places, [&](const Place& place) { return owner(place) != owner(head); });
    if (other != places.end()) {
      for (const Place& place : places) note(place, owner(place) == owner(head) ? *other : head);
      return;
    }
    // Two expansions of one word are not held against each other.
    for (size_t i = 0; i < places.size(); ++i)
      for (size_t j = i; j < std::min(i + 2, places.size()); ++j)
        if (places[i].word == places[j].word && opposite(places[i], places[j])) note(places[i], places[j]);
  }

  void note(const Place& place, const Place& partner) {
    if (seen_[place.word]) return;
    seen_[place.word] = true;
    found.push_back({place.word, place.start, partner.word, place.word == partner.word || !same(place, partner)});
  }

  const OwnedWords& words_;
  const int length_;
  std::vector<bool> seen_;
};

}  // namespace

std::vector<SharedKmer> shared_kmers(const OwnedWords& words, int length, uint64_t part, uint64_t parts) {
  std::vector<Place> places = places_in_part(words, length, part, parts);
  std::ranges::sort(places, {}, [](const Place& place) { return std::tuple(place.hash, place.word, place.start); });
  Judge judge(words, length);
  for (size_t begin = 0, end = 0; begin < places.size(); begin = end) {
    while (end < places.size() && places[end].hash == places[begin].hash) ++end;
    // Only a k-mer of even length can be its own reverse complement.
    if (end - begin > 1 || length % 2 == 0) judge.take(std::span(places).subspan(begin, end - begin));
  }
  return std::move(judge.found);
}

}  // namespace foldless::distance
