// Searches for good additive codes over GF(4) and prints src/foldless/search/codes.txt. Run `make codes`.
//
// Random codes are poor, but random codes with a symmetry are often the best known: their light words come
// in orbits, so there are fewer chances to have one. The tests prove every printed code again.
#include <cstdlib>

#include "orbits.hpp"
#include "quasi_cyclic.hpp"

int main(int argc, char** argv) {
  const long rounds = argc > 1 ? std::atol(argv[1]) : 1;
  for (long round = 0; round < rounds; ++round) {
    // Short codes are the cheapest to try, and the most used.
    for (auto [tries, shortest, longest] : {std::array{200, 4, kLongest}, {150, 4, 24}, {900, 10, 14}})
      while (tries--) try_quasi_cyclic(shortest + static_cast<int>(rng.below(longest - shortest + 1)));
    try_orbits<4, 4>(), try_orbits<5, 4>(), try_orbits<5, 5>();
    try_orbits<6, 5>(), try_orbits<6, 5>(), try_orbits<6, 6>();
    if (round % 8 == 0) try_orbits<7, 5>(), try_orbits<7, 6>();
  }
  print_records();
}
