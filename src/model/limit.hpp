// The constraints of a window, apart from the offers' own bounds. Each limits one quantity, its *activity*.
#pragma once

#include <cstdint>
#include <tuple>

namespace redline::model {

/// In the order in which a stage's limits are kept. Couplings come first, next to the stage that they reach
/// back to.
enum class LimitKind : std::uint8_t { coupling, balance, flow, security, angle, interface };

/// The limits that only a relaxation of AC has. They are named if there is no dispatch, and never priced.
enum class AcLimit : std::uint8_t { none, voltage, reactive, angle_difference };

/// The activity of an angle limit per radian, which makes it about as large as a flow in MW.
inline constexpr double kAngleScale = 1000;

struct Limit {
  int stage = 0;
  LimitKind kind = LimitKind::flow;
  int element = 0;  ///< a coupling row, an island's reference bus, a line, a bus, or an interface
  int lost = -1;    ///< for security, the contingency's number in its ContingencyList

  double value = 0;            ///< the activity
  double dual = 0;             ///< minus its marginal cost, so negative at an upper limit
  bool at_kink = true;         ///< it sits where its cost bends: at a limit or a rating
  AcLimit ac = AcLimit::none;  ///< any other takes the place of `kind`

  [[nodiscard]] auto key() const { return std::tuple(stage, kind, element, lost); }
  bool operator<(const Limit& other) const { return key() < other.key(); }
};

}  // namespace redline::model
