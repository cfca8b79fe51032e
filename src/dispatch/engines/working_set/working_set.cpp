#include "dispatch/engines/working_set/working_set.hpp"

#include <algorithm>
#include <utility>

namespace redline::dispatch {
namespace {

/// Those at the stages [first, end), of items that are sorted by stage.
template <class Items>
auto at_stages(Items& items, int first, int end) {
  const auto from = [&](int stage) {
    return std::ranges::partition_point(items, [=](const auto& item) { return item.stage < stage; });
  };
  return std::span(from(first), from(end));
}

template <class Item>
void copy_items(const std::vector<Item>& from, int source, std::vector<Item>& to, int stage) {
  for (const Item& item : at_stages(from, source, source + 1)) to.emplace_back(item).stage = stage;
}

template <class Item>
void insert_items(const std::vector<Item>& later, int seam, std::vector<Item>& items) {
  items.insert(items.begin() + std::ssize(at_stages(items, 0, seam)), later.begin(), later.end());
}

template <class Item>
void move_items(std::vector<Item>& items, int seam, int end, std::vector<Item>& later) {
  const auto moved = at_stages(items, seam, end);
  later.assign(moved.begin(), moved.end());
  const auto first = items.begin() + (moved.data() - items.data());
  items.erase(first, first + std::ssize(moved));
}

}  // namespace

void cost_of(const LineTerms& terms, const Row& row, double elastic_price, RowCost& cost) {
  const Window& window = terms.window();
  const Period& period = window[row.stage];
  switch (row.kind) {
    case LimitKind::coupling:
      return cost.set_limits(period.coupling_low[row.element], period.coupling_high[row.element], row.sides,
                             elastic_price, true);
    case LimitKind::balance:
      return cost.set_limits(0, 0, kBothSides, elastic_price, true);
    case LimitKind::flow:
      return terms.cost_of({row.stage, row.element}, row.sides, elastic_price, cost);
    case LimitKind::security: {
      const double limit = window.security_limit_of(row);
      return cost.set_limits(-limit, limit, row.sides, window.settings().security_cost, false);
    }
    case LimitKind::interface: {
      const Interface& interface = window.network().interfaces[row.element];
      return cost.set_limits(interface.minimum, interface.maximum, row.sides, elastic_price, true);
    }
    case LimitKind::angle:
      return cost.set_limits(-window.angle_limit(), window.angle_limit(), row.sides, elastic_price, true);
  }
}

const Row* WorkingSet::find(const Limit& limit) const {
  const auto place = std::lower_bound(rows.begin(), rows.end(), limit);
  return place != rows.end() && place->key() == limit.key() ? &*place : nullptr;
}

Row* WorkingSet::find(const Limit& limit) { return const_cast<Row*>(std::as_const(*this).find(limit)); }

bool WorkingSet::add(const Row& row) {
  Row* known = find(row);
  if (known == nullptr) {
    rows.insert(std::lower_bound(rows.begin(), rows.end(), row), row);
    return true;
  }
  if ((known->sides & row.sides) == row.sides) return false;
  known->sides |= row.sides;
  known->at_kink = row.at_kink;
  known->value = row.value;
  known->idle = 0;
  return true;
}

std::span<const Row> WorkingSet::rows_at(int stage) const { return at_stages(rows, stage, stage + 1); }

// A merge from the back, so that no offer moves twice.
void WorkingSet::add(std::span<const WorkingOffer> more) {
  auto kept = std::ssize(offers);
  offers.resize(offers.size() + more.size());
  auto place = offers.rbegin();
  for (auto offer = more.rbegin(); offer != more.rend(); ++offer) {
    while (kept > 0 && offers[kept - 1].stage > offer->stage) *place++ = offers[--kept];
    *place++ = *offer;
    sides_of(offer->stage)[offer->index] = 0;
  }
}

void WorkingSet::clear() {
  span.clear();
  rows.clear();
  offers.clear();
  recourse.clear();
  sides.resize(0);
  elastic_price = 0;
  nearness = 1;
  optimum.forget();
}

void WorkingSet::copy_stage(const WorkingSet& other, int source, int stage) {
  REDLINE_EXPECT(span.empty() || span.back() < stage);
  span.push_back(stage);
  copy_items(other.rows, source, rows, stage);
  copy_items(other.offers, source, offers, stage);
  const int width = other.offers_a_stage();
  sides.resize(sides.size() + width);
  std::copy_n(other.sides_of(source), width, sides.end() - width);
}

// A span that does not begin at the present lies within one future, so its stages go in as one block.
void WorkingSet::take_in(const WorkingSet& later) {
  const int seam = later.span.front(), place = place_of(seam);
  REDLINE_EXPECT(place > 0 && later.span.back() == seam + later.stages() - 1);
  insert_items(later.rows, seam, rows);
  insert_items(later.offers, seam, offers);
  const int before = offers_a_stage() * place, own = sides.size();
  sides.resize(own + later.sides.size());
  std::copy_backward(sides.begin() + before, sides.begin() + own, sides.end());
  std::ranges::copy(later.sides, sides.begin() + before);
  elastic_price = std::max(elastic_price, later.elastic_price);
  nearness = (stages() * nearness + later.stages() * later.nearness) / (stages() + later.stages());
  span.insert(span.begin() + place, later.span.begin(), later.span.end());
  optimum.forget();
}

void WorkingSet::hand_over(int seam, int end, WorkingSet& later) {
  const int first = place_of(seam), last = place_of(end);
  REDLINE_EXPECT(0 < first && first < last);
  move_items(rows, seam, end, later.rows);
  move_items(offers, seam, end, later.offers);
  later.sides.assign(std::span(sides_of(seam), sides_of(end)));
  std::copy(sides_of(end), sides.end(), sides_of(seam));
  sides.resize(sides.size() - later.sides.size());
  later.span.assign(span.begin() + first, span.begin() + last);
  span.erase(span.begin() + first, span.begin() + last);
  later.elastic_price = elastic_price;
  later.nearness = nearness;
  later.optimum.forget();
  optimum.forget();
}

}  // namespace redline::dispatch
