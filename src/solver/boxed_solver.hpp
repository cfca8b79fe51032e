// Solves one after another small, similar, well-scaled and feasible problems, with no allocation:
//
//   1. check whether the last active set still holds;
//   2. if not, iterate from the last answer, checking each active set that the iterates settle on;
//   3. if that stalls, iterate from a cold start.
#pragma once

#include "redline/linalg/sparse_matrix.hpp"
#include "solver/boxed_start.hpp"

namespace redline::solver {

struct BoxedSettings {
  Tolerances tolerances;
  bool warm = true;
  bool check_first = true;     ///< step 1; pointless when the old answer is known to be wrong
  bool check_iterates = true;  ///< the checks of step 2
  double cutoff = kInfinity;   ///< stop once the dual objective reaches this
  const IterationCallback* on_iteration = nullptr;
};

struct BoxedOutcome {
  enum class Status { optimal, reached_cutoff, failed };
  Status status = Status::failed;
  int iterations = 0;
  bool guessed = false;    ///< settled by step 1
  bool restarted = false;  ///< needed step 3
};

class BoxedSolver : private Referee {
 public:
  /// `answer` comes in as the start and goes out as the solution; at a cutoff, only its y means anything.
  BoxedOutcome solve(const StandardForm& form, NewtonSystem& system, const BoxedSettings& settings,
                     ActiveSet& answer);

 private:
  void iterate(bool warm);
  bool should_stop(const InteriorPoint& method) override;
  bool settles_on_optimum();
  [[nodiscard]] bool has_converged() const;
  void take_iterate();

  const StandardForm* form_ = nullptr;
  NewtonSystem* system_ = nullptr;
  const BoxedSettings* settings_ = nullptr;
  ActiveSet* answer_ = nullptr;
  BoxedOutcome outcome_;
  bool forecast_checked_ = false;

  InteriorPoint method_;
  BoxedStart start_;
  ActiveSetCheck check_;
  ActiveSet trial_;
};

}  // namespace redline::solver
