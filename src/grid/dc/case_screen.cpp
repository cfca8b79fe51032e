#include "grid/dc/case_screen.hpp"

#include <cmath>

namespace redline {
namespace {

/// A size that the source's quantity may well reach, in MW; 0 if none is known.
double usual_size(const Source& source, const Network& network) {
  using Of = Source::Of;
  const double size = source.of == Of::flow    ? network.lines[source.element].ratings.normal
                      : source.of == Of::unit  ? network.units[source.element].maximum
                      : source.of == Of::store ? network.stores[source.element].discharge_limit
                      : source.of == Of::link  ? network.links[source.element].maximum
                                               : 0;
  return std::abs(size) < Unit::kLargestWeight ? std::abs(size) : 0;
}

}  // namespace

CaseScreen::CaseScreen(const Network& network, ContingencyFactors& factors)
    : network_(network),
      factors_(factors),
      first_source_{0},
      threats_(network.lines.size()),
      changed_by_(network.lines.size()) {
  for (int c = 0; c < factors.size(); ++c) {
    first_source_.push_back(first_source_.back() + static_cast<int>(factors.disturbance(c).sources.size()));
    for (const Contingency::LineChange& change : factors.contingency(c).line_changes)
      changed_by_[change.line].push_back(c);
  }
  cap_.assign(first_source_.back(), 0);
  floor_.resize(static_cast<int>(network.lines.size()));
  for (int l = 0; l < floor_.size(); ++l) floor_[l] = kScreen.floor_share * network.lines[l].ratings.normal;
  largest_move_ = floor_;
}

void CaseScreen::raise_caps(int c) {
  const std::vector<Source>& sources = factors_.disturbance(c).sources;
  const int count = static_cast<int>(sources.size()), first = first_source_[c];
  if (std::ssize(by_source_) < count) by_source_.resize(count);
  for (int s = 0; s < count; ++s) {
    cap_[first + s] =
        std::max(cap_[first + s], kScreen.cap_over_flow * std::abs(quantities_[first + s]) +
                                      kScreen.cap_limit_share * usual_size(sources[s], network_));
    factors_.factors_of_source(c, s, by_source_[s]);
  }
  for (int line = 0; line < floor_.size(); ++line) {
    double move = 0;
    for (int s = 0; s < count; ++s) move += std::abs(by_source_[s][line]) * cap_[first + s];
    if (move <= floor_[line] || !factors_.watches(line, c) || changes(line, c)) continue;
    largest_move_[line] = std::max(largest_move_[line], move);
    const auto place = std::ranges::lower_bound(threats_[line], c, {}, &Threat::c);
    if (place != threats_[line].end() && place->c == c) continue;
    threats_[line].insert(place, {c, static_cast<int>(listed_factors_.size())});
    for (int s = 0; s < count; ++s) listed_factors_.push_back(by_source_[s][line]);
  }
}

std::span<const int> CaseScreen::lines_at_risk(const Vector& flows, std::span<const double> quantities,
                                               const Vector& limits) {
  quantities_ = quantities;
  for (int c = 0; c < factors_.size(); ++c) {
    for (int s = first_source_[c]; s < first_source_[c + 1]; ++s) {
      if (std::abs(quantities[s]) > cap_[s]) raise_caps(c);
    }
  }
  at_risk_.clear();
  for (int l = 0; l < flows.size(); ++l) {
    if (std::abs(flows[l]) + largest_move_[l] > limits[l] || !changed_by_[l].empty()) at_risk_.push_back(l);
  }
  return at_risk_;
}

double CaseScreen::move_of(int c, const double* factors) const {
  double move = 0;
  for (int s = first_source_[c]; s < first_source_[c + 1]; ++s) move += *factors++ * quantities_[s];
  return move;
}

std::span<const CaseScreen::Overload> CaseScreen::overloads_of(int line, const Vector& flows, double limit) {
  overloads_.clear();
  const double flow = flows[line];
  const auto after = [&](int c) {
    return factors_.own(line, c) * flow + move_of(c, factors_.factors(line, c).data());
  };
  const auto look_at = [&](int c, double value) {
    if (std::abs(value) > limit) overloads_.push_back({c, 0, value});
  };
  if (std::abs(flow) + floor_[line] > limit) {
    for (int c = 0; c < factors_.size(); ++c) {
      if (factors_.watches(line, c) && !changes(line, c)) look_at(c, after(c));
    }
  } else {
    for (const auto [c, first] : threats_[line]) look_at(c, flow + move_of(c, &listed_factors_[first]));
  }
  for (const int c : changed_by_[line]) {
    if (factors_.watches(line, c)) overloads_.push_back({c, 0, after(c)});
  }
  return overloads_;
}

}  // namespace redline
