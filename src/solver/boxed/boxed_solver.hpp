// Solves one well-scaled, feasible problem after another, each much like the last, with no allocation:
//
//   1. check whether the last active set still holds;
//   2. if not, iterate from the last answer, checking each active set that the iterates settle on.
//
// It makes one attempt. If that stalls or fails, its caller may have more columns to offer, or may ask for a
// wide cold start, which does not stall.
#pragma once

#include <array>

#include "redline/linalg/sparse_matrix.hpp"
#include "solver/boxed/boxed_start.hpp"

namespace redline::solver {

/// Is shown the answer once while it is still rough, and may already see that the problem lacks something.
class Lookout {
 public:
  virtual bool objects_to(const ActiveSet& rough) = 0;

 protected:
  ~Lookout() = default;
};

struct BoxedSettings {
  /// `far` is for a warm start that has stalled, though the problem lacks nothing.
  enum class Start { last_active_set, warm, far, cold, wide };
  Start start = Start::last_active_set;
  Tolerances tolerances;
  double cutoff = kInfinity;  ///< stop once the dual objective reaches this
  const IterationCallback* on_iteration = nullptr;
  Lookout* lookout = nullptr;
};

struct BoxedOutcome {
  enum class Status { optimal, reached_cutoff, stalled, objected_to, failed };
  Status status = Status::failed;
  int iterations = 0;
  bool guessed = false;  ///< settled by step 1
};

class BoxedSolver : private Referee {
 public:
  /// `answer` comes in as the start and goes out as the solution. At a cutoff or a stall only its y means
  /// anything.
  BoxedOutcome solve(const StandardForm& form, NewtonSystem& system, const BoxedSettings& settings,
                     ActiveSet& answer);

 private:
  using Start = BoxedSettings::Start;

  bool last_active_set_holds();
  void iterate();
  bool should_stop(const InteriorPoint& method) override;
  bool is_stalling();
  bool lookout_objects();
  bool settles_on_optimum();
  [[nodiscard]] bool has_converged() const;
  void take_iterate();

  const StandardForm* form_ = nullptr;
  NewtonSystem* system_ = nullptr;
  const BoxedSettings* settings_ = nullptr;
  ActiveSet* answer_ = nullptr;
  BoxedOutcome outcome_;
  bool forecast_checked_ = false;
  double rough_barrier_ = 0;  // 0 once the lookout has been asked
  std::array<double, 3> recent_steps_{};

  InteriorPoint method_;
  BoxedStart start_;
  ActiveSetCheck check_;
  ActiveSet trial_;
};

}  // namespace redline::solver
