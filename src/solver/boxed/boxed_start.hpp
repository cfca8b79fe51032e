// Starting points for problems whose variables have bounds close by, as offers of power do.
//
// An old optimum is a bad start as it stands: s z = 0, and the first step is blocked. It is moved onto the
// central path of a barrier parameter that matches how wrong it has become. For a lower bound, s and z solve
//
//   s - lambda z = (x - l) - lambda d,      s z = mu,
//
// where d is the reduced cost and lambda the ratio of a typical move in x to one in d. A variable that is
// firmly on its bound keeps z = d, and one that is firmly inside keeps x (see ipm/smoothing.hpp).
#pragma once

#include "solver/boxed/active_set.hpp"

namespace redline::solver {

class BoxedStart {
 public:
  /// From an earlier answer, whose x lies within the bounds.
  void warm(const StandardForm& form, NewtonSystem& system, const ActiveSet& earlier, InteriorPoint& method,
            double dual_move_factor);
  /// From the middle of the box and y = 0, expecting duals about as large as the boxed variables' costs.
  void cold(const StandardForm& form, NewtonSystem& system, InteriorPoint& method);
  /// Likewise, but ready for duals as large as the largest cost of all. Slower, and hard to stall.
  void wide(const StandardForm& form, NewtonSystem& system, InteriorPoint& method);

 private:
  /// Fills the reduced costs, and returns the largest residual of Ax = b.
  double evaluate(const StandardForm& form, NewtonSystem& system, const Iterate& point);
  void from_middle(const StandardForm& form, NewtonSystem& system, double least_dual_move,
                   InteriorPoint& method);

  Vector reduced_cost_, qx_, ax_;
};

}  // namespace redline::solver
