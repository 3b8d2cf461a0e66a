#include "storage/candidates.hpp"

#include <algorithm>
#include <bit>

namespace foldless::storage {
namespace {

// Gains and costs are in 0.1 kcal/mol. Stacks are rounded from SantaLucia (1998), by 5' then 3' base.
constexpr int kStackGain[4][4] = {{10, 9, 14, 13}, {6, 10, 13, 14}, {14, 13, 18, 22}, {13, 14, 22, 18}};
constexpr int kStrongEndGain = 3;
constexpr int kLeastLoop = 3;
constexpr int kSeed = 3;

int loop_cost(int size) {
  if (size <= 5) return size == kLeastLoop ? 41 : 34;
  const int doublings = std::bit_width(static_cast<unsigned>(size)) - 1;
  return 10 + 7 * doublings + (7 * size >> doublings) + (size < 8 ? 4 : 0);
}

// Doubles with every 0.4 kcal/mol, like a Boltzmann weight, so that several weak stems add up.
int64_t weight(int gain) {
  const int level = std::clamp(gain + 40, 0, 160);
  return int64_t{4 + level % 4} << level / 4;
}

}  // namespace

int64_t hairpin_score(Bases strand) {
  const int length = static_cast<int>(strand.size());
  const auto pairs = [&](int i, int j) { return (strand[i] ^ strand[j]) == 1; };
  // For each triplet, a chain of the places where it ends.
  std::array<int16_t, 64> latest;
  std::array<int16_t, kMaxOligoLength> earlier;
  latest.fill(-1);
  int64_t score = 0;
  for (int j = kSeed + kLeastLoop; j + kSeed <= length; ++j) {
    const int newest = j - kLeastLoop - 1;
    int16_t& chain = latest[strand[newest - 2] << 4 | strand[newest - 1] << 2 | strand[newest]];
    earlier[newest] = chain;
    chain = static_cast<int16_t>(newest);
    for (int i = latest[(strand[j + 2] << 4 | strand[j + 1] << 2 | strand[j]) ^ 0b010101]; i >= 0; i = earlier[i]) {
      if (j - i - 3 >= kLeastLoop && pairs(i + 1, j - 1)) continue;  // counted from its innermost pair
      int gain = -loop_cost(j - i - 1), step = 1;
      for (; step <= i && j + step < length && pairs(i - step, j + step); ++step)
        gain += kStackGain[strand[j + step - 1]][strand[j + step]];
      score += weight(gain + kStrongEndGain * ((strand[j] >> 1) + (strand[j + step - 1] >> 1)));
    }
  }
  return score;
}

bool next_candidate(const StrandCode& code, const Sieve& sieve, uint64_t end, Packet& packet, std::span<uint8_t> strand,
                    Bases oligo) {
  for (; packet.attempt < end; ++packet.attempt) {
    if (!code.write(packet, strand)) continue;
    int gc = 0;
    for (const uint8_t base : strand) gc += base >> 1;
    if (gc < sieve.least_gc || gc > sieve.most_gc) continue;
    if (sieve.most_hairpin_score < 0 || hairpin_score(oligo) <= sieve.most_hairpin_score) return true;
  }
  return false;
}

}  // namespace foldless::storage
