// Improves on the paper's DCA, which stays near where it starts.
//
// Two more starts are tried, neither of which depends on epsilon: the zones of the period before, and those
// that the count's convex envelope uses. From the best, single lines are raised into a zone or lowered out of
// it. The duals rule out most moves: a line with shadow price m gains at most m for each MW of room, and
// loses at least m for each MW that it gives up. Only what lowers the exact objective is kept, so the result
// is never worse than DCA's.
#pragma once

#include "dispatch/zones/search.hpp"

namespace redline::dispatch {

class Refinement {
 public:
  explicit Refinement(Search& search) : search_(search) {}

  /// Improves search.best.
  void run();
  void forget();

 private:
  struct Move {
    bool lowers;
    LineAt at;
    int zone;      // to move to
    double room;   // MW gained or given up
    double stake;  // the penalty paid or saved
    double hope;   // the most that it can lower the objective
  };
  /// The last try of a move.
  struct Experience {
    double cost_rise = 0;
    double room = 0;
    std::int64_t period = -1;
    int sweep = 0;
    std::int64_t plan = 0;  // that it was tried on
    double duals = 0;       // the size of that plan's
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
  bool try_lowering(const Move& move);
  void start_trial(const Move& move);
  bool solve(WorkingSet& set, Penalty penalty, double cutoff = kInfinity);
  bool offer(const WorkingSet& set, const char* stage);
  bool fix_zones_and_offer(const char* stage);
  [[nodiscard]] bool is_proved() const;

  Search& search_;
  WorkingSet last_, trial_;
  std::vector<LineDecision> last_zones_, zones_;
  std::vector<Move> moves_;
  std::vector<Experience> experience_;  // by stage, line, direction and rating
  double lower_bound_ = 0;
  std::int64_t period_ = 0, plans_ = 0;
  int sweep_ = 0, trials_left_ = 0;
};

}  // namespace redline::dispatch
