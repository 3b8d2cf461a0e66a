#include "rules/extension.hpp"

#include "lanes.hpp"

namespace foldless::rules::SIMD_PATH {
namespace {

using namespace foldless::SIMD_PATH;
constexpr int16_t kNone = -10000;

Lanes max(Lanes a, Lanes b) { return a > b ? a : b; }

// For each letter, its score with each place of these templates, counted from their 3' ends.
void fill_profile(Oligos templates, size_t first, int lanes, const int16_t* pairs, int width, Lanes* profile) {
  for (int i = 0; i < kLetters * width; ++i) profile[i] = splat(kNone);
  for (int lane = 0; lane < lanes; ++lane) {
    const int64_t begin = templates.offsets[first + lane], end = templates.offsets[first + lane + 1];
    for (int place = 0; place < end - begin; ++place)
      for (int letter = 0; letter < kLetters; ++letter)
        profile[letter * width + place][lane] = pairs[letter * kLetters + templates.letters[end - 1 - place]];
  }
}

}  // namespace

void score_extensions(Oligos primers, Oligos templates, const Scoring& scoring, int longest, void* scratch,
                      int16_t* scores) {
  // A stretch of pairs lies on one diagonal: the primer's overhang plus the template's place.
  const int diagonal_count = longest - 1 + scoring.most_trimmed, width = diagonal_count + 1;
  const int reach = scoring.reach < diagonal_count ? scoring.reach : diagonal_count;
  Lanes *profile = static_cast<Lanes*>(scratch), *starts = profile + kLetters * width, *diagonals = starts + width;
  for (int place = 0; place < width; ++place) starts[place] = splat(-scoring.overhangs[place]);
  for (size_t first = 0; first < templates.count; first += kLanes) {
    const int lanes = templates.count - first < kLanes ? templates.count - first : kLanes;
    fill_profile(templates, first, lanes, scoring.pairs, width, profile);
    for (size_t row = 0; row < primers.count; ++row) {
      const int64_t end = primers.offsets[row + 1], length = end - primers.offsets[row];
      for (int i = 0; i < diagonal_count; ++i) diagonals[i] = splat(kNone);
      Lanes best{};
      for (int overhang = (length < reach ? length : reach) - 1; overhang >= 0; --overhang) {
        const Lanes* pairs = profile + primers.letters[end - 1 - overhang] * width;
        Lanes* stretches = diagonals + overhang;
        for (int place = 0; place < diagonal_count - overhang; ++place)
          stretches[place] = max(stretches[place], starts[place]) + pairs[place];
        if (overhang > scoring.most_trimmed) continue;
        // The last pair is a true one, and has a base after it to copy.
        Lanes found{};
        for (int place = 0; place < longest - 1; ++place)
          found = max(found, stretches[place] & (pairs[place] > splat(scoring.mismatch)) & (pairs[place + 1] > kNone));
        best = max(best, found - scoring.overhangs[overhang]);
      }
      __builtin_memcpy(scores + row * templates.count + first, &best, lanes * sizeof(int16_t));
    }
  }
}

}  // namespace foldless::rules::SIMD_PATH
