#include "dispatch/engines/working_set/farkas_proof.hpp"

namespace redline::dispatch {
namespace {

constexpr double kNegligibleWeight = 1e-11;  // as a share of the largest
constexpr double kLeastBreach = kFeasibility / 10, kRoundingOfTerms = 1e-13;

/// The end of the row's hard limits that its weight favours; infinite if it has none there.
double favoured_end(const LineTerms& terms, Row row) {
  row.sides = row.dual > 0 ? kBelow : kAbove;
  RowCost cost;
  cost_of(terms, row, 1, cost);
  const auto* beyond = std::find_if(cost.begin(), cost.end(), [&](const Piece& piece) {
    return piece.elastic && (row.dual > 0 ? piece.from == -kInfinity : piece.to == kInfinity);
  });
  return beyond != cost.end() ? beyond->origin : kInfinity;
}

}  // namespace

bool FarkasProof::find(const LineTerms& terms, Span span, const std::vector<Row>& rows) {
  if (!earlier_.empty()) {
    ray_ = rows;  // which has only grown since
    for (const Row& before : earlier_)
      std::lower_bound(ray_.begin(), ray_.end(), before)->dual -= before.dual;
    if (holds(terms, span)) return true;
  }
  ray_ = earlier_ = rows;
  return holds(terms, span);
}

bool FarkasProof::holds(const LineTerms& terms, Span span) {
  const auto share_of = [&](int stage) { return share_in_span(terms.window(), span, stage); };
  double scale = 0, margin = 0, size_of_terms = 0;
  for (const Row& row : ray_) scale = std::max(scale, share_of(row.stage) * std::abs(row.dual));
  conflict_.clear();
  for (Row& row : ray_) {
    const double end = favoured_end(terms, row), activity = point_.activity(row);
    if (std::abs(row.dual) <= kNegligibleWeight * scale || end == kInfinity) row.dual = 0;
    if (row.dual == 0) continue;
    conflict_.push_back(row);
    const double weight = row.dual * share_of(row.stage);
    margin += weight * (end - activity);
    size_of_terms += std::abs(weight) * (std::abs(end) + std::abs(activity));
  }
  point_.compute_prices(span, ray_);
  for (const int s : span) {
    const Period& period = terms.window()[s];
    for (int j = 0; j < period.cost.size(); ++j) {
      const double slope =
          share_of(s) * (point_[s].reduced_cost[j] - period.cost[j] + point_.worth_to_futures(s, j));
      const double best = slope > 0 ? period.lower[j] : period.upper[j];
      if (period.is_open_end(j, best)) {
        if (std::abs(slope) > kNegligibleWeight * scale) return false;
        continue;
      }
      margin += slope * (best - point_[s].x[j]);
      size_of_terms += std::abs(slope * (best - point_[s].x[j]));
    }
  }
  return margin > kLeastBreach * scale + kRoundingOfTerms * size_of_terms;
}

bool FarkasProof::find_contradiction(const LineTerms& terms, std::span<const Row> rows) {
  for (const Row& row : rows) {
    if (row.kind != LimitKind::flow || !terms.limits_contradict({row.stage, row.element})) continue;
    conflict_.assign(1, {.stage = row.stage, .element = row.element, .dual = 1});
    return true;
  }
  return false;
}

}  // namespace redline::dispatch
