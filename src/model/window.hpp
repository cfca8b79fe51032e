// The periods that are solved together: the present one, and those of the look-ahead. Each is a *stage*.
// The objective is the sum of their costs, each times its probability.
#pragma once

#include <cstdint>
#include <memory>

#include "model/component.hpp"
#include "model/scenario_tree.hpp"

namespace redline::model {

/// Stages in rising order, each but the first with its parent among them.
using Span = std::span<const int>;

struct LineAt {
  int stage = 0;
  int line = 0;

  bool operator==(const LineAt&) const = default;
  bool operator<(const LineAt& other) const {
    return std::pair(stage, line) < std::pair(other.stage, other.line);
  }
};

class Window {
 public:
  Window(const Market& market, std::unique_ptr<Formulation> formulation,
         std::span<const ComponentMaker> components);

  /// The conditions are by stage, and must stay as they are until the next load.
  void load(std::span<const Conditions* const> periods, const SimulationState& state,
            AdvisorySpill spill = AdvisorySpill::tight);
  /// Tells one load from another, so that what was made for an earlier one can be refused.
  [[nodiscard]] std::int64_t serial() const { return serial_; }

  /// If the first period breaks a rule that is not convex, narrows the bounds of every period that does, and
  /// returns true. That makes it a new problem, with a new serial.
  bool rule_out(std::span<const PeriodSolution> solutions);

  /// Each component's part of the result and of the next state, from the first period's offers.
  void report(const PeriodSolution& solution, Dispatch& dispatch) const;
  void carry(const Vector& x, SimulationState& state) const;

  [[nodiscard]] int size() const { return size_; }
  [[nodiscard]] const ScenarioTree& tree() const { return tree_; }
  [[nodiscard]] double probability(int stage) const { return periods_[stage].probability; }
  [[nodiscard]] int parent(int stage) const { return periods_[stage].parent; }
  [[nodiscard]] const Market& market() const { return market_; }
  const Period& operator[](int stage) const { return periods_[stage]; }
  [[nodiscard]] const Offers& offers() const { return offers_; }
  [[nodiscard]] const Formulation& formulation() const { return *formulation_; }
  [[nodiscard]] const Network& network() const { return market_.network; }
  [[nodiscard]] const DispatchSettings& settings() const { return market_.settings; }
  [[nodiscard]] int lines() const { return static_cast<int>(network().lines.size()); }
  /// MW, far above any real quantity: it stands in for an infinite limit.
  [[nodiscard]] double reach() const { return reach_; }

  [[nodiscard]] const Ratings& ratings(LineAt at) const {
    return periods_[at.stage].conditions->ratings[at.line];
  }
  [[nodiscard]] double security_limit(LineAt at) const {
    return ratings(at).top_of(static_cast<int>(settings().security_tier));
  }
  /// The same for a limit of security, whose contingency may change the rating.
  [[nodiscard]] double security_limit_of(const Limit& pair) const;
  /// In the units of an angle row; infinite without a limit.
  [[nodiscard]] double angle_limit() const;

 private:
  void find_reach(std::span<const Conditions* const> periods);
  void clear_period(int stage, const Conditions& now);
  void fill_period(int stage, const SimulationState& state, AdvisorySpill spill);

  Market market_;
  std::unique_ptr<Formulation> formulation_;
  Offers offers_;
  std::vector<std::unique_ptr<Component>> components_;
  IslandLedger ledger_;
  std::vector<Period> periods_;                // never shrinks; size_ of them are in use
  std::vector<std::uint8_t> has_other_costs_;  // by stage: than the declared ones
  ScenarioTree tree_;
  int size_ = 0;
  double reach_ = 0;
  std::int64_t serial_ = 0;
};

}  // namespace redline::model
