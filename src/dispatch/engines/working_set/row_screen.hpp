// Chooses the rows of a working set, and proves that the others are in their flat range.
#pragma once

#include "dispatch/engines/working_set/operating_point.hpp"

namespace redline::dispatch {

class RowScreen {
 public:
  explicit RowScreen(const OperatingPoint& point) : point_(point), window_(point.window()) {}

  /// Drops the rows that no longer exist or have been idle for a while, and adds those that must be there.
  void refresh(const LineTerms& terms, WorkingSet& set, bool rows_are_cheap = false);
  /// Adds rows that the present dispatch takes out of their flat range. False proves that there are none.
  bool add_violated(const LineTerms& terms, WorkingSet& set);
  /// Whether there are any such rows at this stage.
  bool finds_violated(const LineTerms& terms, const WorkingSet& set, int stage);
  /// Joins the spans on both sides of a seam if the dispatch breaks a row across it, and adds those rows.
  bool join_if_broken(WindowSets& sets, int seam);
  /// For one period on the sparse back end, where a row costs far less than another round.
  void add_nearly_violated(WorkingSet& set);

 private:
  struct Violation {
    double size;  // relative to the limit
    Row row;
  };
  bool still_exists(const LineTerms& terms, Row& row) const;
  void add_required(const LineTerms& terms, WorkingSet& set, int stage) const;
  void add_pulled(const LineTerms& terms, WorkingSet& set, int stage) const;
  /// Records the violation, unless the solver already prices that side of the row.
  bool note(const WorkingSet& set, Row row, double value, double low, double high);
  void check_flows(const LineTerms& terms, const WorkingSet& set, int stage);
  void check_couplings(const WorkingSet& set, int stage);
  void check_interfaces(const WorkingSet& set, int stage);
  void check_angles(const WorkingSet& set, int stage);
  bool note_overloads(const WorkingSet& set, LineAt at,
                      std::span<const ContingencyScreen::Overload> overloads);
  void check_security(const WorkingSet& set, int stage);

  const OperatingPoint& point_;
  const Window& window_;
  std::vector<Violation> violations_;
  Vector security_limits_;  // by line
};

}  // namespace redline::dispatch
