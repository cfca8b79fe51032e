// Checks a guess at which variables sit on their bounds.
//
// With those held, the optimality conditions are linear:  Ax = b,  and  c + Qx - A'y = 0  on the free
// columns. One factorisation solves them. If the free variables then lie within their bounds, and the held
// ones have reduced costs of the right sign, the point is optimal, with exact bounds and no barrier term.
#pragma once

#include "solver/ipm/interior_point.hpp"

namespace redline::solver {

inline constexpr double kAtLower = -1, kFree = 0, kAtUpper = 1;

/// A point, with the side of its box on which each variable is believed to sit.
struct ActiveSet {
  Vector x, y, side;
};

struct Tolerances {
  double primal = 1e-8;  ///< absolute, in the units of x
  double dual = 1e-8;    ///< absolute, in the units of c
};

/// Reads the sides off the last step: a variable is bound for the side where its slack shrank faster than
/// its multiplier (Tapia's indicator, which needs no scale).
struct SideForecast {
  int free = 0;     ///< variables predicted to be free
  int changed = 0;  ///< predictions that differ from those in `side` before
};
SideForecast forecast_sides(const InteriorPoint& method, Vector& side);

class ActiveSetCheck {
 public:
  enum class Outcome {
    optimal,     ///< `guess` holds the solution
    wrong,       ///< it holds what those sides lead to, clipped to the bounds: a good start for the iteration
    unsolvable,  ///< its x and y are spoilt
  };
  /// The system must take an infinite theta as holding a column still.
  Outcome check(const StandardForm& form, NewtonSystem& system, Tolerances tolerances, ActiveSet& guess);

 private:
  struct Errors {
    double rows = 0;        // of Ax = b
    double stationary = 0;  // reduced costs of free variables
    double bounds = 0;      // free variables outside their bounds
    double signs = 0;       // reduced costs of held variables
  };
  void hold_at_bounds(const StandardForm& form, double proximal_weight, ActiveSet& guess);
  Errors measure(const StandardForm& form, NewtonSystem& system, const ActiveSet& guess);
  void correct(NewtonSystem& system, bool primal, bool dual, ActiveSet& guess);

  Vector zero_, theta_, qx_, descent_, row_residual_, dx_, dy_;
};

}  // namespace redline::solver
