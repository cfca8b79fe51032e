#include "study/sweeps/row_digest.hpp"

namespace redline::io {

void RowDigest::add(const RunRow& row) {
  const auto note = [&](Trouble trouble, bool has_it) {
    Cases& cases = troubles[static_cast<int>(trouble)];
    if (has_it && cases.count++ == 0) cases.first = row;
  };
  const Totals& totals = row.totals;
  note(Trouble::spill, totals.spill_mwh > kNegligibleMwh);
  note(Trouble::insecure, totals.security_violation_mwh > kNegligibleMwh);
  note(Trouble::short_of_reserve, totals.reserve_shortage_mwh > kNegligibleMwh);
  note(Trouble::unproved, totals.unproved_periods > 0);
  note(Trouble::failed, row.status == RunStatus::bad_input || row.status == RunStatus::no_solution);
  note(Trouble::numerical_failure, row.status == RunStatus::numerical_failure);
  note(Trouble::out_of_memory, row.status == RunStatus::out_of_memory);

  ++count;
  if (opening.size() < kOpeningRows) opening.push_back(row);
  if (row.status != RunStatus::ok) return;
  if (succeeded == 0 || totals.cost_with_starts() < cheapest.totals.cost_with_starts()) cheapest = row;
  if (succeeded == 0 || totals.cost_with_starts() >= dearest.totals.cost_with_starts()) dearest = row;
  ++succeeded;
}

}  // namespace redline::io
