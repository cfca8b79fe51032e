// What the search for the zones has decided about the lines, and the convex cost that this puts on each flow.
//
// All four models are one problem with different costs on the lines: see Penalty. Zones are 0 (normal),
// 1 (LTE) and 2 (STE).
#pragma once

#include "model/row_cost.hpp"
#include "model/solution.hpp"
#include "model/zone_rules.hpp"

namespace redline::model {

/// What a line pays for going beyond the zones that it has paid for.
enum class Penalty {
  none,      ///< nothing: strict and relaxed
  barred,    ///< it may not: the zones are fixed
  ramp,      ///< gamma / epsilon for each MW, less the pull: DCA
  envelope,  ///< gamma spread over the zone's width, the count's convex envelope: the MIP's relaxation
};

struct ZoneChoice {
  int paid = 0;  ///< zones up to this one are paid for, so using them costs nothing more
  int cap = 2;   ///< the highest zone it may use, if the clocks agree
  int pull =
      0;  ///< DCA's subgradient: how many ratings its last flow was clearly beyond, signed as that flow

  bool operator==(const ZoneChoice&) const = default;
};

struct LineDecision {
  LineAt at;
  ZoneChoice choice;

  bool operator==(const LineDecision&) const = default;
};

/// The marginal costs of a flow's magnitude in the LTE and the STE zone.
struct ZoneSlopes {
  double lte = 0;
  double ste = 0;
};

/// The terms of some stages in brief, by which to tell later whether they are the same again.
struct TermsRecord {
  std::int64_t basis = -1;  ///< when anything last changed there but the penalty and the decisions
  std::vector<Penalty> penalties;
  std::vector<LineDecision> decisions;
};

class LineTerms {
 public:
  static constexpr int kEveryStage = -1;

  explicit LineTerms(const Window& window) : window_(window) {}

  /// For the window as it is now loaded: nothing decided, and every zone open that the clocks leave open.
  void reset(const ZoneRules& rules);
  /// Replaces all decisions; a line that is not listed gets the default. With `only_at`, the penalty is that
  /// stage's alone, and the zones of the others are fixed.
  void decide(Penalty penalty, std::span<const LineDecision> decisions, int only_at = kEveryStage);
  /// Holds a line to these zones, one for each stage, until the next reset.
  void schedule(int line, std::span<const std::uint8_t> zones);
  /// Opens the zones up to this one, whatever the rules say.
  void reopen(LineAt at, int zone);
  /// Adds weight / 2 |flow - centre|^2, about zero if `centre` is null. Weight 0 removes it.
  void set_proximal(double weight, const WindowSolution* centre = nullptr);

  [[nodiscard]] const Window& window() const { return window_; }
  [[nodiscard]] bool is_up_to_date() const { return window_serial_ == window_.serial(); }
  /// Changes whenever the terms do.
  [[nodiscard]] std::int64_t revision() const { return revision_; }
  void record(Span span, TermsRecord& record) const;
  [[nodiscard]] bool are_as(Span span, const TermsRecord& record) const;
  [[nodiscard]] Penalty penalty() const { return penalty_; }
  [[nodiscard]] int only_at() const { return only_at_; }
  [[nodiscard]] Penalty penalty_at(int stage) const {
    return only_at_ == kEveryStage || only_at_ == stage ? penalty_ : Penalty::barred;
  }
  [[nodiscard]] std::span<const LineDecision> decisions() const { return decisions_; }
  [[nodiscard]] std::span<const int> decided_lines(int stage) const { return stages_[stage].decided; }
  [[nodiscard]] ZoneChoice choice(LineAt at) const { return stages_[at.stage].choices[at.line]; }
  [[nodiscard]] double proximal_weight() const { return proximal_weight_; }
  [[nodiscard]] double proximal_centre(LineAt at) const {
    return proximal_weight_ > 0 ? stages_[at.stage].proximal_centre[at.line] : 0;
  }

  /// The highest zone that the clocks and the schedule allow, and the highest that the decisions allow too.
  [[nodiscard]] int open_zone(LineAt at) const { return stages_[at.stage].open_zone[at.line]; }
  [[nodiscard]] int top_zone(LineAt at) const;
  [[nodiscard]] double flow_limit(LineAt at) const { return window_.ratings(at).top_of(top_zone(at)); }
  /// Whether its angle-difference limits force the line beyond that limit.
  [[nodiscard]] bool limits_contradict(LineAt at) const;

  [[nodiscard]] ZoneSlopes slopes(LineAt at) const;
  /// Beyond the hard limits the slope rises by `elastic_price`.
  void cost_of(LineAt at, std::uint8_t sides, double elastic_price, RowCost& cost) const;
  /// By line: between these its flow is allowed, and costs nothing at the margin.
  [[nodiscard]] const Vector& flat_low(int stage) const { return stages_[stage].flat_low; }
  [[nodiscard]] const Vector& flat_high(int stage) const { return stages_[stage].flat_high; }

 private:
  struct StageTerms {
    std::vector<std::uint8_t> open_zone;
    std::vector<ZoneChoice> choices;
    Vector flat_low, flat_high;  // follow from the two above
    Vector proximal_centre;
    std::int64_t basis = 0;  // a revision: see TermsRecord
    std::vector<int> decided;
  };
  void undo(LineAt decided);
  void set_usual_flat_ranges(int stage);
  void set_flat_range(LineAt at);

  const Window& window_;
  std::int64_t window_serial_ = -1, revision_ = 0;
  std::vector<StageTerms> stages_;
  Penalty penalty_ = Penalty::none;
  int only_at_ = kEveryStage;
  std::vector<LineDecision> decisions_;
  double proximal_weight_ = 0;
};

inline bool counts_zones(const DispatchSettings& settings) {
  return settings.model == Model::cmp_dc || settings.model == Model::cmp_mip;
}

/// The zone of a flow, where it must pass a rating by more than `tolerance` to be beyond it.
inline int zone_of(double flow, const Ratings& ratings, double tolerance) {
  const double size = std::abs(flow) - tolerance;
  return (size > ratings.normal ? 1 : 0) + (size > ratings.lte ? 1 : 0);
}

/// What a line in that zone adds to the objective of the cardinality models.
inline double zone_penalty(int zone, const DispatchSettings& settings) {
  return (zone > 0 ? settings.gamma_lte : 0) + (zone > 1 ? settings.gamma_ste : 0);
}

}  // namespace redline::model
