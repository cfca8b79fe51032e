// The MIP of the cardinality model, as branch-and-bound sees it.
//
// Each line has the binaries a >= b, with |f| <= normal + (LTE - normal) a + (STE - LTE) b. Relaxed, they can
// be solved for in terms of f, which leaves the convex envelope as the line's cost. So a node is an ordinary
// subproblem, proved optimal for the whole network, and a binary exists only once its line is overloaded or
// binds. Over a window, the clocks close zones as others are paid for, and a plan that breaks them is
// disputed.
#pragma once

#include "dispatch/zones/search.hpp"
#include "solver/mip/relaxation.hpp"

namespace redline::dispatch {

class ZoneRelaxation final : public solver::Relaxation {
 public:
  explicit ZoneRelaxation(Search& search) : search_(search), start_(search.engine().new_start()) {}

  const solver::NodeSolution& solve(std::span<const solver::BoundChange> changes,
                                    const solver::NodeStart* start, double cutoff) override;
  std::shared_ptr<const solver::NodeStart> remember() override;
  double improve_incumbent(double incumbent, bool integral) override;

 private:
  ZoneChoice& choice_of(LineAt at);
  /// False if the changes contradict each other or the clocks.
  bool translate(std::span<const solver::BoundChange> changes);
  bool propagate_clocks(int line);
  void list_binaries_of(LineAt at, double flow, double shadow_price);
  void dispute_breach(const Candidate& candidate);
  [[nodiscard]] int variable(LineAt at, int tier) const;

  Search& search_;
  std::unique_ptr<WarmStart> start_;
  const Candidate* candidate_ = nullptr;  // of the last node, if it was solved
  std::vector<LineDecision> decisions_;
  std::vector<std::uint8_t> zones_;
  solver::NodeSolution solution_;
};

}  // namespace redline::dispatch
