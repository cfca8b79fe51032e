// Flows after any contingency, from the PTDFs of the intact grid. They generalise LODFs:
//
//   flow_l after = own flow_l + the sum over the contingency's sources of  factor(l, source)
//   quantity(source).
//
// A Disturbance gives injections into the grid that is left. The intact grid carries those in the same way if
// each cut line k also gets a transfer t_k between its ends, just as large as what then flows on it:
//
//   t = PTDF_cut injections + T t,      T(k, j) the share of a transfer across j that takes k.
//
// A line whose reactance is multiplied by m is cut in part: its row of that is multiplied by 1 - 1 / m, and
// its `own` is 1 / m. No transfer can stand in for a tie, so one that is lost takes a power flow without it.
#pragma once

#include <memory>

#include "grid/dc/disturbance.hpp"
#include "grid/dc/shift_factors.hpp"

namespace redline {

class ContingencyFactors {
 public:
  /// For the elements that are in service `now`. All but that must outlive it.
  ContingencyFactors(const Network& network, bool use_voltages, const PowerFlow& flow,
                     ShiftFactors& shift_factors, const Conditions& now);

  /// Returns its *case*, counted from 0; or -1 if the flows after it are not defined.
  int add(const Contingency& contingency);

  [[nodiscard]] int size() const { return static_cast<int>(cases_.size()); }
  [[nodiscard]] const Contingency& contingency(int c) const { return *cases_[c].contingency; }
  [[nodiscard]] const Disturbance& disturbance(int c) const { return cases_[c].disturbance; }
  [[nodiscard]] bool watches(int line, int c) const {
    return status_.line_on[line] != 0 && !std::ranges::binary_search(disturbance(c).unwatched, line);
  }
  [[nodiscard]] double own(int line, int c) const;
  /// By source; valid until the next call.
  std::span<const double> factors(int line, int c);
  /// By line, but for `own`: the factors of one source.
  void factors_of_source(int c, int source, Vector& by_line);

 private:
  /// The grid whose PTDFs a case uses, and those of the line that was last asked for.
  struct Host {
    const PowerFlow& flow;
    ShiftFactors& shift_factors;
    int line = -1;
    std::vector<double> by_island;  // the line's PTDF at each island's point
    Vector loop_flows;              // of the phase shifters alone
  };
  struct GridWithoutTies {
    GridWithoutTies(const Network& network, std::span<const std::uint8_t> line_on, bool use_voltages)
        : flow(network, line_on, use_voltages) {}
    PowerFlow flow;
    ShiftFactors shift_factors{flow, 0};
    Host host{flow, shift_factors};
  };
  struct Case {
    const Contingency* contingency;
    Disturbance disturbance;  // with the transfers among its injections
    std::unique_ptr<GridWithoutTies> own_grid;
  };

  Host& host_of(const Case& each) { return each.own_grid ? each.own_grid->host : intact_; }
  bool add_transfers(Case& each);
  /// Leaves in factors_ what each source's injections put on the line in the host.
  void find_responses(const Case& each, int line);

  const Network& network_;
  bool use_voltages_;
  Conditions status_;
  Host intact_;
  Pickers pickers_;
  std::vector<Case> cases_;
  std::vector<double> factors_;
  Vector by_bus_;
};

}  // namespace redline
