// A working set's rows by its offers, as a dense matrix: how each activity answers to each offer. For a flow
// that is the PTDF at the offer's bus.
#pragma once

#include "dispatch/engines/working_set/operating_point.hpp"
#include "linalg/dense_matrix.hpp"

namespace redline::dispatch {

class PtdfMatrix {
 public:
  explicit PtdfMatrix(const OperatingPoint& point) : point_(point), offers_(point.window().offers()) {}

  /// Throws TooLargeError if the matrix would not fit in memory.
  void fill(const WorkingSet& set, linalg::DenseMatrix& matrix);
  /// What that left out: the entries at the present's offers in the rows of every future but the first. They
  /// would spoil the staircase.
  [[nodiscard]] std::span<const Triplet> border() const { return border_; }

 private:
  void index_columns(const WorkingSet& set);
  void fill_row(const WorkingSet& set, int index, double* entries);
  void fill_coupling(const WorkingSet& set, int index, double* entries);
  void fill_flow_after(const WorkingSet& set, const Row& row, double* entries);
  /// Of the term's offers that are in the set.
  template <class Visit>
  void for_each_column(const WorkingSet& set, int stage, const Coupling::Term& term, Visit visit) const;
  template <class ByBus>
  void add_by_bus(const WorkingSet& set, int stage, ByBus by_bus, double* entries) const;

  const OperatingPoint& point_;
  const Offers& offers_;
  std::vector<linalg::ColumnRange> columns_of_;  // by stage
  std::vector<int> column_of_;                   // like the set's sides; stale for an offer that is not in it
  std::vector<int> bus_, two_ended_columns_;
  Vector gain_;
  std::vector<linalg::ColumnRange> ranges_;
  std::vector<Triplet> border_;
};

}  // namespace redline::dispatch
