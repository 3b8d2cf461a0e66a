// Folds strands of one length under one set of parameters, each by the fastest route that is exact for it.
#pragma once

#include <memory>
#include <mutex>
#include <span>
#include <vector>

#include "thermo/fold_lanes.hpp"
#include "thermo/pages.hpp"
#include "thermo/strand.hpp"

namespace foldless::thermo {

struct StrandBatch {
  const uint8_t* strands;  // count rows of length base codes, which may have kHeld added
  size_t count;
  int length;
  bool in_lanes;  // false takes every strand alone
};

class Folder {
 public:
  // `energies` are the fields of a LoopCosts, and `thermal` is RT in their unit.
  Folder(std::span<const double> energies, double thermal);

  // `structures` is null, or a row of dots for each strand.
  void minimum_energies(const StrandBatch& batch, int64_t* energies, uint8_t* structures) const;
  void ensemble_energies(const StrandBatch& batch, double* energies) const;

 private:
  // Most runs need few of the tables, so each is made when it is first used.
  template <class Table>
  struct Lazy {
    std::once_flag made;
    Pages memory;
  };
  template <class Table>
  const Table& get(Lazy<Table>& lazy) const;
  template <class T>
  T term(double energy) const;
  template <template <class> class Table, class T>
  void convert(const Table<double>& energies, Table<T>& terms) const;
  template <class T>
  void make(LoopCosts<T>& costs) const;
  template <class T, class Factor>
  void make(LaneTables<T, Factor>& tables) const;

  std::unique_ptr<LoopCosts<double>> energies_;
  double thermal_;
  mutable Lazy<LoopCosts<Energy>> strand_energies_;
  mutable Lazy<LoopCosts<double>> strand_weights_;
  mutable Lazy<LoopCosts<HugeWeight>> huge_weights_;
  mutable Lazy<EnergyTables> lane_energies_;
  mutable Lazy<WeightTables> lane_weights_;
};

}  // namespace foldless::thermo
