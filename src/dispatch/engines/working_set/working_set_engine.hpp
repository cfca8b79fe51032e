// The fast engine, for the DC power flow: it solves the whole problem by solving small parts of it.
//
// Each round solves the working set, then takes one network solve for all flows and one for all prices. If no
// other row is violated and no other offer mispriced, the KKT conditions of the whole problem hold.
// Otherwise those join the set. The rounds end, since within a solve the set only grows, and a round
// that adds nothing is followed by one that cannot stall, has no cutoff, or has a higher elastic price.
#pragma once

#include "dispatch/engines/working_set/farkas_proof.hpp"
#include "dispatch/engines/working_set/offer_screen.hpp"
#include "dispatch/engines/working_set/recourse.hpp"
#include "dispatch/engines/working_set/round_solver.hpp"
#include "dispatch/engines/working_set/row_screen.hpp"

namespace redline::dispatch {

class WorkingSetEngine final : public Engine {
 public:
  WorkingSetEngine(const Window& window, const DcAngles& dc, const DispatchObserver& observer);

  [[nodiscard]] std::unique_ptr<WarmStart> new_start() const override {
    return std::make_unique<WindowSets>(window_.market().futures);
  }
  Answer solve(const LineTerms& terms, WarmStart& start, const Request& request) override;
  const WindowSolution& recall(const WarmStart& start) override;
  void expect_lines_of(const WarmStart& earlier, WarmStart& start) override;

 private:
  /// The solve of one span, and how its next round is to be run.
  struct Job {
    const LineTerms& terms;
    WorkingSet& set;
    Request request;
    RoundPlan next;
  };
  /// How that ended. An optimum, with any bound, is in the set.
  struct End {
    Answer::Status status;
    double bound = 0;  // at a cutoff
  };
  void start_from_merit_order(WorkingSet& set);
  /// Each gives an answer only if some span has no optimum below the cutoff. A tree has several futures.
  std::optional<Answer> solve_chain(const LineTerms& terms, WindowSets& sets, const Request& request);
  std::optional<Answer> solve_tree(const LineTerms& terms, WindowSets& sets, const Request& request);
  std::optional<Answer> solve_present_then_futures(const LineTerms& terms, WindowSets& sets,
                                                   const Request& request);
  std::optional<Answer> solve_spans(const LineTerms& terms, WindowSets& sets, const Request& request);
  [[nodiscard]] bool is_solved(const LineTerms& terms, const WorkingSet& set) const;
  bool join_broken_seams(WindowSets& sets);
  void recall(const WorkingSet& set);

  End solve_span(Job job);
  void choose_first_set(Job& job);
  /// Each gives the end, or prepares another round.
  std::optional<End> grow_or_finish(Job& job);
  std::optional<End> learn_from_duals(Job& job, RoundEnd end);
  std::optional<End> raise_elastic_price(Job& job);

  void finish(Job& job, std::optional<double> bound);
  [[nodiscard]] double lagrangian_bound(Span span, std::span<const Row> rows) const;
  [[nodiscard]] double highest_elastic_price(const LineTerms& terms, Span span) const;

  const Window& window_;
  OperatingPoint point_;
  OfferScreen offers_;
  RowScreen rows_;
  RoundSolver rounds_;
  FarkasProof farkas_;
  Recourse recourse_;
  solver::BoxedSettings::Start usual_start_;
  double least_elastic_price_;
  std::vector<Row> provisional_;  // the set's rows, with the duals of a round that gave no dispatch
  std::vector<std::int64_t> present_solve_;  // by stage: numbers what the operating point holds
  std::int64_t solves_ = 0;
};

}  // namespace redline::dispatch
