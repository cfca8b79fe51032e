// The whole window at the present offers and duals. One solve with the susceptance matrix gives all of a
// period's flows, and another all its LMPs; each is skipped if its right-hand side has not changed.
#pragma once

#include "dispatch/engines/working_set/window_sets.hpp"
#include "model/formulations/dc_angles.hpp"

namespace redline::dispatch {

class OperatingPoint {
 public:
  OperatingPoint(const Window& window, const DcAngles& dc) : window_(window), dc_(dc) {}

  /// Makes room for the window as it is now loaded.
  void fit_window();
  /// Flows, angles, imbalances and costs, from x.
  void run_power_flows(Span span);
  /// Prices and reduced costs, from the rows' duals.
  void compute_prices(Span span, std::span<const Row> rows) { compute(span, rows, false); }
  /// Both, which is faster than one after the other.
  void compute_prices_and_flows(Span span, std::span<const Row> rows) { compute(span, rows, true); }

  /// From now on the present's reduced costs count what its offers are worth to the futures, by these rows.
  void price_recourse(std::span<const Limit> rows);
  [[nodiscard]] double worth_to_futures(int stage, int offer) const {
    return stage == 0 && has_recourse_ ? worth_[offer] : 0;
  }

  [[nodiscard]] double activity(const Row& row) const;
  [[nodiscard]] double coupling_activity(int stage, int coupling) const;
  /// The operating cost, with each stage weighed by its probability.
  [[nodiscard]] double cost(Span span) const;
  [[nodiscard]] const Vector& angles(int stage) const { return stages_[stage].angle; }
  /// By island: what its injections add up to.
  [[nodiscard]] const Vector& imbalances(int stage) const { return stages_[stage].imbalance; }
  PeriodSolution& operator[](int stage) { return solution_.periods[stage]; }
  const PeriodSolution& operator[](int stage) const { return solution_.periods[stage]; }

  /// The point as the optimum that the sets hold.
  const WindowSolution& as_solution(const WindowSets& sets);

  [[nodiscard]] const Window& window() const { return window_; }
  [[nodiscard]] DcNetwork& network(int stage) const { return dc_.network(stage); }
  [[nodiscard]] DcSecurity* security(int stage) const { return dc_.security(stage); }
  /// Of a row that is beyond LODFs.
  [[nodiscard]] const FlowAfter& flow_after(const Limit& row) const {
    return security(row.stage)->flow_after(window_.offers(), row.element, row.lost);
  }

 private:
  using Duals = std::vector<std::pair<decltype(Limit{}.key()), double>>;
  struct Stage {
    Vector angle, imbalance;
    // What the flows and the prices were computed from.
    std::int64_t network_serial = -1, cases_serial = -1;
    Vector injection;
    Duals duals;
  };
  void add_up_offers(int stage);
  bool take_injections(int stage);
  bool take_duals(int stage, std::span<const Row> rows);
  void compute(Span span, std::span<const Row> rows, bool with_flows);
  void solve_network(int stage, std::span<const Row> rows, bool with_flows);
  void add_island_prices(const Islands& islands, Vector& price) const;
  void price_offers(int stage);
  void price_lost_offers(int stage, std::span<const Row> rows);

  const Window& window_;
  const DcAngles& dc_;
  WindowSolution solution_;
  std::vector<Stage> stages_;

  bool has_recourse_ = false;
  Vector worth_;  // by offer

  Vector injection_, island_price_;
  Duals duals_;
  std::vector<Weight> flow_weights_, angle_weights_;
};

}  // namespace redline::dispatch
