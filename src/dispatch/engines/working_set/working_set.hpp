// The rows and offers that the solver is given, with their last values. The other offers sit at a bound and
// the other rows in their flat range, so this is also a span's whole dispatch in brief, and the next warm
// start.
#pragma once

#include <vector>

#include "dispatch/engines/engine.hpp"

namespace redline::dispatch {

/// A limit that the solver is told about. With the angles solved away, its activity is linear in the offers.
struct Row : Limit {
  explicit Row(const Limit& limit, std::uint8_t priced_sides = kBothSides, double outage_factor = 0)
      : Limit(limit), factor(outage_factor), sides(priced_sides) {}

  double factor;       ///< for security, the LODF of the line that is lost
  std::uint8_t sides;  ///< of its flat range, that the solver is told about
  int idle = 0;        ///< solves since it last mattered
};

/// Whether it is of security, and takes more than an LODF: see DcSecurity.
inline bool is_beyond_lodfs(const Window& window, const Limit& limit) { return limit.lost >= window.lines(); }

inline bool reaches_back(const Window& window, const Limit& limit) {
  return limit.stage > 0 && limit.kind == LimitKind::coupling &&
         window.offers().couplings[limit.element].reaches_back();
}

/// What a stage's costs count for in its span's problem, where those of the first count in full.
inline double share_in_span(const Window& window, Span span, int stage) {
  return span.front() == 0 ? window.probability(stage) : 1;
}

/// The row's cost on the sides that it lists. Beyond a hard limit the slope rises by `elastic_price`.
void cost_of(const LineTerms& terms, const Row& row, double elastic_price, RowCost& cost);

struct WorkingOffer {
  int stage = 0;
  int index = 0;
  double x = 0;
  double side = 0;  ///< solver::kAtLower, kFree or kAtUpper
  int idle = 0;     ///< solves since it last moved
};

struct WorkingSet {
  /// Which optimum the set holds. A copy holds the same one.
  struct Optimum {
    std::int64_t window = -1;  ///< its window's serial; -1 if it holds none
    std::int64_t solve = -1;
    double cost = 0, value = 0;
    std::optional<double> bound;
    TermsRecord terms;  ///< kept only where the window has several stages

    void forget() { window = solve = -1; }
  };

  /// Leaves it no stage.
  void clear();
  /// Adds a last stage, which starts from stage `source` of another set.
  void copy_stage(const WorkingSet& other, int source, int stage);
  /// Takes in the set of a span that follows one of its stages.
  void take_in(const WorkingSet& later);
  /// Makes `later` the set of its stages from `seam` up to `end`, and drops them.
  void hand_over(int seam, int end, WorkingSet& later);

  [[nodiscard]] int stages() const { return static_cast<int>(span.size()); }
  /// How many of its stages come before that one.
  [[nodiscard]] int place_of(int stage) const {
    return stage == span.front() ? 0 : static_cast<int>(std::ranges::lower_bound(span, stage) - span.begin());
  }
  double* sides_of(int stage) { return sides.data() + offers_a_stage() * place_of(stage); }
  [[nodiscard]] const double* sides_of(int stage) const {
    return sides.data() + offers_a_stage() * place_of(stage);
  }
  [[nodiscard]] int offers_a_stage() const { return sides.size() / stages(); }

  [[nodiscard]] std::span<const Row> rows_at(int stage) const;
  /// The row with the same key, or null.
  Row* find(const Limit& limit);
  [[nodiscard]] const Row* find(const Limit& limit) const;
  /// Adds the row, or adds its sides to the one already there. False if that changes nothing.
  bool add(const Row& row);
  /// They are by stage, and none is in the set yet.
  void add(std::span<const WorkingOffer> more);

  std::vector<int> span;
  std::vector<Row> rows;             ///< sorted
  std::vector<WorkingOffer> offers;  ///< by stage
  Vector sides;                      ///< of every offer, stage after stage; kFree for those in the set
  double elastic_price = 0;
  double nearness = 1;  ///< the reduced cost, in $/MWh, within which offers are kept in the set
  Optimum optimum;
  /// Of the present's set alone: the sorted rows of futures outside it, whose duals price its offers.
  std::vector<Limit> recourse;
};

/// Whether it begins one of several futures, and so is solved for the present as that stands: see Recourse.
inline bool follows_held_present(const Window& window, const WorkingSet& set) {
  return window.tree().futures() > 1 && window.parent(set.span.front()) == 0;
}

/// Whether the row reaches out of the set's span, and is left to be checked once both sides are solved.
inline bool is_on_seam(const Window& window, const WorkingSet& set, const Limit& row) {
  return row.stage == set.span.front() && reaches_back(window, row) && !follows_held_present(window, set);
}

}  // namespace redline::dispatch
