// What each loop costs, as an energy in 0.01 kcal/mol or as a Boltzmann factor.
//
// Every pair carries its terminal penalty with it, as in a bulge, so the long loops need no look-up for their inner
// pair. thermo/tables.py takes the penalty out again wherever it does not apply.
#pragma once

#include <cstdint>

namespace foldless::thermo {

constexpr int kMinSpan = 4;  // j - i of the tightest hairpin
constexpr int kLongestLoop = 30;
constexpr int kLongestStrand = 2400;

// Bases are numbered A T C G N, and pairs CG GC GT TG AT TA.
constexpr uint8_t kUnknownBase = 4, kPastTheEnd = 5;
// Added to the code of a base that keeps its place in every loop, but may not pair.
constexpr uint8_t kHeld = 8;
constexpr int kUnpairable = 6;
constexpr uint8_t kPairOf[6][6] = {{6, 4, 6, 6, 6, 6}, {5, 6, 6, 3, 6, 6}, {6, 6, 6, 0, 6, 6},
                                   {6, 2, 1, 6, 6, 6}, {6, 6, 6, 6, 6, 6}, {6, 6, 6, 6, 6, 6}};

// The loops that a pair closes, as far as its bases and the next three on each side settle them.
template <class T>
struct Inside {
  T one_one, one_two, two_one, two_two;  // by the unpaired bases on the 5' side, then on the 3' side
  T bulge5, bulge3;
  T mismatch;  // its share of a longer internal loop
};

// What a pair and its two outer neighbours settle.
template <class T>
struct alignas(alignof(T) > 16 ? alignof(T) : 16) Outside {
  T stem, branch;  // in the exterior loop, and in a multiloop
  T mismatch;
  T stack, hairpin, multiloop;  // for the neighbours as a pair; the hairpin has five bases or more
};

template <class T>
struct SmallHairpins {
  T triloop, tetraloop;
};

// By the outer pair, the inner pair, and the unpaired bases from 5' to 3'.
template <class T>
struct Loops {
  T stack[7][7], bulge5[7][7][5], bulge3[7][7][5];
  T one_one[7][7][5][5], one_two[7][7][5][5][5], two_one[7][7][5][5][5], two_two[7][7][5][5][5][5];
  T triloop[7][5][5][5], tetraloop[7][5][5][5][5];
  T hairpin[7][5][5], inner_mismatch[7][5][5], multiloop[7][5][5];  // by the bases inside the pair
  T outer_mismatch[7][6][6], stem[7][6][6], branch[7][6][6];        // by the bases outside it

  Inside<T> inside(const uint8_t* i, const uint8_t* j) const {
    const int pair = kPairOf[*i][*j];
    const auto inner = [&](int left, int right) { return kPairOf[i[1 + left]][j[-1 - right]]; };
    return {one_one[pair][inner(1, 1)][i[1]][j[-1]],
            one_two[pair][inner(1, 2)][i[1]][j[-2]][j[-1]],
            two_one[pair][inner(2, 1)][i[1]][i[2]][j[-1]],
            two_two[pair][inner(2, 2)][i[1]][i[2]][j[-2]][j[-1]],
            bulge5[pair][inner(1, 0)][i[1]],
            bulge3[pair][inner(0, 1)][j[-1]],
            inner_mismatch[pair][i[1]][j[-1]]};
  }

  Outside<T> outside(const uint8_t* i, const uint8_t* j) const {
    const int pair = kPairOf[*i][*j], outer = kPairOf[i[-1]][j[1]];
    return {stem[pair][i[-1]][j[1]], branch[pair][i[-1]][j[1]], outer_mismatch[pair][i[-1]][j[1]],
            stack[outer][pair],      hairpin[outer][*i][*j],    multiloop[outer][*i][*j]};
  }

  SmallHairpins<T> small_hairpins(const uint8_t* i) const {
    return {triloop[kPairOf[*i][i[4]]][i[1]][i[2]][i[3]], tetraloop[kPairOf[*i][i[5]]][i[1]][i[2]][i[3]][i[4]]};
  }
};

// What does not depend on a loop's bases.
template <class T>
struct Sizes {
  struct {
    T bulge;
    T one_by_n;   // the bulge with one more base on each side
    T internal;   // by the unpaired bases of both sides
    T asymmetry;  // if one side has just two of them
  } loop[kLongestLoop + 1];
  T hairpin[kLongestStrand];
  T multi_base;
  T terminal[5];  // a base's share of what its pair adds to a bulge that it closes
};

// Filled by thermo/tables.py, field by field in this order.
template <class T>
struct LoopCosts {
  Loops<T> loops;
  Sizes<T> sizes;
};

}  // namespace foldless::thermo
