#include "dispatch/zones/candidate.hpp"

#include "linalg/lanes.hpp"

namespace redline::dispatch {

REDLINE_KERNEL void Candidate::read(const WindowSolution& solution, const WarmStart& start,
                                    const LineTerms& terms) {
  solution_ = &solution;
  start_ = &start;
  overloads_.clear();
  double penalty = 0;
  for (int s = 0; s < window_.size(); ++s) {
    const double *flow = solution.periods[s].flow.data(), *normal = window_[s].normal.data();
    linalg::for_each_where(
        window_.lines(), [=](auto l) { return std::abs(flow[l]) > normal[l] + kFeasibility; },
        [&](int l) {
          const Ratings& ratings = window_.ratings({s, l});
          // Rounding can put a flow a hair beyond a limit that the solver kept; that is no use of the zone.
          const int needed = std::min(zone_of(flow[l], ratings, kFeasibility), terms.top_zone({s, l}));
          const int counted = zone_of(flow[l], ratings, kZoneTolerance);
          overloads_.push_back({{s, l}, flow[l], counted, needed});
          penalty += window_.probability(s) * zone_penalty(counted, window_.settings());
        });
  }
  objective_ = solution.cost + penalty;
}

double Candidate::surrogate() const {
  const DispatchSettings& settings = window_.settings();
  double penalty = 0;
  for (const Overload& line : overloads_) {
    const auto phi = [&](double rating) {
      return std::clamp((std::abs(line.flow) - rating) / settings.epsilon, 0.0, 1.0);
    };
    const Ratings& ratings = window_.ratings(line.at);
    penalty += window_.probability(line.at.stage) *
               (settings.gamma_lte * phi(ratings.normal) + settings.gamma_ste * phi(ratings.lte));
  }
  return solution().cost + penalty;
}

void Candidate::zones_in_use(std::vector<LineDecision>& decisions) const {
  decisions.clear();
  for (const Overload& line : overloads_) {
    if (line.needed_zone > 0) decisions.push_back({line.at, {.paid = line.needed_zone}});
  }
}

std::span<const std::uint8_t> Candidate::zones_of(int line) const {
  zones_.resize(window_.size());
  for (int s = 0; s < window_.size(); ++s) {
    const LineAt at{s, line};
    const auto found =
        std::ranges::partition_point(overloads_, [&](const Overload& other) { return other.at < at; });
    zones_[s] = found != overloads_.end() && found->at == at ? found->counted_zone : 0;
  }
  return zones_;
}

std::span<const int> Candidate::breaches(const ZoneRules& rules) const {
  lines_.clear();
  if (window_.size() == 1) return lines_;  // the open zones are then all the rules
  for (const Overload& overload : overloads_) {
    if (std::ranges::find(lines_, overload.at.line) == lines_.end()) lines_.push_back(overload.at.line);
  }
  std::erase_if(lines_, [&](int line) { return rules.allows(line, zones_of(line)); });
  return lines_;
}

}  // namespace redline::dispatch
