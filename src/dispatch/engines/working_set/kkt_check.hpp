// The last word on a round's answer: the KKT conditions, recomputed from the power flow and the prices, with
// nothing taken from the solver but x and the duals. It covers what the working set holds, and that no
// number of the whole answer is NaN or infinite. The screens cover the rest.
#pragma once

#include "dispatch/engines/working_set/operating_point.hpp"

namespace redline::dispatch {

enum class KktFault { none, not_finite, infeasible, not_complementary };

/// The point's flows and prices must be those of `set`.
KktFault check_kkt(const LineTerms& terms, const OperatingPoint& point, const WorkingSet& set);

}  // namespace redline::dispatch
