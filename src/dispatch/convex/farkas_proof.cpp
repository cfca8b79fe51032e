#include "dispatch/convex/farkas_proof.hpp"

#include "dispatch/model/names.hpp"
#include "grid/brief_list.hpp"

namespace redline::dispatch {
namespace {

constexpr double kNegligibleWeight = 1e-11;  // as a share of the largest
constexpr double kLeastBreach = kFeasibility / 10, kRoundingOfTerms = 1e-13;

/// The end of the row's hard limits that its weight favours; infinite if it has none there.
double favoured_end(const Window& window, Row row) {
  row.sides = kBothSides;
  RowCost cost;
  window.cost_of(row, 1, cost);
  for (const Piece& piece : cost) {
    if (piece.elastic && (row.dual > 0 ? piece.from == -kInfinity : piece.to == kInfinity))
      return piece.origin;
  }
  return kInfinity;
}

double largest_weight(const std::vector<Row>& rows) {
  double largest = 0;
  for (const Row& row : rows) largest = std::max(largest, std::abs(row.dual));
  return largest;
}

}  // namespace

bool FarkasProof::find(const WorkingSet& set) {
  if (!earlier_.empty()) {
    ray_.rows = set.rows;
    for (const Row& before : earlier_) ray_.find(before)->dual -= before.dual;
    if (holds()) return true;
  }
  ray_.rows = earlier_ = set.rows;
  return holds();
}

bool FarkasProof::holds() {
  const double scale = largest_weight(ray_.rows);
  double margin = 0, terms = 0;
  for (Row& row : ray_.rows) {
    const double end = favoured_end(window_, row), activity = window_.activity(row);
    if (std::abs(row.dual) <= kNegligibleWeight * scale || end == kInfinity) row.dual = 0;
    if (row.dual == 0) continue;
    margin += row.dual * (end - activity);
    terms += std::abs(row.dual) * (std::abs(end) + std::abs(activity));
  }
  network_.compute_prices(ray_);
  const Market& market = window_.market();
  for (int s = 0; s < window_.size(); ++s) {
    const Stage& stage = window_[s];
    for (int j = 0; j < market.offers.size(); ++j) {
      const double slope = stage.reduced_cost[j] - stage.offer_cost[j];
      const double best = slope > 0 ? stage.lower[j] : stage.upper[j];
      if (j < market.offers.end_of_links &&
          market.is_at_reach(j, best)) {  // which stands for no bound at all
        if (std::abs(slope) > kNegligibleWeight * scale) return false;
        continue;
      }
      margin += slope * (best - stage.x[j]);
      terms += std::abs(slope * (best - stage.x[j]));
    }
  }
  return margin > kLeastBreach * scale + kRoundingOfTerms * terms;
}

bool FarkasProof::find_contradiction(const WorkingSet& set) {
  for (const Row& row : set.rows) {
    if (row.kind != RowKind::flow || !window_.limits_contradict({row.stage, row.element})) continue;
    ray_.rows.assign(1, row);
    ray_.rows[0].dual = 1;
    return true;
  }
  return false;
}

std::string FarkasProof::describe_row(const Row& row) const {
  const Network& network = window_.market().network;
  if (row.kind != RowKind::flow) return describe_limit(network, row, LineLimit::rating);
  const LineAt at{row.stage, row.element};
  if (window_.limits_contradict(at)) return describe_limit(network, row, LineLimit::both);
  const double rating = window_.ratings(at).top_of(window_.top_zone(at)), end = favoured_end(window_, row);
  const bool by_angle = row.dual > 0 ? end > -rating : end < rating;
  return describe_limit(network, row, by_angle ? LineLimit::angle_difference : LineLimit::rating);
}

// Power must always balance, so a balance is named only if it is all that the proof needs.
std::string FarkasProof::describe() const {
  std::vector<Row> rows = ray_.rows;
  std::erase_if(rows, [](const Row& row) { return row.dual == 0; });
  const auto is_balance = [](const Row& row) { return row.kind == RowKind::balance; };
  if (!std::ranges::all_of(rows, is_balance)) std::erase_if(rows, is_balance);
  std::ranges::stable_sort(rows, std::greater(), [](const Row& row) { return std::abs(row.dual); });
  std::vector<std::string> limits;
  limits.reserve(rows.size());
  for (const Row& row : rows) limits.push_back(describe_row(row));
  return brief_list(limits);
}

}  // namespace redline::dispatch
