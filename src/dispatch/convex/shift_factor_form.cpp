#include "dispatch/convex/shift_factor_form.hpp"

#include "linalg/dense_cholesky.hpp"
#include "linalg/memory.hpp"

namespace redline::dispatch {

void ShiftFactorForm::index_columns(const WorkingSet& set) {
  const Offers& offers = window_.market().offers;
  const int columns = static_cast<int>(set.offers.size());
  first_column_.assign(window_.size() + 1, 0);
  bus_.resize(columns);
  gain_.resize(columns);
  link_columns_.clear();
  for (int j = 0; j < columns; ++j) {
    const WorkingOffer& offer = set.offers[j];
    first_column_[offer.stage + 1] = j + 1;
    bus_[j] = offers.bus[offer.index];
    gain_[j] = offers.gain[offer.index];
    if (offers.is_link(offer.index)) link_columns_.push_back(j);
  }
  for (int s = 0; s < window_.size(); ++s)
    first_column_[s + 1] = std::max(first_column_[s + 1], first_column_[s]);
}

template <class ByBus>
inline void ShiftFactorForm::add_by_bus(const WorkingSet& set, int stage, ByBus by_bus,
                                        double* entries) const {
  const int begin = first_column_[stage], end = first_column_[stage + 1];
  for (int j = begin; j < end; ++j) entries[j] = gain_[j] * by_bus(bus_[j]);
  for (const int j : link_columns_) {
    if (j < begin || j >= end) continue;
    const Link& link =
        window_.market().network.links[set.offers[j].index - window_.market().offers.first_link];
    entries[j] += (1 - link.loss_factor) * by_bus(link.to);
  }
}

REDLINE_KERNEL void ShiftFactorForm::fill_row(const WorkingSet& set, const Row& row, double* entries) {
  Topology& topology = *window_[row.stage].topology;
  switch (row.kind) {
    case RowKind::ramp: {
      const std::vector<int>& first_segment = window_.market().offers.first_segment;
      for (int j = first_column_[row.stage - 1]; j < first_column_[row.stage + 1]; ++j) {
        const WorkingOffer& offer = set.offers[j];
        if (offer.index < first_segment[row.element] || offer.index >= first_segment[row.element + 1])
          continue;
        entries[j] = offer.stage == row.stage ? 1 : -1;
      }
      return;
    }
    case RowKind::balance: {
      const int island = topology.flow.island_of(row.element);
      return add_by_bus(
          set, row.stage, [&](int bus) { return topology.flow.island_of(bus) == island ? 1.0 : 0.0; },
          entries);
    }
    case RowKind::flow: {
      const double* line = topology.shift_factors.of_line(row.element);
      return add_by_bus(
          set, row.stage, [=](int bus) { return line[bus]; }, entries);
    }
    case RowKind::security: {
      const double *line = topology.shift_factors.of_line(row.element),
                   *lost = topology.shift_factors.of_line(row.lost);
      return add_by_bus(
          set, row.stage, [=, factor = row.factor](int bus) { return line[bus] + factor * lost[bus]; },
          entries);
    }
    case RowKind::angle: {
      const double* angle = topology.shift_factors.of_angle(row.element);
      return add_by_bus(
          set, row.stage, [=](int bus) { return kAngleScale * angle[bus]; }, entries);
    }
  }
}

void ShiftFactorForm::fill(const WorkingSet& set, linalg::DenseMatrix& matrix) {
  const int rows = static_cast<int>(set.rows.size()), columns = static_cast<int>(set.offers.size());
  linalg::require_room_for_doubles(
      linalg::DenseMatrix::doubles_needed(rows, columns) + linalg::DenseCholesky::doubles_needed(rows),
      "the working set, which a shorter --lookahead or leaving out --no-screening and --proximal makes "
      "smaller,");
  index_columns(set);
  ranges_.clear();
  for (const Row& row : set.rows) {
    ranges_.push_back(
        {first_column_[row.stage - (row.kind == RowKind::ramp ? 1 : 0)], first_column_[row.stage + 1]});
  }
  matrix.reshape(columns, ranges_);
  for (int i = 0; i < matrix.rows(); ++i) fill_row(set, set.rows[i], matrix.row(i));
  matrix.finish();
}

REDLINE_KERNEL void ShiftFactorForm::price_stage(int s, std::span<const Row> rows) {
  Stage& stage = window_[s];
  const PowerFlow& grid = stage.topology->flow;
  duals_.clear();
  for (const Row& row : rows) {
    if (row.dual != 0 || row.kind == RowKind::balance) duals_.emplace_back(row.key(), row.dual);
  }
  if (duals_ == stage.priced_rows) {
    if (window_.has_looked_ahead())
      stage.price_offers(window_.market());  // to take the ramps' duals out again
    return;
  }
  stage.priced_rows = duals_;
  flow_weights_.clear();
  angle_weights_.clear();
  island_price_.resize(grid.islands());
  for (const Row& row : rows) {
    if (row.kind == RowKind::balance) island_price_[grid.island_of(row.element)] = row.dual;
    if (row.dual == 0) continue;
    if (row.kind == RowKind::flow || row.kind == RowKind::security)
      flow_weights_.push_back({row.element, row.dual});
    if (row.kind == RowKind::security) flow_weights_.push_back({row.lost, row.factor * row.dual});
    if (row.kind == RowKind::angle) angle_weights_.push_back({row.element, kAngleScale * row.dual});
  }
  grid.sensitivity(flow_weights_, angle_weights_, stage.price);
  const int buses = grid.buses();
  if (grid.islands() == 1) {
    const double energy = island_price_[0];
#pragma omp simd
    for (int bus = 0; bus < buses; ++bus) stage.price[bus] += energy;
  } else {
    for (int bus = 0; bus < buses; ++bus) stage.price[bus] += island_price_[grid.island_of(bus)];
  }
  stage.price_offers(window_.market());
}

void ShiftFactorForm::compute_prices(const WorkingSet& set) {
  auto first = set.rows.begin();
  for (int s = 0; s < window_.size(); ++s) {
    const auto last = std::find_if(first, set.rows.end(), [&](const Row& row) { return row.stage > s; });
    price_stage(s, {first, last});
    for (; first != last && first->kind == RowKind::ramp; ++first) {
      const std::vector<int>& first_segment = window_.market().offers.first_segment;
      for (int j = first_segment[first->element]; j < first_segment[first->element + 1]; ++j) {
        window_[s].reduced_cost[j] -= first->dual;
        window_[s - 1].reduced_cost[j] += first->dual;
      }
    }
    first = last;
  }
}

}  // namespace redline::dispatch
