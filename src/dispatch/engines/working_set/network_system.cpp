#include "dispatch/engines/working_set/network_system.hpp"

#include "linalg/vector_algebra.hpp"

namespace redline::dispatch {
namespace {

// The entries of a block: rows and columns are (angle, price).
constexpr int kAngle = 0, kPrice = 1;
constexpr int kAngleAngle = 0, kAnglePrice = 1, kPriceAngle = 2, kPricePrice = 3;

// Recovering y divides by E, so E gets a floor. Too low a floor lets rounding into the duals. Too high a one
// holds them back by more than remove_floor() can make up for.
struct FloorTuning {
  double share = 1e-13, highest = 1e-7;  ///< it is this share of the largest D, up to a point
  /// A line enters W with its susceptance squared, so past this multiple of the median its floor grows
  /// likewise.
  double stiff_line = 3;
  // Below this barrier, a residual that lags and is not harmless moves the floor.
  double late_barrier = 1e-2, harmless_residual = 1e-6;
  double change = 10, widest_change = 1e3;
};
constexpr FloorTuning kFloor;

// A small proximal term lets a variable cross a wide range on a tiny reduced cost; a larger one damps
// rounding errors. Which of the two a hard problem needs cannot be told beforehand.
constexpr double kProximal = 1e-9, kDampedProximal = 3e-8;

constexpr double kRoundingResidual = 1e-7;  // MW

// Time for an iteration, in units of one dense multiply-add; measured on one AVX-512 core.
constexpr double kDenseEntry = 60, kBlockProduct = 40, kSparseEntry = 450;
constexpr double kWithAnalysis = 1.5;  // new security rows change the pattern, and so cost an analysis

double median_susceptance(const PowerFlow& grid) {
  std::vector<double> sizes;
  for (int l = 0; l < grid.lines(); ++l) {
    if (grid.susceptance(l) != 0) sizes.push_back(std::abs(grid.susceptance(l)));
  }
  const auto middle = sizes.begin() + std::ssize(sizes) / 2;
  std::ranges::nth_element(sizes, middle);
  return sizes.empty() ? 1 : *middle;
}

}  // namespace

NetworkSystem::NetworkSystem(const OperatingPoint& point)
    : SeparableSystem(kProximal), point_(point), offers_(point.window().offers()) {}

bool NetworkSystem::suits(const WorkingSet& set) const {
  const PowerFlow& grid = point_.network(set.span.front()).flow;
  if (set.stages() > 1 || grid.has_ties()) return false;
  const auto rows = static_cast<double>(set.rows.size()), columns = static_cast<double>(set.offers.size());
  const linalg::LaplacianFactor& laplacian = grid.factor();
  const double dense = rows * rows * (columns / 2 + rows / 6) + kDenseEntry * rows * columns;
  double sparse = kBlockProduct * laplacian.products() + kSparseEntry * (laplacian.nonzeros() + grid.buses());
  if (sparse >= dense) return false;
  const auto has = [&](LimitKind kind) { return std::ranges::count(set.rows, kind, &Row::kind) > 0; };
  if (std::ranges::any_of(set.rows, [&](const Row& row) { return is_beyond_lodfs(point_.window(), row); }))
    return false;
  if (has(LimitKind::security)) sparse *= kWithAnalysis;
  return sparse < dense && !has(LimitKind::coupling) && !has(LimitKind::interface) && !has(LimitKind::angle);
}

void NetworkSystem::analyse() {
  std::vector<linalg::Edge> edges;
  for (int l = 0; l < grid().lines(); ++l) {
    if (grid().susceptance(l) != 0) edges.push_back({grid().from(l), grid().to(l)});
  }
  for (const int j : offers_.two_ended) edges.push_back({offers_.bus[j], offers_.far_bus[j]});
  for (const FlowRow& row : flow_rows_) {
    for (int far = 2; far < row.ends; ++far) {
      for (const int near : {0, 1}) edges.push_back({row.bus[near], row.bus[far]});
    }
  }
  std::erase_if(edges, [](const linalg::Edge& edge) { return edge.from == edge.to; });
  // A reference's pivot is regular only once the rest of its island has been folded into it.
  std::vector<int> order = linalg::fill_reducing_order(grid().buses(), edges);
  std::stable_partition(order.begin(), order.end(), [&](int bus) { return !is_reference(bus); });
  factor_ = std::make_unique<linalg::BlockLdl>(order, edges);

  susceptances_.assign(factor_->size(), Block{});
  bus_slot_.resize(grid().buses());
  for (int bus = 0; bus < grid().buses(); ++bus) bus_slot_[bus] = factor_->slot(bus, bus);
  // A reference's angle is zero, so its row and column hold nothing but a 1.
  for (const int bus : grid().islands().references()) susceptances_[bus_slot_[bus]][kAngleAngle] = 1;
  const auto add = [&](int slot, int row, int column, double value) {
    if (!is_reference(row)) susceptances_[slot][kAnglePrice] += value;
    if (!is_reference(column)) susceptances_[slot][kPriceAngle] += value;
  };
  for (int l = 0; l < grid().lines(); ++l) {
    int first = grid().from(l), later = grid().to(l);
    if (grid().susceptance(l) == 0 || first == later) continue;
    if (factor_->is_later(first, later)) std::swap(first, later);
    add(bus_slot_[first], first, first, grid().susceptance(l));
    add(bus_slot_[later], later, later, grid().susceptance(l));
    add(factor_->slot(first, later), later, first, -grid().susceptance(l));
  }
  median_susceptance_ = median_susceptance(grid());
  network_serial_ = point_.network(stage_).serial;
}

void NetworkSystem::list_rows(const WorkingSet& set) {
  flow_rows_.clear();
  for (const Row& row : std::span(set.rows).subspan(first_line_row())) {
    const bool is_security = row.kind == LimitKind::security;
    const int line = row.element, lost = is_security ? row.lost : line;
    flow_rows_.push_back({{grid().from(line), grid().to(line), grid().from(lost), grid().to(lost)},
                          {grid().susceptance(line), is_security ? row.factor * grid().susceptance(lost) : 0},
                          is_security ? 4 : 2});
  }
}

// False if the factor's pattern has no place for one.
bool NetworkSystem::list_entries() {
  entries_.clear();
  for (int i = 0; i < std::ssize(flow_rows_); ++i) {
    const auto& [bus, weight, ends] = flow_rows_[i];
    for (int a = 0; a < ends; ++a) {
      for (int b = 0; b <= a; ++b) {
        if (is_reference(bus[a]) || is_reference(bus[b])) continue;
        const int slot = factor_->slot(bus[a], bus[b]);
        if (slot < 0) return false;
        const double sign = a % 2 == b % 2 ? 1 : -1, times = a != b && bus[a] == bus[b] ? 2 : 1;
        entries_.push_back({first_line_row() + i, slot, times * sign * weight[a / 2] * weight[b / 2]});
      }
    }
  }
  return true;
}

void NetworkSystem::set_up(const WorkingSet& set, bool damped) {
  stage_ = set.span.front();
  floor_scale_ = 1;
  proximal_ = damped ? kDampedProximal : kProximal;
  list_rows(set);
  if (network_serial_ != point_.network(stage_).serial || !list_entries()) {
    analyse();
    const bool fits = list_entries();
    REDLINE_EXPECT(fits);
  }
  last_x_.resize(static_cast<int>(set.offers.size()));
  last_gx_.resize(static_cast<int>(set.rows.size()));
  forget_product();
  stiffness_.assign(last_gx_.size(), 1);
  for (int i = first_line_row(); i < stiffness_.size(); ++i) {
    const auto [own, lost] = flow_row(i).weight;
    const double stiff = kFloor.stiff_line * median_susceptance_;
    stiffness_[i] = std::max(1.0, (own * own + lost * lost) / (stiff * stiff));
  }
  columns_.clear();
  for (const WorkingOffer& offer : set.offers) {
    const int j = offer.index;
    columns_.push_back({{offers_.bus[j], offers_.far_bus[j]}, {offers_.gain[j], offers_.far_gain[j]}});
  }
}

// A step of length a leaves 1 - a of each residual. Any more of the dual one is rounding, which a higher
// floor damps; any more of the primal one is the floor's own doing.
void NetworkSystem::adapt_to(const solver::StandardForm& /*form*/, const solver::IterationRecord& record) {
  const auto lags = [](double residual, double& last, double step) {
    return residual > kFloor.harmless_residual + 2 * (1 - step) * std::exchange(last, residual);
  };
  const bool dual_lags = lags(record.dual_residual, last_dual_residual_, record.dual_step);
  const bool primal_lags = lags(record.primal_residual, last_primal_residual_, record.primal_step);
  if (record.iteration == 0 || record.barrier > kFloor.late_barrier || dual_lags == primal_lags) return;
  floor_scale_ = std::clamp(dual_lags ? floor_scale_ * kFloor.change : floor_scale_ / kFloor.change,
                            1 / kFloor.widest_change, kFloor.widest_change);
}

void NetworkSystem::forget_product() {
  for (Vector* part : {&last_x_, &last_gx_}) std::fill(part->begin(), part->end(), 0.0);
  largest_x_ = 0;
}

// Only the change in x goes through the network solve. Its rounding error then shrinks with the steps; a
// fresh error in every residual would be divided by the floor on E, and keep the duals from settling.
// The sum keeps the errors of every x before, so it starts afresh once a diverged or NaN iterate has passed.
void NetworkSystem::multiply_main(const Vector& x, Vector& gx) {
  constexpr double kDiverged = 1e3;
  const double size = linalg::largest_magnitude({x.data(), columns_.size()});
  if (largest_x_ > kDiverged * (1 + size)) forget_product();
  largest_x_ = std::max(largest_x_, size);
  by_bus_.assign(grid().buses(), 0);
  std::fill_n(gx.begin(), first_line_row(), 0.0);
  for (std::size_t j = 0; j < columns_.size(); ++j) {
    for (int end = 0; end < (columns_[j].gain[1] != 0 ? 2 : 1); ++end) {
      const double power = columns_[j].gain[end] * (x[j] - last_x_[j]);
      by_bus_[columns_[j].bus[end]] += power;
      gx[grid().islands().of(columns_[j].bus[end])] += power;
    }
  }
  grid().factor().solve(by_bus_.data());
  for (int i = first_line_row(); i < gx.size(); ++i)
    gx[i] = flow_row(i).times([&](int bus) { return by_bus_[bus]; });
  for (int i = 0; i < gx.size(); ++i) gx[i] = last_gx_[i] += gx[i];
  std::copy_n(x.begin(), last_x_.size(), last_x_.begin());
}

void NetworkSystem::multiply_main_transposed(const Vector& y, Vector& gty) {
  by_bus_.assign(grid().buses(), 0);
  for (int i = first_line_row(); i < y.size(); ++i)
    flow_row(i).spread(y[i], [&](int bus) -> double& { return by_bus_[bus]; });
  grid().factor().solve(by_bus_.data());
  for (std::size_t j = 0; j < columns_.size(); ++j) {
    gty[j] = 0;
    for (int end = 0; end < (columns_[j].gain[1] != 0 ? 2 : 1); ++end) {
      const int bus = columns_[j].bus[end];
      gty[j] += columns_[j].gain[end] * (by_bus_[bus] + y[grid().islands().of(bus)]);
    }
  }
}

void NetworkSystem::add_offer(const Column& column, double weight) {
  std::vector<Block>& blocks = factor_->blocks();
  const auto& [bus, gain] = column;
  blocks[bus_slot_[bus[0]]][kPricePrice] -= weight * gain[0] * gain[0];
  if (gain[1] == 0) return;
  blocks[bus_slot_[bus[1]]][kPricePrice] -= weight * gain[1] * gain[1];
  blocks[factor_->slot(bus[0], bus[1])][kPricePrice] -=
      (bus[0] == bus[1] ? 2 : 1) * weight * gain[0] * gain[1];
}

bool NetworkSystem::factor_normal(const Vector& d, const Vector& e) {
  factor_->blocks() = susceptances_;
  double largest = 1;
  for (std::size_t j = 0; j < columns_.size(); ++j) {
    add_offer(columns_[j], d[j]);
    largest = std::max(largest, d[j]);
  }
  const double floor = floor_scale_ * std::min(kFloor.share * largest, kFloor.highest);
  inverse_e_.resize(e.size());
  floors_.resize(e.size());
  for (int i = 0; i < e.size(); ++i) floors_[i] = floor * stiffness_[i];
  for (int i = 0; i < first_line_row(); ++i)
    factor_->blocks()[bus_slot_[reference_of(i)]][kPricePrice] -= e[i] + floors_[i];
  for (int i = first_line_row(); i < e.size(); ++i) inverse_e_[i] = 1 / (e[i] + floors_[i]);
  std::vector<Block>& blocks = factor_->blocks();
  for (const auto& [row, slot, factor] : entries_) blocks[slot][kAngleAngle] += factor * inverse_e_[row];
  return factor_->factor();
}

void NetworkSystem::load_right_hand_side(const Vector& g, const Vector& b) {
  pairs_.assign(grid().buses(), {0, 0});
  for (int i = first_line_row(); i < b.size(); ++i)
    flow_row(i).spread(inverse_e_[i] * b[i], [&](int bus) -> double& { return pairs_[bus][kAngle]; });
  for (int i = 0; i < first_line_row(); ++i) pairs_[reference_of(i)] = {0, -b[i]};
  for (int j = 0; j < main_columns_; ++j) {
    const auto& [bus, gain] = columns_[j];
    for (const int end : {0, 1}) pairs_[bus[end]][kPrice] += gain[end] * d_[j] * g[j];
  }
}

// dx comes from the prices of the block solve and not from dy, whose rounding errors D would magnify.
void NetworkSystem::solve_floored(const Vector& g, const Vector& r, Vector& dx, Vector& dy) {
  Vector& b = dy;
  std::copy_n(r.begin(), b.size(), b.begin());
  for (int j = main_columns_; j < dx.size(); ++j) b[slack_rows_[j - main_columns_]] += d_[j] * g[j];
  load_right_hand_side(g, b);
  factor_->solve(pairs_);

  for (int i = 0; i < first_line_row(); ++i) dy[i] = pairs_[reference_of(i)][kPrice];
  for (int i = first_line_row(); i < dy.size(); ++i)
    dy[i] = inverse_e_[i] * (b[i] - flow_row(i).times([&](int bus) { return pairs_[bus][kAngle]; }));
  for (int j = 0; j < main_columns_; ++j) {
    const auto& [bus, gain] = columns_[j];
    dx[j] = d_[j] * (g[j] + gain[0] * pairs_[bus[0]][kPrice] + gain[1] * pairs_[bus[1]][kPrice]);
  }
  for (int j = main_columns_; j < dx.size(); ++j) dx[j] = d_[j] * (g[j] - dy[slack_rows_[j - main_columns_]]);
}

void NetworkSystem::solve(const Vector& g, const Vector& r, Vector& dx, Vector& dy) {
  solve_floored(g, r, dx, dy);
  // The step leaves the residual floor dy. That matters near the end, if it is not well below what was given.
  constexpr double kNearTheEnd = 1e-2, kWellBelow = 0.1;
  cg_.residual.resize(dy.size());
  for (int i = 0; i < dy.size(); ++i) cg_.residual[i] = floors_[i] * dy[i];
  const double given = linalg::largest_magnitude(r), left = linalg::largest_magnitude(cg_.residual);
  if (given < kNearTheEnd && left > std::max(kRoundingResidual, kWellBelow * given)) remove_floor(dx, dy);
}

// We have solved (M + floor) dy = b, where M = G D G' + E, but want M dy = b. So the residual is
// b - M dy = floor dy. It is removed by conjugate gradients, with the factored M + floor as preconditioner:
//
//   z = (M + floor)^-1 residual,      p = z + beta p,      dy += alpha p,      residual -= alpha M p.
//
// The preconditioned matrix has eigenvalues m / (m + floor), which is nearly 1 for all but the few m that are
// as small as the floor, so a few steps do. No product with M is needed, since M z = residual - floor z. And
// dx is linear in dy, so it takes the same steps along the dx of each solve.
void NetworkSystem::remove_floor(Vector& dx, Vector& dy) {
  constexpr int kMostSteps = 3;
  constexpr double kSingular =
      1e-6;  // along a direction with m / floor below this, rows depend on each other
  const int rows = dy.size(), columns = dx.size();
  for (Vector* part : {&cg_.zero, &cg_.zx, &cg_.px}) part->assign(columns, 0);
  for (Vector* part : {&cg_.zy, &cg_.py, &cg_.m_py}) part->assign(rows, 0);
  double last_rz = kInfinity;  // so that the first beta is 0
  for (int step = 0; step < kMostSteps && linalg::largest_magnitude(cg_.residual) > kRoundingResidual;
       ++step) {
    solve_floored(cg_.zero, cg_.residual, cg_.zx, cg_.zy);
    const double rz = linalg::dot(cg_.residual, cg_.zy), beta = rz / std::exchange(last_rz, rz);
    for (int j = 0; j < columns; ++j) cg_.px[j] = cg_.zx[j] + beta * cg_.px[j];
    for (int i = 0; i < rows; ++i) {
      cg_.py[i] = cg_.zy[i] + beta * cg_.py[i];
      cg_.m_py[i] = cg_.residual[i] - floors_[i] * cg_.zy[i] + beta * cg_.m_py[i];
    }
    const double curvature = linalg::dot(cg_.py, cg_.m_py);
    if (!(curvature > kSingular * rz)) return;
    const double alpha = rz / curvature;
    linalg::add_multiple(alpha, cg_.px, dx);
    linalg::add_multiple(alpha, cg_.py, dy);
    linalg::add_multiple(-alpha, cg_.m_py, cg_.residual);
  }
}

}  // namespace redline::dispatch
