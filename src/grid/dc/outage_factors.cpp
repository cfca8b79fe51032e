#include "grid/dc/outage_factors.hpp"

#include <cmath>

#include "redline/error.hpp"

namespace redline {
namespace {

constexpr double kNoDetour = 1e-11;   // 1 - transfer(k, k) below this is zero but for rounding
constexpr double kNoOtherTie = 1e-6;  // a detour over n ties takes at least 1 / (n + 1) of a transfer

/// Marks the lines whose loss would split an island. A line is on a cycle exactly if it closes one, or lies
/// on the tree path between the ends of a line that does.
std::vector<bool> find_bridges(const PowerFlow& flow, std::span<const std::uint8_t> line_on) {
  std::vector<std::vector<int>> lines_at(flow.buses());
  for (int l = 0; l < flow.lines(); ++l) {
    if (line_on[l] == 0) continue;
    lines_at[flow.from(l)].push_back(l);
    lines_at[flow.to(l)].push_back(l);
  }
  const auto across = [&](int line, int bus) { return flow.from(line) + flow.to(line) - bus; };
  std::vector<int> depth(flow.buses(), -1), line_up(flow.buses(), -1);
  std::vector<int> queue(flow.islands().references().begin(), flow.islands().references().end());
  for (const int root : queue) depth[root] = 0;
  std::vector<bool> in_tree(flow.lines());
  for (std::size_t next = 0; next < queue.size(); ++next) {
    const int bus = queue[next];
    for (const int line : lines_at[bus]) {
      const int other = across(line, bus);
      if (depth[other] >= 0) continue;
      depth[other] = depth[bus] + 1;
      line_up[other] = line;
      in_tree[line] = true;
      queue.push_back(other);
    }
  }
  std::vector<bool> bridge = in_tree;
  for (int l = 0; l < flow.lines(); ++l) {
    if (line_on[l] == 0 || in_tree[l]) continue;
    for (int a = flow.from(l), b = flow.to(l); a != b; a = across(line_up[a], a)) {
      if (depth[a] < depth[b]) std::swap(a, b);
      bridge[line_up[a]] = false;
    }
  }
  return bridge;
}

/// The flows when 1 MW goes between the ends of `lost` without it. Empty if they are not defined.
std::vector<double> detour_flows(const Network& network, bool use_voltages,
                                 std::span<const std::uint8_t> line_on, int lost) {
  std::vector<std::uint8_t> left(line_on.begin(), line_on.end());
  left[lost] = 0;
  try {
    const PowerFlow rest(network, left, use_voltages);
    Vector transfer(rest.buses()), nothing(rest.buses()), with, without;
    transfer[rest.from(lost)] += 1;
    transfer[rest.to(lost)] -= 1;
    rest.solve(transfer, with);
    rest.solve(nothing, without);  // the loop flows of phase shifters
    std::vector<double> change(rest.lines());
    for (int l = 0; l < rest.lines(); ++l) change[l] = with[l] - without[l];
    return change;
  } catch (const InputError&) {
    return {};  // the reactances of the detours cancel
  }
}

}  // namespace

OutageFactors::OutageFactors(const Network& network, bool use_voltages, const PowerFlow& flow,
                             ShiftFactors& shift_factors, std::span<const std::uint8_t> line_on,
                             std::span<const int> contingencies)
    : flow_(flow),
      shift_factors_(shift_factors),
      magnifier_(flow.lines()),
      of_tie_(flow.lines()),
      strongest_(flow.lines()),
      ranked_(flow.lines()) {
  const std::vector<bool> bridge = find_bridges(flow, line_on);
  for (const int lost : contingencies) {
    if (line_on[lost] == 0 || covers(lost)) continue;
    const double* shift = bridge[lost] ? nullptr : uncached_shift_factors(lost);
    const double detour = bridge[lost] ? 0 : 1 - (shift[flow.from(lost)] - shift[flow.to(lost)]);
    if (!bridge[lost] && network.lines[lost].reactance == 0 && std::abs(detour) < kNoOtherTie) {
      of_tie_[lost] = detour_flows(network, use_voltages, line_on, lost);
    } else if (std::abs(detour) >= kNoDetour) {
      magnifier_[lost] = 1 / detour;
    }
    (covers(lost) ? contingencies_ : skipped_).push_back(lost);
  }
}

// Every line passes through here once, which would flush the cache of the few that dispatch needs.
const double* OutageFactors::uncached_shift_factors(int line) {
  const Weight one[] = {{line, 1}};
  flow_.sensitivity(one, {}, shift_);
  return shift_.data();
}

void OutageFactors::rank_effects(int line) {
  constexpr double kNegligible = 1e-11;  // rounding error, where the true factor is zero
  const double* shift = uncached_shift_factors(line);
  all_effects_.clear();
  for (const int lost : contingencies_) {
    const double factor = factor_from(shift, line, lost);
    if (lost != line && std::abs(factor) > kNegligible) all_effects_.push_back({lost, factor});
  }
  const auto stronger = [](const Effect& a, const Effect& b) {
    return std::abs(a.factor) > std::abs(b.factor);
  };
  const auto kept = all_effects_.begin() + static_cast<int>(std::min(all_effects_.size(), kKeptEffects));
  std::nth_element(all_effects_.begin(), kept, all_effects_.end(), stronger);
  std::sort(all_effects_.begin(), kept, stronger);
  strongest_[line].assign(all_effects_.begin(), kept);
  ranked_[line] = true;
}

}  // namespace redline
