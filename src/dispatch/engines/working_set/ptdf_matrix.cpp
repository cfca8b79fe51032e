#include "dispatch/engines/working_set/ptdf_matrix.hpp"

#include "base/memory.hpp"
#include "solver/boxed/active_set.hpp"

namespace redline::dispatch {

void PtdfMatrix::index_columns(const WorkingSet& set) {
  const int columns = static_cast<int>(set.offers.size());
  first_column_.assign(set.span.end + 1, 0);
  bus_.resize(columns);
  gain_.resize(columns);
  two_ended_columns_.clear();
  if (std::ssize(column_of_) < set.sides.size()) column_of_.resize(set.sides.size());
  for (int j = 0; j < columns; ++j) {
    const WorkingOffer& offer = set.offers[j];
    first_column_[offer.stage + 1] = j + 1;
    column_of_[(offer.stage - set.span.first) * offers_.size() + offer.index] = j;
    bus_[j] = offers_.bus[offer.index];
    gain_[j] = offers_.gain[offer.index];
    if (offers_.far_gain[offer.index] != 0) two_ended_columns_.push_back(j);
  }
  for (int s = set.span.first; s < set.span.end; ++s)
    first_column_[s + 1] = std::max(first_column_[s + 1], first_column_[s]);
}

template <class ByBus>
inline void PtdfMatrix::add_by_bus(const WorkingSet& set, int stage, ByBus by_bus, double* entries) const {
  const int begin = first_column_[stage], end = first_column_[stage + 1];
  for (int j = begin; j < end; ++j) entries[j] += gain_[j] * by_bus(bus_[j]);
  for (const int j : two_ended_columns_) {
    const int offer = set.offers[j].index;
    if (begin <= j && j < end) entries[j] += offers_.far_gain[offer] * by_bus(offers_.far_bus[offer]);
  }
}

void PtdfMatrix::fill_coupling(const WorkingSet& set, const Row& row, double* entries) const {
  for (const Coupling::Term& term : offers_.couplings[row.element].terms) {
    const int stage = term.earlier ? row.stage - 1 : row.stage;
    if (stage < 0) continue;
    const double* sides = set.sides_of(stage);
    const int* column_of = &column_of_[(stage - set.span.first) * offers_.size()];
    for (int offer = term.first; offer < term.end; ++offer) {
      if (sides[offer] == solver::kFree) entries[column_of[offer]] += term.coefficient;
    }
  }
}

REDLINE_KERNEL void PtdfMatrix::fill_row(const WorkingSet& set, const Row& row, double* entries) {
  DcNetwork& network = point_.network(row.stage);
  const auto add = [&](auto by_bus) { add_by_bus(set, row.stage, by_bus, entries); };
  switch (row.kind) {
    case LimitKind::coupling:
      return fill_coupling(set, row, entries);
    case LimitKind::balance: {
      const Islands& islands = network.flow.islands();
      return add(
          [&, island = islands.of(row.element)](int bus) { return islands.of(bus) == island ? 1.0 : 0.0; });
    }
    case LimitKind::flow:
      return add([line = network.shift_factors.of_line(row.element)](int bus) { return line[bus]; });
    case LimitKind::security: {
      const double* line = network.shift_factors.of_line(row.element);
      const double* lost = network.shift_factors.of_line(row.lost);
      return add([=, factor = row.factor](int bus) { return line[bus] + factor * lost[bus]; });
    }
    case LimitKind::interface:
      for (const Interface::Member& member : point_.window().network().interfaces[row.element].members)
        add([&, line = network.shift_factors.of_line(member.line)](int bus) {
          return member.weight * line[bus];
        });
      return;
    case LimitKind::angle:
      return add([angle = network.shift_factors.of_angle(row.element)](int bus) {
        return kAngleScale * angle[bus];
      });
  }
}

void PtdfMatrix::fill(const WorkingSet& set, linalg::DenseMatrix& matrix) {
  index_columns(set);
  ranges_.clear();
  for (const Row& row : set.rows) {
    const int earliest = reaches_back(point_.window(), row) ? row.stage - 1 : row.stage;
    ranges_.push_back({first_column_[earliest], first_column_[row.stage + 1]});
  }
  require_room_for_doubles(
      linalg::DenseMatrix::doubles_needed(ranges_),
      "the working set, which a shorter --lookahead or leaving out --no-screening and --proximal makes "
      "smaller,");
  matrix.fill(static_cast<int>(set.offers.size()), ranges_,
              [&](int i, double* row) { fill_row(set, set.rows[i], row); });
}

}  // namespace redline::dispatch
