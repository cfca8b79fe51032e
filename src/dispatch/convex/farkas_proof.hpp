// Proves that a window has no dispatch (Farkas's lemma).
//
// Take a weight y_i for each row, and let v_i be any value that the row's hard limits allow. If
//
//   min over the offers' bounds and all such v of   sum y_i (v_i - activity_i(x))   >   0,
//
// then no x has v = activity(x). Any weights may be tried, since the test is a proof whatever their source.
// The duals of an infeasible problem grow along such weights as its elastic price rises.
#pragma once

#include <string>

#include "dispatch/convex/shift_factor_form.hpp"

namespace redline::dispatch {

class FarkasProof {
 public:
  FarkasProof(Window& window, ShiftFactorForm& network) : window_(window), network_(network) {}

  /// Begins a new problem.
  void reset() { earlier_.clear(); }
  /// Tries the set's duals, and their growth since the last call. Spoils the window's prices.
  bool find(const WorkingSet& set);
  /// A line whose own limits exclude each other needs no weights.
  bool find_contradiction(const WorkingSet& set);
  /// The limits that the proof rests on, weightiest first.
  [[nodiscard]] std::string describe() const;

 private:
  bool holds();
  [[nodiscard]] std::string describe_row(const Row& row) const;

  Window& window_;
  ShiftFactorForm& network_;
  WorkingSet ray_;  // its rows' duals are the weights
  std::vector<Row> earlier_;
};

}  // namespace redline::dispatch
