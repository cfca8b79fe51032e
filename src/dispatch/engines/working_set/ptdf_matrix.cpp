#include "dispatch/engines/working_set/ptdf_matrix.hpp"

#include "base/memory.hpp"
#include "solver/boxed/active_set.hpp"

namespace redline::dispatch {

void PtdfMatrix::index_columns(const WorkingSet& set) {
  const int columns = static_cast<int>(set.offers.size());
  columns_of_.resize(point_.window().size());
  bus_.resize(columns);
  gain_.resize(columns);
  two_ended_columns_.clear();
  if (std::ssize(column_of_) < set.sides.size()) column_of_.resize(set.sides.size());
  int j = 0, *column_of = column_of_.data();
  for (const int s : set.span) {
    columns_of_[s].begin = j;
    for (; j < columns && set.offers[j].stage == s; ++j) {
      const int offer = set.offers[j].index;
      column_of[offer] = j;
      bus_[j] = offers_.bus[offer];
      gain_[j] = offers_.gain[offer];
      if (offers_.far_gain[offer] != 0) two_ended_columns_.push_back(j);
    }
    columns_of_[s].end = j;
    column_of += offers_.size();
  }
}

template <class ByBus>
inline void PtdfMatrix::add_by_bus(const WorkingSet& set, int stage, ByBus by_bus, double* entries) const {
  const auto [begin, end] = columns_of_[stage];
  for (int j = begin; j < end; ++j) entries[j] += gain_[j] * by_bus(bus_[j]);
  for (auto j = std::ranges::lower_bound(two_ended_columns_, begin);
       j != two_ended_columns_.end() && *j < end; ++j) {
    const int offer = set.offers[*j].index;
    entries[*j] += offers_.far_gain[offer] * by_bus(offers_.far_bus[offer]);
  }
}

template <class Visit>
void PtdfMatrix::for_each_column(const WorkingSet& set, int stage, const Coupling::Term& term,
                                 Visit visit) const {
  const double* sides = set.sides_of(stage);
  const int* column_of = &column_of_[set.place_of(stage) * offers_.size()];
  for (int offer = term.first; offer < term.end; ++offer) {
    if (sides[offer] == solver::kFree) visit(column_of[offer]);
  }
}

void PtdfMatrix::fill_coupling(const WorkingSet& set, int index, double* entries) {
  const Row& row = set.rows[index];
  for (const Coupling::Term& term : offers_.couplings[row.element].terms) {
    const int stage = term.earlier ? point_.window().parent(row.stage) : row.stage;
    if (stage < set.span.front()) continue;
    for_each_column(set, stage, term, [&](int column) {
      if (stage < row.stage - 1) {
        border_.push_back({index, column, term.coefficient});
      } else {
        entries[column] += term.coefficient;
      }
    });
  }
}

void PtdfMatrix::fill_flow_after(const WorkingSet& set, const Row& row, double* entries) {
  const FlowAfter& after = point_.flow_after(row);
  for (const Weight& flow : after.flows) {
    const double* line = point_.network(row.stage).shift_factors.of_line(flow.element);
    add_by_bus(
        set, row.stage, [&](int bus) { return flow.value * line[bus]; }, entries);
  }
  for (const Coupling::Term& term : after.offers)
    for_each_column(set, row.stage, term, [&](int column) { entries[column] += term.coefficient; });
}

REDLINE_KERNEL void PtdfMatrix::fill_row(const WorkingSet& set, int index, double* entries) {
  const Row& row = set.rows[index];
  DcNetwork& network = point_.network(row.stage);
  const auto add = [&](auto by_bus) { add_by_bus(set, row.stage, by_bus, entries); };
  switch (row.kind) {
    case LimitKind::coupling:
      return fill_coupling(set, index, entries);
    case LimitKind::balance: {
      const Islands& islands = network.flow.islands();
      return add(
          [&, island = islands.of(row.element)](int bus) { return islands.of(bus) == island ? 1.0 : 0.0; });
    }
    case LimitKind::flow:
      return add([line = network.shift_factors.of_line(row.element)](int bus) { return line[bus]; });
    case LimitKind::security: {
      if (is_beyond_lodfs(point_.window(), row)) return fill_flow_after(set, row, entries);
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
  border_.clear();
  for (const Row& row : set.rows) {
    const bool is_step = row.stage > set.span.front() && reaches_back(point_.window(), row) &&
                         point_.window().parent(row.stage) == row.stage - 1;
    ranges_.push_back({columns_of_[is_step ? row.stage - 1 : row.stage].begin, columns_of_[row.stage].end});
  }
  require_room_for_doubles(
      linalg::DenseMatrix::doubles_needed(ranges_),
      "the working set, which a shorter --lookahead or leaving out --no-screening and --proximal makes "
      "smaller,");
  matrix.fill(static_cast<int>(set.offers.size()), ranges_,
              [&](int i, double* row) { fill_row(set, i, row); });
}

}  // namespace redline::dispatch
