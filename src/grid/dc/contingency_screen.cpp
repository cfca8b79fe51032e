#include "grid/dc/contingency_screen.hpp"

#include "linalg/lanes.hpp"

namespace redline {

ContingencyScreen::ContingencyScreen(const Network& network, const OutageFactors& outages,
                                     ShiftFactors& shift_factors)
    : outages_(outages), shift_factors_(shift_factors), threats_(network.lines.size()) {
  const int lines = static_cast<int>(network.lines.size());
  cap_.assign(lines, kInfinity);
  for (const int lost : outages_.contingencies()) cap_[lost] = 0;
  floor_.resize(lines);
  for (int l = 0; l < lines; ++l) floor_[l] = kScreen.floor_share * network.lines[l].ratings.normal;
  largest_move_ = floor_;
}

void ContingencyScreen::list(int line, Threat threat) {
  std::vector<Threat>& threats = threats_[line];
  const auto place = threats.empty() || threats.back().lost < threat.lost
                         ? threats.end()
                         : std::ranges::lower_bound(threats, threat.lost, {}, &Threat::lost);
  if (place == threats.end() || place->lost != threat.lost) threats.insert(place, threat);
}

REDLINE_KERNEL void ContingencyScreen::raise_caps(std::span<const int> lost, const Vector& flows) {
  using linalg::kLanes;
  outages_.factors_of(lost, factors_);
  alignas(linalg::kAlignment) double caps[kLanes] = {};
  for (int lane = 0; lane < std::ssize(lost); ++lane) {
    const int k = lost[lane];
    const double limit = floor_[k] < kInfinity ? floor_[k] / kScreen.floor_share : std::abs(flows[k]);
    caps[lane] = kScreen.cap_over_flow * std::abs(flows[k]) + kScreen.cap_limit_share * limit;
  }
  const double *factors = factors_.data(), *floor = floor_.data();
  for (int line = 0, lines = floor_.size(); line < lines; ++line, factors += kLanes) {
    linalg::Largest move;
    linalg::for_each_entry(kLanes, [&](auto lane) { move.add(lane, std::abs(factors[lane]) * caps[lane]); });
    if (move.total() <= floor[line]) continue;
    largest_move_[line] = std::max(largest_move_[line], move.total());
    for (int lane = 0; lane < std::ssize(lost); ++lane) {
      if (std::abs(factors[lane]) * caps[lane] > floor[line]) list(line, {lost[lane], factors[lane]});
    }
  }
  for (int lane = 0; lane < std::ssize(lost); ++lane) cap_[lost[lane]] = caps[lane];
}

REDLINE_KERNEL std::span<const int> ContingencyScreen::lines_at_risk(const Vector& flows,
                                                                     const Vector& limits) {
  const int lines = flows.size();
  over_cap_.clear();
  linalg::for_each_where(
      lines, [&](auto l) { return std::abs(flows[l]) > cap_[l]; }, [&](int l) { over_cap_.push_back(l); });
  for (std::span<const int> rest = over_cap_; !rest.empty();) {
    const std::size_t count = std::min<std::size_t>(linalg::kLanes, rest.size());
    raise_caps(rest.first(count), flows);
    rest = rest.subspan(count);
  }
  at_risk_.clear();
  linalg::for_each_where(
      lines, [&](auto l) { return std::abs(flows[l]) + largest_move_[l] > limits[l]; },
      [&](int l) { at_risk_.push_back(l); });
  return at_risk_;
}

std::span<const ContingencyScreen::Overload> ContingencyScreen::overloads_of(int line, const Vector& flows,
                                                                             double limit) {
  overloads_.clear();
  const double flow = flows[line];
  const auto look_at = [&](int lost, double factor) {
    const double after = flow + factor * flows[lost];
    if (std::abs(after) > limit && lost != line) overloads_.push_back({lost, factor, after});
  };
  if (quick_limit(line, flow) > limit) {
    const double* shift = shift_factors_.of_line(line);
    for (const int lost : outages_.contingencies()) look_at(lost, outages_.factor_from(shift, line, lost));
  } else {
    for (const auto& [lost, factor] : threats_[line]) look_at(lost, factor);
  }
  return overloads_;
}

}  // namespace redline
