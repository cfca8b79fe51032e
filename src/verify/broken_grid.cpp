#include "verify/broken_grid.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace redline::io::audit {
namespace {

/// A flow that grows by more than this is the quotient of a sum that should be 0.
constexpr double kLargestFactor = 1e8;

/// Sets of buses, each known by its lowest.
class BusGroups {
 public:
  explicit BusGroups(std::size_t buses) : towards_(buses) { std::iota(towards_.begin(), towards_.end(), 0); }

  int lowest(int bus) {
    while (towards_[bus] != bus) bus = towards_[bus] = towards_[towards_[bus]];
    return bus;
  }

  /// False if its ends were joined already.
  bool join(const Line& line) {
    const int from = lowest(line.from), to = lowest(line.to);
    towards_[std::max(from, to)] = std::min(from, to);
    return from != to;
  }

 private:
  std::vector<int> towards_;
};

/// From a model of the grid that is left, which is slow, but exact even where ties are lost together.
std::vector<BrokenGrid::Factors> factors_of_several(const Network& network, const LoopModel& whole,
                                                    const std::vector<int>& opened,
                                                    const std::vector<Contingency::LineChange>& changes) {
  std::vector<std::uint8_t> on = whole.line_on();
  std::vector<double> reactance = whole.reactances();
  for (const int line : opened) on[line] = 0;
  for (const Contingency::LineChange& change : changes) reactance[change.line] *= change.reactance_factor;
  LoopModel left(network, std::move(on), std::move(reactance));
  if (left.cancels()) return {};

  std::vector<BrokenGrid::Factors> all;
  for (const int line : opened) {
    // What it carried has to find another way between its ends.
    std::vector<double> injection(network.buses.size());
    injection[network.lines[line].from] += 1;
    injection[network.lines[line].to] -= 1;
    all.push_back({line, left.flows_of(std::move(injection))});
    all.back().shares[line] = -1;
  }
  for (const Contingency::LineChange& change : changes) {
    // Its old flow now drops too much angle, which the loops must undo.
    const int line = change.line;
    all.push_back({line, left.flows_driven_by(line, whole.reactance(line) - left.reactance(line))});
  }
  return all;
}

}  // namespace

BrokenGrid::BrokenGrid(const Network& network, LoopModel& whole, const Contingency& contingency) {
  std::vector<int> opened = contingency.lines;
  if (opened.size() > 1 || (opened.size() == 1 && whole.is_bridge(opened[0]))) {
    std::vector<std::uint8_t> left = whole.line_on();
    for (const int line : opened) left[line] = 0;
    BusGroups groups(network.buses.size());
    for (std::size_t l = 0; l < left.size(); ++l) {
      if (left[l] != 0) groups.join(network.lines[l]);
    }
    for (int bus = 0; bus < std::ssize(network.buses); ++bus) part.push_back(groups.lowest(bus));
    if (std::erase_if(opened, [&](int line) { return groups.join(network.lines[line]); }) == 0) part = {};
  }

  std::vector<Contingency::LineChange> changes = contingency.line_changes;
  std::erase_if(changes, [&](const auto& change) {
    return change.reactance_factor == 1 || whole.reactance(change.line) == 0;
  });
  if (opened.empty() && changes.empty()) return;
  if (opened.size() == 1 && changes.empty())
    factors.push_back({opened[0], whole.outage_factors(opened[0])});
  else
    factors = factors_of_several(network, whole, opened, changes);
  cancels =
      factors.empty() || std::ranges::any_of(factors, [](const Factors& of) {
        return !std::ranges::all_of(of.shares, [](double share) { return std::abs(share) < kLargestFactor; });
      });
}

}  // namespace redline::io::audit
