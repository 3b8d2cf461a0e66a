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
    for (int i = 0; i < 400; ++i) try_quasi_cyclic(4 + static_cast<int>(rng.below(i % 2 ? kLongest - 3 : 21)));
    for (auto [checks, distance] : {std::pair{4, 4}, {5, 4}, {5, 5}, {6, 5}, {6, 6}})
      try_orbits(checks, distance);
    if (round % 4 == 0) try_orbits(7, 5 + static_cast<int>(rng.below(2)));
  }
  print_records();
}
