// Improves on the paper's DCA, which stays near where it starts.
//
// Two more starts are tried, neither of which depends on epsilon: the zones of the period before, and those
// that the count's convex envelope uses. From the best, single lines are moved into a zone or out of it. The
// duals rule out most moves: a line with shadow price m gains at most m for each MW of room, and loses at
// least m for each MW that it gives up. Only what lowers the exact objective is kept, so the result is never
// worse than DCA's.
#pragma once

#include "dispatch/plan.hpp"

namespace redline::dispatch {

class Refinement {
 public:
  explicit Refinement(Search& search) : search_(search) {}

  /// Improves search.best.
  void run();
  void forget();

 private:
  enum class Step : std::uint8_t {
    raise,     // into a higher zone
    lower,     // into a lower one
    exchange,  // likewise, but other lines may rise to take its load
  };
  struct Move {
    Step step;
    LineAt at;
    std::int8_t zone;  // to move to
    double room;       // MW gained or given up
    double stake;      // the change in the penalty's size
    double hope;       // the most that it can lower the objective
  };
  /// By how much a move changed the cost when it was last tried.
  struct Experience {
    double cost_rise = 0;
    double room = 0;
    std::int64_t period = -1;
    int sweep = 0;
  };

  void start_from_last_zones();
  void start_from_envelope();
  void settle_best();
  bool sweep();
  void list_moves();
  void list_moves_of(LineAt at, double flow, double shadow_price);
  Experience& experience_of(const Move& move);
  bool is_discouraged(const Move& move);
  bool try_move(const Move& move);
  bool solve(WorkingSet& set, Penalty penalty, double cutoff = kInfinity);
  bool offer(const WorkingSet& set, const char* stage);
  bool fix_zones_and_offer(const char* stage);
  [[nodiscard]] bool is_proved() const;

  Search& search_;
  WorkingSet last_, envelope_, trial_;
  std::vector<LineDecision> last_zones_, zones_;
  std::vector<Move> moves_;
  std::vector<Experience> experience_;
  double lower_bound_ = 0;
  std::int64_t period_ = 0, envelope_period_ = 0, alert_until_ = 0;
  int sweep_ = 0;
};

}  // namespace redline::dispatch
