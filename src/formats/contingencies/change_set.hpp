// The rows of a MATPOWER change table that have one label. They are applied to the case's columns in turn,
// and the contingency is the difference that is left at the end.
#pragma once

#include <array>
#include <map>
#include <string>
#include <vector>

#include "formats/contingencies/list.hpp"
#include "formats/matpower/table_row.hpp"

namespace redline::io::contingencies {

/// One row.
struct Change {
  enum class How { replace = 1, scale, add };
  const matpower::TableRow& row;
  int column;
  How how;
  double value;

  [[nodiscard]] double applied_to(double old) const {
    return how == How::replace ? value : how == How::scale ? old * value : old + value;
  }
  /// If it is a row for the table of branches.
  [[nodiscard]] bool opens_a_branch() const;
};

class ChangeSet {
 public:
  ChangeSet(std::string label, const matpower::Matrix& branch, List& list)
      : branch_(branch), list_(list), network_(list.network()), draft_(std::move(label)) {}

  // The elements come in rising order.
  void change_buses(const Change& change, const std::vector<int>& buses);
  void change_units(const Change& change, const std::vector<int>& units);
  void change_branches(const Change& change, const std::vector<int>& lines);
  /// As scale_load does: fixed loads, dispatchable ones or both, by a factor or to a total.
  void change_loads(const Change& change, const std::vector<int>& buses);

  /// To be called once.
  const Draft& finished();

 private:
  struct UnitColumns {
    double status = 1;
    double capacity = 1;  ///< as a share of the case's
    bool switched = false;
  };
  struct BranchColumns {
    double reactance = 0, tap = 0, shift = 0, status = 1;
    std::array<double, 3> ratings{};
    bool switched = false;
  };

  void change_demand(const Change& change, int bus);
  void change_capacity(const Change& change, int unit);
  UnitColumns& columns_of_unit(int unit);
  [[nodiscard]] BranchColumns branch_in_case(int line) const;
  void finish_unit(int unit, const UnitColumns& now);
  void finish_branch(int line, const BranchColumns& now);

  const matpower::Matrix& branch_;
  List& list_;
  const Network& network_;
  Draft draft_;
  std::map<int, UnitColumns> units_;
  std::map<int, BranchColumns> branches_;
};

}  // namespace redline::io::contingencies
