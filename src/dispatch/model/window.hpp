// The periods that are solved together, and the convex cost that each row has at the moment.
//
// All four models are this one problem with different costs on the lines: see Penalty.
#pragma once

#include <memory>

#include "dispatch/model/row.hpp"
#include "dispatch/model/stage.hpp"

namespace redline::dispatch {

/// A flow or a limit is met if it is off by no more than this many MW.
inline constexpr double kFeasibility = 1e-6;

/// What a line pays for going beyond the zones that its terms have paid for.
enum class Penalty {
  none,      ///< nothing: strict and relaxed
  barred,    ///< it may not: the zones are fixed
  ramp,      ///< gamma / epsilon for each MW, less the pull: DCA
  envelope,  ///< gamma spread over the zone's width, the count's convex envelope: the MIP's relaxation
};

/// The marginal costs of a flow's magnitude in the LTE and the STE zone.
struct ZoneSlopes {
  double lte = 0;
  double ste = 0;
};

struct LineAt {
  int stage = 0;
  int line = 0;

  bool operator==(const LineAt&) const = default;
  bool operator<(const LineAt& other) const {
    return std::pair(stage, line) < std::pair(other.stage, other.line);
  }
};

struct LineDecision {
  LineAt at;
  LineTerms terms;

  bool operator==(const LineDecision&) const = default;
};

class Window {
 public:
  Window(const Network& network, const DispatchSettings& settings, double minutes,
         std::vector<int> contingencies);

  /// `last_output` is NaN for a unit that is free of its ramp. Then fill each stage's open_zone and call
  /// zones_changed().
  void load(std::span<const Conditions* const> periods, std::span<const double> last_output);
  void zones_changed();

  /// Replaces the terms of all lines; those not listed get the default.
  void decide(Penalty penalty, std::span<const LineDecision> decisions);
  /// Adds weight / 2 |flow - centre|^2, about the present flows or about zero. Weight 0 removes it.
  void set_proximal(double weight, bool about_present_flows);

  [[nodiscard]] double activity(const Row& row) const;
  /// Only the sides in row.sides are priced; beyond a hard limit the slope rises by `elastic_price`.
  void cost_of(const Row& row, double elastic_price, RowCost& cost) const;
  /// The highest zone that the line may use.
  [[nodiscard]] int top_zone(LineAt at) const;
  /// Whether its angle-difference limits force the line beyond that zone.
  [[nodiscard]] bool limits_contradict(LineAt at) const;
  [[nodiscard]] ZoneSlopes slopes(LineAt at) const;
  [[nodiscard]] const Ratings& ratings(LineAt at) const {
    return stages_[at.stage].conditions->ratings[at.line];
  }
  [[nodiscard]] double flow(LineAt at) const { return stages_[at.stage].flow[at.line]; }
  [[nodiscard]] double security_limit(LineAt at) const {
    return ratings(at).top_of(static_cast<int>(settings().security_tier));
  }
  /// In the units of an angle row; infinite without a limit.
  [[nodiscard]] double angle_limit() const;

  [[nodiscard]] int size() const { return size_; }
  [[nodiscard]] bool has_looked_ahead() const { return stages_.size() > 1; }
  Stage& operator[](int stage) { return stages_[stage]; }
  const Stage& operator[](int stage) const { return stages_[stage]; }
  [[nodiscard]] const Market& market() const { return market_; }
  [[nodiscard]] const DispatchSettings& settings() const { return market_.settings; }
  [[nodiscard]] Penalty penalty() const { return penalty_; }
  [[nodiscard]] std::span<const LineDecision> decisions() const { return decisions_; }
  [[nodiscard]] double proximal_weight() const { return proximal_weight_; }

 private:
  Topology& topology_for(const Conditions& conditions);
  void set_quiet_range(LineAt at);
  void line_cost(const Row& row, double elastic_price, RowCost& cost) const;

  Market market_;
  std::vector<int> contingencies_;
  std::vector<std::unique_ptr<Topology>> topologies_;  // the most recently used first
  std::int64_t topologies_made_ = 0;
  std::vector<Stage> stages_;
  int size_ = 0;
  Penalty penalty_;
  std::vector<LineDecision> decisions_;
  double proximal_weight_ = 0;
};

/// The zone of a flow, where it must pass a rating by more than `tolerance` to be beyond it.
inline int zone_of(double flow, const Ratings& ratings, double tolerance) {
  const double size = std::abs(flow) - tolerance;
  return (size > ratings.normal ? 1 : 0) + (size > ratings.lte ? 1 : 0);
}

/// What a line in that zone adds to the objective of the cardinality models.
inline double zone_penalty(int zone, const DispatchSettings& settings) {
  return (zone > 0 ? settings.gamma_lte : 0) + (zone > 1 ? settings.gamma_ste : 0);
}

}  // namespace redline::dispatch
