// A store's columns and rows in a linear programme. In each hour, with charge c, discharge d and energy e,
//
//   e = (1 - standing loss) e before + charge efficiency c - d / discharge efficiency + the inflow taken
//   c / charge limit + d / discharge limit <= 1
//   d - c + upward reserve   <= discharge limit,   duration x reserve / discharge efficiency <= e - the least
//   c - d + downward reserve <= charge limit,      duration x reserve x charge efficiency    <= the most - e.
#pragma once

#include "commitment/problem.hpp"
#include "commitment/simplex/dual_simplex.hpp"

namespace redline::commitment {

class StoreProgram {
 public:
  struct Columns {
    int charge = 0;
    int discharge = 0;
    int energy = 0;
    int first_offer = 0;  ///< the others follow it
    int energy_row = 0;
  };

  StoreProgram(const Storage& storage, DualSimplex& program);

  [[nodiscard]] const Storage& storage() const { return *storage_; }
  [[nodiscard]] const Columns& columns(int hour) const { return hours_[hour]; }
  /// Makes the store a price taker in an hour.
  void face(int hour, double lmp, std::span<const double> prices, DualSimplex& program) const;
  /// Adds what it does in the programme's solution.
  void deliver(int hour, const DualSimplex& program, Supply& supply) const;

 private:
  void add_hour(int hour, double least_energy, DualSimplex& program);
  void add_reserve_rows(bool up, double least_energy, DualSimplex& program) const;

  const Storage* storage_;
  std::vector<Columns> hours_;
  int unfilled_ = 0;  // the column of what the store lacks at the end
};

}  // namespace redline::commitment
