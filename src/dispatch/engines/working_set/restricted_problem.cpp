#include "dispatch/engines/working_set/restricted_problem.hpp"

#include "model/names.hpp"
#include "model/problem_builder.hpp"

namespace redline::dispatch {
namespace {

using solver::kAtLower;
using solver::kAtUpper;
using solver::kFree;

constexpr double kElasticInUse = kFeasibility / 2;

// As shares of a row's activity. A row near its limit is not idle, and one far from it is let go sooner.
constexpr double kNearLimit = 0.02, kFarFromLimit = 0.3;

/// Where the row starts: at the kink nearest to its last value if it sat on one, and never past a hard limit.
double starting_value(const Row& row, const RowCost& cost, bool& at_kink) {
  double nearest = row.value, distance = kInfinity;
  at_kink = row.at_kink;
  for (const Piece& piece : cost) {
    if (piece.elastic && piece.from <= row.value && row.value <= piece.to) at_kink = true;
    for (const double kink : {piece.from, piece.to}) {
      if (!(std::abs(kink - row.value) < distance)) continue;
      distance = std::abs(kink - row.value);
      nearest = kink;
    }
  }
  at_kink = at_kink && distance < kInfinity;
  return at_kink ? nearest : row.value;
}

}  // namespace

void RestrictedProblem::build(const LineTerms& terms, const WorkingSet& set, BackEnd back_end) {
  const int rows = static_cast<int>(set.rows.size());
  offers_ = static_cast<int>(set.offers.size());
  const auto by_column = {&form_.cost, &form_.lower, &form_.upper, &curvature_, &answer_.x, &answer_.side};
  for (Vector* part : by_column) part->resize(offers_ + rows * RowCost::kMostPieces);
  for (Vector* part : {&form_.rhs, &answer_.y, &constant_, &flat_low_, &flat_high_}) part->resize(rows);
  piece_row_.clear();
  is_elastic_.clear();
  slope_.clear();
  first_piece_.clear();

  probability_ = window_.probability(set.span.front());
  add_offers(set);
  RowCost cost;
  for (int i = 0; i < rows; ++i) {
    cost_of(terms, set.rows[i], set.elastic_price, cost);
    add_pieces(set.rows[i], i, cost);
  }
  first_piece_.push_back(columns_);
  for (Vector* part : by_column) part->resize(columns_);
  if (share_in_span(window_, set.span, set.span.back()) != 1) weigh_futures(set);

  choose_system(set, back_end);
  system().set_columns(rows, curvature_, piece_row_);
  set_right_hand_side(set);
}

void RestrictedProblem::choose_system(const WorkingSet& set, BackEnd back_end) {
  if (back_end != BackEnd::dense && would_be_sparse(set)) {
    sparse_.set_up(set, back_end == BackEnd::sparse_damped);
    system_ = &sparse_;
  } else if (window_.tree().future_of(set.span.back()) > 0 && set.span.front() == 0) {
    matrix_.fill(set, arrow_.blocks());
    arrow_.set_border(matrix_.border());
    system_ = &arrow_;
  } else {
    matrix_.fill(set, dense_.matrix());
    system_ = &dense_;
  }
}

void RestrictedProblem::weigh_futures(const WorkingSet& set) {
  for (int j = 0; j < columns_; ++j) {
    const int stage = j < offers_ ? set.offers[j].stage : set.rows[piece_row_[j - offers_]].stage;
    form_.cost[j] *= window_.probability(stage);
    curvature_[j] *= window_.probability(stage);
  }
  for (int i = 0; i < form_.rows(); ++i) answer_.y[i] *= window_.probability(set.rows[i].stage);
}

void RestrictedProblem::add_offers(const WorkingSet& set) {
  form_.offset = point_.cost(set.span) / probability_;
  columns_ = 0;
  for (const WorkingOffer& offer : set.offers) {
    const int j = columns_++;
    form_.cost[j] =
        window_[offer.stage].cost[offer.index] - point_.worth_to_futures(offer.stage, offer.index);
    curvature_[j] = window_[offer.stage].curvature[offer.index];
    form_.lower[j] = window_[offer.stage].lower[offer.index];
    form_.upper[j] = window_[offer.stage].upper[offer.index];
    answer_.x[j] = offer.x;
    answer_.side[j] = offer.side;
    form_.offset -= share_in_span(window_, set.span, offer.stage) *
                    (form_.cost[j] + curvature_[j] / 2 * offer.x) * offer.x;
  }
}

void RestrictedProblem::add_pieces(const Row& row, int index, const RowCost& cost) {
  first_piece_.push_back(columns_);
  constant_[index] = cost.constant;
  flat_low_[index] = cost.flat_low;
  flat_high_[index] = cost.flat_high;
  answer_.y[index] = row.dual;
  bool settled = false;
  const double value = starting_value(row, cost, settled);
  for (const Piece& piece : cost) {
    const int j = columns_++;
    piece_row_.push_back(index);
    is_elastic_.push_back(piece.elastic ? 1 : 0);
    form_.cost[j] = piece.slope + cost.curvature * (piece.origin - cost.centre);
    slope_.push_back(form_.cost[j]);
    curvature_[j] = cost.curvature;
    form_.lower[j] = piece.from - piece.origin;
    form_.upper[j] = piece.to - piece.origin;
    answer_.x[j] = std::clamp(value, piece.from, piece.to) - piece.origin;
    answer_.side[j] = value <= piece.from ? kAtLower : kAtUpper;
    if (settled || value < piece.from || value > piece.to) continue;
    settled = true;
    answer_.side[j] = kFree;
    answer_.y[index] = -form_.cost[j] - curvature_[j] * answer_.x[j];
  }
}

// activity now + G (x - x now) = constant + pieces
void RestrictedProblem::set_right_hand_side(const WorkingSet& set) {
  offers_only_.assign(answer_.x);
  std::fill(offers_only_.begin() + offers_, offers_only_.end(), 0.0);
  system().multiply(offers_only_, form_.rhs);
  for (int i = 0; i < form_.rows(); ++i) form_.rhs[i] += constant_[i] - point_.activity(set.rows[i]);
}

solver::Problem RestrictedProblem::as_problem(const WorkingSet& set) {
  ProblemBuilder builder;
  builder.add_constant(form_.offset);
  const auto add_column = [&](std::string name, int j) {
    return builder.add_column(std::move(name), form_.lower[j], form_.upper[j], form_.cost[j], curvature_[j]);
  };
  for (int j = 0; j < offers_; ++j)
    add_column(offer_name(window_.offers(), set.offers[j].stage, set.offers[j].index), j);

  matrix_.fill(set, dense_.matrix());
  for (int i = 0; i < form_.rows(); ++i) {
    const std::string name = limit_name(window_, set.rows[i]);
    builder.add_row(name, form_.rhs[i], form_.rhs[i]);
    const linalg::ColumnRange range = dense_.matrix().panel_range(i / linalg::kLanes);
    for (int j = range.begin; j < range.end; ++j) builder.add_entry(i, j, dense_.matrix().row(i)[j]);
    for (int j = first_piece_[i]; j < first_piece_[i + 1]; ++j) {
      builder.add_entry(i, add_column(name + "#" + std::to_string(j - first_piece_[i]), j), -1);
    }
  }
  for (const auto& [row, column, value] : matrix_.border()) builder.add_entry(row, column, value);
  return builder.finish();
}

bool RestrictedProblem::breaks_hard_limits() const {
  double most = 0;
  for (int j = offers_; j < columns_; ++j)
    most = std::max(most, is_elastic_[j - offers_] * std::abs(answer_.x[j]));
  return most > kElasticInUse;
}

void RestrictedProblem::store_duals(std::span<Row> rows) const {
  REDLINE_EXPECT(std::ssize(rows) == form_.rows());
  for (int i = 0; i < form_.rows(); ++i)
    rows[i].dual = answer_.y[i] * (probability_ / window_.probability(rows[i].stage));
  for (int j = offers_; j < columns_; ++j) {
    if (curvature_[j] > 0) continue;
    double& dual = rows[piece_row_[j - offers_]].dual;
    if (form_.upper[j] == kInfinity) dual = std::max(dual, -slope_[j - offers_]);
    if (form_.lower[j] == -kInfinity) dual = std::min(dual, -slope_[j - offers_]);
  }
}

void RestrictedProblem::store_solution(WorkingSet& set) const {
  for (int j = 0; j < offers_; ++j) {
    WorkingOffer& offer = set.offers[j];
    if (answer_.side[j] == kFree || answer_.side[j] != offer.side) offer.idle = 0;
    offer.side = answer_.side[j];
    offer.x = answer_.x[j];
  }
  for (int i = 0; i < form_.rows(); ++i) {
    Row& row = set.rows[i];
    row.value = constant_[i];
    row.at_kink = true;
    for (int j = first_piece_[i]; j < first_piece_[i + 1]; ++j) {
      row.value += answer_.x[j];
      row.at_kink = row.at_kink && answer_.side[j] != kFree;
    }
    const double slack = std::min(flat_high_[i] - row.value, row.value - flat_low_[i]),
                 size = std::abs(row.value);
    if (slack > kFarFromLimit * size) row.idle += 2;
    if (row.at_kink || slack <= kNearLimit * size) row.idle = 0;
  }
}

double RestrictedProblem::row_cost(int row) const {
  double cost = 0;
  for (int j = first_piece_[row]; j < first_piece_[row + 1]; ++j) {
    if (is_elastic_[j - offers_] == 0)
      cost += (form_.cost[j] + curvature_[j] / 2 * answer_.x[j]) * answer_.x[j];
  }
  return probability_ * cost;
}

double RestrictedProblem::dual_value_of(std::span<const Row> rows) const {
  REDLINE_EXPECT(std::ssize(rows) == form_.rows());
  double value = 0;
  for (int i = 0; i < form_.rows(); ++i) {
    const double dual = rows[i].dual, probability = window_.probability(rows[i].stage);
    value += probability * dual * (constant_[i] - point_.activity(rows[i]));
    for (int j = first_piece_[i]; j < first_piece_[i + 1]; ++j) {
      const double slope = slope_[j - offers_] + dual;
      REDLINE_EXPECT(curvature_[j] == 0);  // no bound is asked for under a proximal term
      if (slope != 0) value += probability * slope * (slope > 0 ? form_.lower[j] : form_.upper[j]);
    }
  }
  return value;
}

}  // namespace redline::dispatch
