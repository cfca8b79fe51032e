// Improves on the paper's DCA, which stays near where it starts, by local search.
//
// Two more starts are tried, neither of which depends on epsilon: the zones of the period before, and those
// that the count's convex envelope uses. From the best, a *move* raises one line into a zone or lowers it out
// of one, and a *trial* solves for it. Only what lowers the exact objective is kept, so the result is never
// worse than DCA's.
//
// The duals rule out most moves. The cost is convex in a line's limit, so with shadow price m it falls by at
// most m for each MW of room that the line gains, and rises by at least m for each MW that it gives up.
#pragma once

#include "dispatch/zones/search.hpp"

namespace redline::dispatch {

class Refinement {
 public:
  explicit Refinement(Search& search)
      : search_(search), last_(search.engine().new_start()), trial_(search.engine().new_start()) {}

  /// Improves the search's best plan.
  void run();
  void shift(int stages);
  void forget();

 private:
  struct Move {
    bool lowers;
    LineAt at;
    int zone;          // to move to
    double room;       // MW gained or given up
    double penalty;    // $/h paid or saved
    double most_gain;  // by which it can lower the objective, as the shadow price bounds it
  };
  /// What came of a move when it was last tried.
  struct PastTrial {
    double cost_rise = 0;
    double room = 0;
    std::int64_t period = -1;
    int sweep = 0;
    std::int64_t plan = 0;  // that it was tried on
    double duals = 0;       // the size of that plan's
  };

  void start_from_last_zones();
  void settle_best();
  void start_from_envelope();
  bool sweep();
  [[nodiscard]] int stages_with_moves() const;
  void list_moves();
  void list_moves_of(LineAt at, double flow, double shadow_price);
  PastTrial& past_trial_of(const Move& move);
  bool is_not_worth_a_trial(const Move& move);
  bool try_move(const Move& move);
  bool try_lowering(const Move& move);
  void start_trial(const Move& move);
  /// Each solves with zones_ paid for.
  Search::Attempt solve(WarmStart& start, Penalty penalty, const Request& request = {});
  bool improves_with_zones_fixed(WarmStart& start, const char* stage, double cutoff = kInfinity);

  bool keep_if_better(const Candidate& candidate, const char* stage);
  bool improves_once_its_zones_are_paid(const Candidate& candidate, const char* stage);
  [[nodiscard]] bool is_proved() const;

  Search& search_;
  std::unique_ptr<WarmStart> last_, trial_;
  int last_stages_ = 0;
  std::vector<LineDecision> last_zones_, zones_;
  std::vector<Move> moves_;
  std::vector<PastTrial> past_trials_;  // by stage, line, direction and rating
  double lower_bound_ = 0;
  std::int64_t period_ = 0, plans_ = 0;
  int sweep_ = 0, trials_left_ = 0;
};

}  // namespace redline::dispatch
