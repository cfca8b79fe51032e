// A convex piecewise-linear cost on a row's activity. A limit is just a place where that cost turns steep, so
// hard limits, priced ones and the zones' penalties all have this one form.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>

#include "redline/linalg/sparse_matrix.hpp"

namespace redline::model {

/// The sides of its flat range on which a cost is to be given. On any other it stays flat: a relaxation.
inline constexpr std::uint8_t kAbove = 1, kBelow = 2, kBothSides = kAbove | kBelow;

/// A stretch of activity with one marginal cost. Its variable is clamp(activity, from, to) - origin.
struct Piece {
  double from, to, origin;
  double slope;
  bool elastic;  ///< beyond a hard limit: there only to keep a relaxed problem feasible
};

/// Zero on its flat range, and pieces of rising slope outward from it.
struct RowCost {
  static constexpr int kMostPieces = 11;

  /// Starts afresh, with the flat range as the only piece.
  void set_flat_range(double low, double high, std::uint8_t sides);
  /// Nothing within [low, high], and `price` for each unit beyond.
  void set_limits(double low, double high, std::uint8_t sides, double price, bool elastic);

  [[nodiscard]] const Piece* begin() const { return pieces.data(); }
  [[nodiscard]] const Piece* end() const { return pieces.data() + count; }

  double flat_low = 0, flat_high = 0;
  double constant = 0;               ///< activity = constant + the sum of the pieces' variables
  double curvature = 0, centre = 0;  ///< the proximal term, curvature (activity - centre)^2 / 2
  int count = 0;
  std::array<Piece, kMostPieces> pieces;
};

/// Lays pieces outward from one end of the flat range. Positions and slopes are given as seen going outward.
class OutwardPieces {
 public:
  OutwardPieces(RowCost& cost, double direction)
      : cost_(cost), direction_(direction), position_(direction > 0 ? cost.flat_high : -cost.flat_low) {}

  /// Does nothing if `end` lies behind.
  void extend(double end, double slope, bool elastic = false) {
    if (!(end > position_)) return;
    const double near = direction_ * position_, far = direction_ * end;
    cost_.pieces[cost_.count++] = {std::min(near, far), std::max(near, far), near, direction_ * slope,
                                   elastic};
    position_ = end;
    slope_ = slope;
  }
  void close(double elastic_price) { extend(kInfinity, slope_ + elastic_price, true); }

 private:
  RowCost& cost_;
  double direction_, position_;
  double slope_ = 0;
};

inline void RowCost::set_flat_range(double low, double high, std::uint8_t sides) {
  flat_low = low;
  flat_high = high;
  curvature = constant = 0;
  count = 0;
  const double from = (sides & kBelow) != 0 ? low : -kInfinity, to = (sides & kAbove) != 0 ? high : kInfinity;
  if (from < to) {
    pieces[count++] = {from, to, 0, 0, false};
  } else {
    constant = low;
  }
}

inline void RowCost::set_limits(double low, double high, std::uint8_t sides, double price, bool elastic) {
  set_flat_range(low, high, sides);
  if ((sides & kAbove) != 0) OutwardPieces(*this, 1).extend(kInfinity, price, elastic);
  if ((sides & kBelow) != 0) OutwardPieces(*this, -1).extend(kInfinity, price, elastic);
}

}  // namespace redline::model
