// Proves that a window has no dispatch (Farkas's lemma).
//
// Take a weight y_i for each row, and let v_i be any value that the row's hard limits allow. If
//
//   min over the offers' bounds and all such v of   sum y_i (v_i - activity_i(x))   >   0,
//
// then no x has v = activity(x). Any weights may be tried, since the test is a proof whatever their source.
// The duals of an infeasible problem grow along such weights as its elastic price rises.
#pragma once

#include "dispatch/engines/working_set/operating_point.hpp"

namespace redline::dispatch {

class FarkasProof {
 public:
  explicit FarkasProof(OperatingPoint& point) : point_(point) {}

  /// Begins a new problem.
  void reset() { earlier_.clear(); }
  /// Tries the rows' duals, and their growth since the last call. Leaves the point with the prices of those.
  bool find(const LineTerms& terms, Span span, const std::vector<Row>& rows);
  /// A line whose own limits exclude each other needs no weights.
  bool find_contradiction(const LineTerms& terms, std::span<const Row> rows);
  /// The limits that the proof rests on.
  [[nodiscard]] std::span<const Limit> conflict() const { return conflict_; }

 private:
  bool holds(const LineTerms& terms, Span span);

  OperatingPoint& point_;
  std::vector<Row> ray_;  // their duals are the weights
  std::vector<Row> earlier_;
  std::vector<Limit> conflict_;
};

}  // namespace redline::dispatch
