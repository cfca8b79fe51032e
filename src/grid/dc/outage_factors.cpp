#include "grid/dc/outage_factors.hpp"

#include <cmath>

#include "redline/error.hpp"

namespace redline {
namespace {

using linalg::kLanes;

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
    : flow_(flow), shift_factors_(shift_factors), magnifier_(flow.lines()), of_tie_(flow.lines()) {
  const std::vector<bool> bridge = find_bridges(flow, line_on);
  std::vector<Weight> on_cycles;
  for (const int lost : contingencies) {
    if (line_on[lost] != 0 && !bridge[lost]) on_cycles.push_back({lost, 1});
  }
  Vector shares;
  for (std::size_t first = 0; first < on_cycles.size(); first += kLanes) {
    const auto batch =
        std::span(on_cycles).subspan(first, std::min<std::size_t>(kLanes, on_cycles.size() - first));
    flow.own_shares(batch, shares);
    for (int lane = 0; lane < std::ssize(batch); ++lane) {
      const int lost = batch[lane].element;
      const double detour = 1 - shares[lane];
      if (network.lines[lost].reactance == 0 && std::abs(detour) < kNoOtherTie) {
        of_tie_[lost] = detour_flows(network, use_voltages, line_on, lost);
      } else if (std::abs(detour) >= kNoDetour) {
        magnifier_[lost] = 1 / detour;
      }
    }
  }
  for (const int lost : contingencies) {
    if (line_on[lost] != 0 && !covers(lost)) skipped_.push_back(lost);
  }
  for (int line = 0; line < flow.lines(); ++line) {
    if (covers(line)) contingencies_.push_back(line);
  }
}

void OutageFactors::factors_of(std::span<const int> lost, Vector& factors) const {
  std::array<Weight, kLanes> magnified;
  std::ranges::transform(lost, magnified.begin(), [&](int line) { return Weight{line, magnifier_[line]}; });
  flow_.transfer(std::span(magnified).first(lost.size()), factors);
  linalg::Pack* by_line = linalg::as_packs(factors.data());
  for (int lane = 0; lane < std::ssize(lost); ++lane) {
    const std::vector<double>& of_tie = of_tie_[lost[lane]];
    for (std::size_t line = 0; line < of_tie.size(); ++line) by_line[line][lane] = of_tie[line];
    by_line[lost[lane]][lane] = 0;  // its own loss cannot overload it
  }
}

}  // namespace redline
