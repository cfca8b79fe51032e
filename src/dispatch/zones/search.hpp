// What every search for the zones does: set the lines' terms, solve, and keep the best plan.
#pragma once

#include "dispatch/zones/candidate.hpp"

namespace redline::dispatch {

/// A dispatch of the window that keeps every rule, and the convex problem that it solves.
struct Plan {
  std::unique_ptr<WarmStart> start;
  Penalty penalty = Penalty::none;
  int only_at = LineTerms::kEveryStage;
  std::vector<LineDecision> decisions;
  std::vector<LineDecision> zones;  ///< in use
  std::vector<Candidate::Overload> overloads;
  std::vector<Limit> limits;
  double cost = 0;
  double objective = kInfinity;  ///< with the exact penalty; infinite while there is no plan
};

class Search {
 public:
  struct Attempt {
    Answer answer;
    const Candidate* candidate;  ///< null unless the answer is optimal
  };

  /// All three must outlive it.
  Search(Engine& engine, LineTerms& terms, const DispatchObserver& observer)
      : engine_(engine),
        terms_(terms),
        observer_(observer),
        candidate_(terms.window()),
        best_{engine.new_start()} {}

  /// For a newly loaded window. `rules` must last as long as that window.
  void begin(const ZoneRules& rules);

  /// With the terms as they stand.
  Attempt solve(WarmStart& start, const Request& request = {});
  /// The same, but throws NoSolutionError or NumericalError unless it finds the optimum.
  const Candidate& require(WarmStart& start);

  /// Makes it the best plan. The terms must still be those that it was solved with.
  void keep(const Candidate& candidate);
  /// Does so if it is better and keeps the rules.
  bool keep_if_better(const Candidate& candidate);
  /// Puts the best plan's terms back, and gives its solution.
  const WindowSolution& recall_best();
  /// Tells the observer.
  void record_step(const char* stage, const Candidate& candidate);

  [[nodiscard]] const Plan& best() const { return best_; }
  [[nodiscard]] Engine& engine() const { return engine_; }
  [[nodiscard]] LineTerms& terms() const { return terms_; }
  [[nodiscard]] const Window& window() const { return terms_.window(); }
  [[nodiscard]] const DispatchObserver& observer() const { return observer_; }
  [[nodiscard]] const ZoneRules& rules() const { return *rules_; }

 private:
  Engine& engine_;
  LineTerms& terms_;
  const DispatchObserver& observer_;
  const ZoneRules* rules_ = nullptr;
  Candidate candidate_;
  std::int64_t terms_of_candidate_ = -1;  // their revision
  Plan best_;
  int steps_ = 0;
};

double paid_penalty(std::span<const LineDecision> decisions, const Window& window);

}  // namespace redline::dispatch
