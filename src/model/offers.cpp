#include "model/offers.hpp"

#include <cmath>
#include <numeric>

namespace redline::model {

int Offers::grow(int count) {
  const int first = size();
  for (Vector* part : {&cost, &curvature, &gain, &far_gain, &net_gain}) {
    part->resize(first + count);
    std::fill_n(part->begin() + first, count, 0.0);
  }
  bus.resize(size());
  far_bus.resize(size());
  return first;
}

int Offers::add(const Offer& offer) {
  if (blocks.empty() || blocks.back().by_bus) blocks.push_back({size(), size()});
  const int j = grow(1);
  blocks.back().end = size();
  labels_.resize(size());
  labels_[j] = offer.label;
  cost[j] = offer.cost;
  curvature[j] = offer.curvature;
  bus[j] = offer.bus;
  gain[j] = offer.gain;
  far_bus[j] = offer.far_bus;
  far_gain[j] = offer.far_gain;
  if (offer.far_gain != 0) {
    two_ended.push_back(j);
  } else {
    net_gain[j] = offer.gain;
  }
  return j;
}

int Offers::add_by_bus(const char* kind, double injects, double price) {
  const int buses = static_cast<int>(network_.buses.size());
  pad();
  const int first = grow(buses);
  blocks.push_back({first, size(), true, kind});
  std::iota(bus.begin() + first, bus.end(), 0);
  std::fill_n(&cost[first], buses, price);
  for (Vector* part : {&gain, &net_gain}) std::fill_n(part->begin() + first, buses, injects);
  pad();
  return first;
}

int Offers::add_coupling(Coupling coupling) {
  if (coupling.reaches_back()) reaching_back.push_back(static_cast<int>(couplings.size()));
  couplings.push_back(std::move(coupling));
  return static_cast<int>(couplings.size()) - 1;
}

void Offers::add_to_scale(double limit) {
  if (std::abs(limit) < kPracticallyInfinite) scale += std::abs(limit);
}

Offers::Ranges Offers::ranges() const {
  Ranges ranges;
  for (int j = 0; j < std::ssize(labels_); ++j)
    ranges.try_emplace({labels_[j].kind, labels_[j].id}, j, j).first->second.second = j + 1;
  return ranges;
}

std::pair<int, int> Offers::range_of(std::string_view kind, const std::string& id) const {
  if (ranges_.empty()) ranges_ = ranges();
  return ranges_.at({kind, &id});
}

Label Offers::label(int offer) const {
  for (const Block& block : blocks) {
    if (block.by_bus && block.first <= offer && offer < block.end)
      return {block.kind, &network_.buses[offer - block.first].id};
  }
  return labels_[offer];
}

}  // namespace redline::model
