// An optimum as the search for the zones sees it: which lines are overloaded, and what that is worth.
#pragma once

#include "dispatch/engines/engine.hpp"

namespace redline::dispatch {

/// Made only by Search::solve, complete, and good until the next solve.
class Candidate {
 public:
  struct Overload {
    LineAt at;
    double flow = 0;
    /// The zone that counts, for the penalty and the clocks alike. A flow within kZoneTolerance of a rating
    /// is not beyond it, but a convex problem must still open the next zone to allow that flow.
    int counted_zone = 0;
    int needed_zone = 0;
  };

  [[nodiscard]] const WindowSolution& solution() const {
    REDLINE_EXPECT(solution_ != nullptr);  // or a later solve has overwritten it
    return *solution_;
  }
  [[nodiscard]] const WarmStart& start() const { return *start_; }
  /// The lines beyond their normal rating, sorted.
  [[nodiscard]] std::span<const Overload> overloads() const { return overloads_; }
  /// The cost plus the exact penalty, and plus the one that epsilon smooths.
  [[nodiscard]] double objective() const { return objective_; }
  [[nodiscard]] double surrogate() const;

  /// Decisions that pay for just the zones that the flows need.
  void zones_in_use(std::vector<LineDecision>& decisions) const;
  /// The line's counted zone at each stage; valid until the next call.
  [[nodiscard]] std::span<const std::uint8_t> zones_of(int line) const;
  /// The lines whose zones break the rules; valid until the next call.
  [[nodiscard]] std::span<const int> breaches(const ZoneRules& rules) const;

 private:
  friend class Search;
  explicit Candidate(const Window& window) : window_(window) {}
  void read(const WindowSolution& solution, const WarmStart& start, const LineTerms& terms);

  const Window& window_;
  const WindowSolution* solution_ = nullptr;
  const WarmStart* start_ = nullptr;
  std::vector<Overload> overloads_;
  double objective_ = 0;
  mutable std::vector<std::uint8_t> zones_;
  mutable std::vector<int> lines_;
};

}  // namespace redline::dispatch
