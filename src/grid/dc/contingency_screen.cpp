#include "grid/dc/contingency_screen.hpp"

#include "base/contract.hpp"
#include "linalg/lanes.hpp"

namespace redline {
namespace {

/// Neither bears on what is found.
struct ScreenTuning {
  /// A lower floor makes the lists longer. A line with less than it to spare has all its pairs looked at.
  double floor_share = 0.08;
  /// A cap is this multiple of the flow, plus this share of the limit. Higher ones make the lists longer, and
  /// lower ones have to be raised more often, which takes a network solve.
  double cap_over_flow = 1.5;
  double cap_limit_share = 0.2;
};
constexpr ScreenTuning kScreen;

constexpr double kRoundingMargin =
    1e-7;  // MW: a listed LODF comes from another solve than the one that counts

}  // namespace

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
  linalg::for_each_where(
      factors_.size(), [&](auto j) { return std::abs(factors[j]) * caps[j % kLanes] > floor[j / kLanes]; },
      [&](int j) {
        const int line = j / kLanes, k = lost[j % kLanes];
        largest_move_[line] = std::max(largest_move_[line], std::abs(factors[j]) * caps[j % kLanes]);
        std::vector<Threat>& threats = threats_[line];
        const auto place = threats.empty() || threats.back().lost < k
                               ? threats.end()
                               : std::ranges::lower_bound(threats, k, {}, &Threat::lost);
        if (place == threats.end() || place->lost != k) threats.insert(place, {k, factors[j]});
      });
  for (int lane = 0; lane < std::ssize(lost); ++lane) cap_[lost[lane]] = caps[lane];
}

REDLINE_KERNEL std::span<const int> ContingencyScreen::lines_at_risk(const Vector& flows,
                                                                     const Vector& limits) {
  const int lines = flows.size();
  if (threats_.empty()) {
    threats_.resize(lines);
    cap_.assign(lines, kInfinity);
    for (const int lost : outages_.contingencies()) cap_[lost] = 0;
    floor_ = limits;
    for (double& floor : floor_) floor *= kScreen.floor_share;
    largest_move_ = floor_;
  }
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
  REDLINE_EXPECT(std::ssize(threats_) == flows.size());
  overloads_.clear();
  const double flow = flows[line];
  const auto look_at = [&](const double* shift, int lost) {
    const double factor = outages_.factor_from(shift, line, lost), after = flow + factor * flows[lost];
    if (std::abs(after) > limit && lost != line) overloads_.push_back({lost, factor, after});
  };
  if (std::abs(flow) + floor_[line] > limit - kRoundingMargin) {
    const double* shift = shift_factors_.of_line(line);
    for (const int lost : outages_.contingencies()) look_at(shift, lost);
    return overloads_;
  }
  for (const auto& [lost, factor] : threats_[line]) {
    if (std::abs(flow + factor * flows[lost]) > limit - kRoundingMargin)
      look_at(shift_factors_.of_line(line), lost);
  }
  return overloads_;
}

}  // namespace redline
