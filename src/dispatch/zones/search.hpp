// Dispatches as the search for the zones sees them: which lines are overloaded, and what that is worth.
#pragma once

#include "dispatch/convex/subproblem.hpp"
#include "dispatch/model/zone_rules.hpp"

namespace redline::dispatch {

/// The lines that the window's present dispatch takes beyond their normal rating.
class Overloads {
 public:
  explicit Overloads(const Window& window) : window_(window) {}

  void find();
  [[nodiscard]] std::span<const LineAt> lines() const { return lines_; }
  /// The exact penalty, and the one that epsilon smooths.
  [[nodiscard]] double penalty() const;
  [[nodiscard]] double surrogate_penalty() const;
  /// Terms that pay for just the zones in use.
  void zones_in_use(std::vector<LineDecision>& decisions) const;

  /// The line's zone at each stage; valid until the next call.
  std::span<std::uint8_t> zones_of(int line);
  /// The first line whose zones break the rules, or -1.
  int first_breach(const ZoneRules& rules);

 private:
  [[nodiscard]] int zone_in_use(LineAt at) const;

  const Window& window_;
  std::vector<LineAt> lines_;
  std::vector<std::uint8_t> zones_;
};

double paid_penalty(std::span<const LineDecision> decisions, const DispatchSettings& settings);

/// A dispatch of the window that keeps every rule, and the convex problem that it solves.
struct Plan {
  WorkingSet set;
  Penalty penalty = Penalty::none;
  std::vector<LineDecision> decisions;
  std::vector<LineDecision> zones;  ///< in use
  std::vector<double> flows;        ///< of those lines
  double cost = 0;
  double objective = kInfinity;  ///< with the exact penalty
  std::int64_t solve = -1;       ///< which of the period's subproblems found it
};

/// What the searches for the zones share.
struct Search {
  Search(const Network& network, const DispatchSettings& settings, double minutes,
         std::vector<int> contingencies)
      : window(network, settings, minutes, std::move(contingencies)), subproblem(window), overloads(window) {}

  /// The exact objective of the last solve. Call overloads.find() first.
  [[nodiscard]] double objective() const { return subproblem.cost() + overloads.penalty(); }
  /// Makes the last solve, which `set` holds, the best plan.
  void keep(const WorkingSet& set);
  /// Does so if it is better and keeps the rules.
  bool keep_if_better(const WorkingSet& set);
  /// Puts the best plan back into the window.
  void recall_best();
  void record_step(const char* stage);

  Window window;
  Subproblem subproblem;
  Overloads overloads;
  const ZoneRules* rules = nullptr;
  Plan best;
  int steps = 0;
};

}  // namespace redline::dispatch
