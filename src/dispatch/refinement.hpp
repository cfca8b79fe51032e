// Improves on the paper's DCA, which stays near where it starts.
//
// The count's convex envelope gives a second start that does not depend on epsilon, and a lower bound. From
// the better start, single lines are moved into a zone or out of it. The duals rule out most moves: a line
// with shadow price m gains at most m per MW of room, and loses at least m per MW that it gives up. A move is
// kept only if the exact objective falls, so the result is never worse than DCA's.
#pragma once

#include "dispatch/plan.hpp"

namespace redline::dispatch {

class Refinement {
 public:
  explicit Refinement(Search& search) : search_(search) {}

  /// Improves search.best.
  void run();

  void shift(int stages) { envelope_.shift(stages); }
  void forget();

 private:
  struct Move {
    LineAt at;
    std::int8_t zone;  // to move to
    bool outward;
    double room;  // MW gained or given up
    double hope;  // the most that it can lower the objective
  };
  /// What a move was worth when last tried, in $/h.
  struct Experience {
    double worth = 0;
    double room = 0;
    int period = -1;
  };

  void start_from_envelope();
  void list_moves();
  void list_moves_of(LineAt at, double flow, double shadow_price);
  bool try_move(const Move& move);
  bool solve_trial(Penalty penalty, const char* stage);
  bool fix_zones_in_use(const char* stage);
  [[nodiscard]] bool is_settled(const WorkingSet& set) const;
  [[nodiscard]] bool is_discouraged(const Move& move) const;
  [[nodiscard]] bool is_proved() const;

  Search& search_;
  WorkingSet envelope_, trial_;
  std::vector<LineDecision> zones_;
  std::vector<Move> moves_, failed_;
  std::vector<Experience> experience_;  // by line and zone
  double lower_bound_ = 0;
  int period_ = 0, envelope_period_ = 0;
};

}  // namespace redline::dispatch
