// A constraint of the dispatch problem. Each is one quantity that is linear in the offers (its activity),
// with a convex piecewise-linear cost. A limit is just a place where that cost turns steep.
#pragma once

#include <array>
#include <cstdint>
#include <tuple>

namespace redline::dispatch {

/// In the order in which a stage's rows are kept. Ramps come first, next to the stage that they reach back
/// to.
enum class RowKind : std::uint8_t { ramp, balance, flow, security, angle };

/// The activity of an angle row per radian, which makes it about as large as a flow in MW.
inline constexpr double kAngleScale = 1000;

inline constexpr std::uint8_t kAbove = 1, kBelow = 2, kBothSides = kAbove | kBelow;

struct Row {
  int stage = 0;
  RowKind kind = RowKind::flow;
  int element = 0;    ///< a unit, an island's reference bus, a line, or a bus
  int lost = -1;      ///< for security, the line that is lost
  double factor = 0;  ///< and its outage factor

  std::uint8_t sides = kBothSides;  ///< which sides of the quiet range the solver is told about
  bool at_kink = true;              ///< in the last solution
  int idle = 0;                     ///< solves since it last mattered
  double value = 0;
  double dual = 0;  ///< minus the marginal cost of the activity

  [[nodiscard]] auto key() const { return std::tuple(stage, kind, element, lost); }
  bool operator<(const Row& other) const { return key() < other.key(); }
};

/// A stretch of activity with one marginal cost. Its variable is clamp(activity, from, to) - origin.
struct Piece {
  double from, to, origin;
  double slope;
  bool elastic;  ///< beyond a hard limit: there only to keep a working set feasible
};

/// The cost of a row: zero on its quiet range, and pieces of rising slope outward from it.
struct RowCost {
  static constexpr int kMostPieces = 11;

  double quiet_low = 0, quiet_high = 0;
  double constant = 0;               ///< activity = constant + the sum of the pieces' variables
  double curvature = 0, centre = 0;  ///< the proximal term, curvature (activity - centre)^2 / 2
  int count = 0;
  std::array<Piece, kMostPieces> pieces;

  [[nodiscard]] const Piece* begin() const { return pieces.data(); }
  [[nodiscard]] const Piece* end() const { return pieces.data() + count; }
};

}  // namespace redline::dispatch
