// What a run guards against, by the rules of docs/contingencies.md.
#pragma once

#include <vector>

#include "redline/simulation/study.hpp"

namespace redline::io::audit {

struct ContingencySet {
  /// With `single_lines_only`, a list means what it did before Redline knew any other loss.
  ContingencySet(const Study& study, Security security, bool single_lines_only);

  std::vector<Contingency> all;
  bool passes_over_splits;
};

/// Without the elements that are out already.
Contingency in_period(Contingency contingency, const Conditions& now);

[[nodiscard]] bool changes_injections(const Contingency& contingency);

}  // namespace redline::io::audit
