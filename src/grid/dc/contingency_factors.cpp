#include "grid/dc/contingency_factors.hpp"

#include <cmath>

#include "linalg/sparse_lu.hpp"
#include "redline/error.hpp"

namespace redline {

ContingencyFactors::ContingencyFactors(const Network& network, bool use_voltages, const PowerFlow& flow,
                                       ShiftFactors& shift_factors, const Conditions& now)
    : network_(network),
      use_voltages_(use_voltages),
      status_{
          .unit_on = now.unit_on, .line_on = now.line_on, .link_on = now.link_on, .store_on = now.store_on},
      intact_{flow, shift_factors},
      pickers_(network, flow.islands(), now.unit_on) {}

int ContingencyFactors::add(const Contingency& contingency) {
  std::optional<Disturbance> disturbance =
      Disturbance::of(contingency, network_, status_, intact_.flow.islands(), pickers_);
  if (!disturbance) return -1;
  Case each{&contingency, std::move(*disturbance)};
  if (!each.disturbance.lost_ties.empty()) {
    std::vector<std::uint8_t> left = status_.line_on;
    for (const int tie : each.disturbance.lost_ties) left[tie] = 0;
    try {
      each.own_grid = std::make_unique<GridWithoutTies>(network_, left, use_voltages_);
    } catch (const InputError&) {
      return -1;  // its reactances cancel
    }
  }
  if (!add_transfers(each)) return -1;
  cases_.push_back(std::move(each));
  return size() - 1;
}

bool ContingencyFactors::add_transfers(Case& each) {
  constexpr double kNoDetour = 1e11;  // a transfer this large for each MW is infinite but for rounding
  std::vector<Source>& sources = each.disturbance.sources;
  std::vector<Weight> cut;  // with the share of each that is gone
  for (const int line : each.disturbance.cut) cut.push_back({line, 1});
  for (const auto& [line, factor, ratings] : each.contingency->line_changes) {
    if (factor != 1 && intact_.flow.susceptance(line) != 0) cut.push_back({line, 1 - 1 / factor});
  }
  const int count = static_cast<int>(cut.size());
  if (count == 0) return true;

  std::vector<Triplet> entries;
  std::vector<std::vector<double>> transfers(sources.size(), std::vector<double>(count));
  for (int k = 0; k < count; ++k) {
    const auto [line, gone] = cut[k];
    find_responses(each, line);
    for (std::size_t s = 0; s < sources.size(); ++s) transfers[s][k] = gone * factors_[s];
    const double* shift = host_of(each).shift_factors.of_line(line);
    for (int j = 0; j < count; ++j) {
      const Line& across = network_.lines[cut[j].element];
      entries.push_back({k, j, (j == k ? 1 : 0) - gone * (shift[across.from] - shift[across.to])});
    }
  }
  const SparseMatrix matrix = SparseMatrix::from_triplets(count, count, entries);
  linalg::SparseLu factor(matrix);
  if (!factor.factor(matrix)) return false;
  for (std::size_t s = 0; s < sources.size(); ++s) {
    factor.solve(transfers[s]);
    for (int k = 0; k < count; ++k) {
      const Line& line = network_.lines[cut[k].element];
      if (!(std::abs(transfers[s][k]) < kNoDetour)) return false;
      sources[s].injections.insert(sources[s].injections.end(),
                                   {{line.from, transfers[s][k]}, {line.to, -transfers[s][k]}});
    }
  }
  return true;
}

void ContingencyFactors::find_responses(const Case& each, int line) {
  Host& host = host_of(each);
  const double* shift = host.shift_factors.of_line(line);
  if (std::exchange(host.line, line) != line) {
    host.by_island.clear();
    for (const std::vector<Pickers::Member>& members : pickers_.by_island) {
      double& sum = host.by_island.emplace_back(0);
      for (const auto& [unit, bus, weight] : members) sum += weight * shift[bus];
    }
  }
  const int buses = host.flow.buses();
  factors_.clear();
  for (const Source& source : each.disturbance.sources) {
    double& sum = factors_.emplace_back(0);
    for (const auto& [point, power] : source.injections)
      sum += power * (point < buses ? shift[point] : host.by_island[point - buses]);
  }
}

double ContingencyFactors::own(int line, int c) const {
  const auto& changes = contingency(c).line_changes;
  const auto change = std::ranges::find(changes, line, &Contingency::LineChange::line);
  return change == changes.end() || network_.lines[line].reactance == 0 ? 1 : 1 / change->reactance_factor;
}

std::span<const double> ContingencyFactors::factors(int line, int c) {
  find_responses(cases_[c], line);
  if (const double share = own(line, c); share != 1) {
    for (double& factor : factors_) factor *= share;
  }
  return factors_;
}

void ContingencyFactors::factors_of_source(int c, int source, Vector& by_line) {
  Host& host = host_of(cases_[c]);
  const int buses = host.flow.buses();
  if (host.loop_flows.size() == 0) {
    by_bus_.assign(buses, 0);
    host.flow.solve(by_bus_, host.loop_flows);
  }
  by_bus_.assign(buses, 0);
  for (const auto& [point, power] : disturbance(c).sources[source].injections) {
    if (point < buses) {
      by_bus_[point] += power;
      continue;
    }
    for (const auto& [unit, bus, weight] : pickers_.by_island[point - buses]) by_bus_[bus] += power * weight;
  }
  host.flow.solve(by_bus_, by_line);
  for (int l = 0; l < by_line.size(); ++l) by_line[l] -= host.loop_flows[l];
}

}  // namespace redline
