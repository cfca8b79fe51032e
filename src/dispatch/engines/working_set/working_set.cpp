#include "dispatch/engines/working_set/working_set.hpp"

#include <algorithm>
#include <utility>

namespace redline::dispatch {
namespace {

/// `items` is sorted by stage.
template <class Item>
void shift_stages(std::vector<Item>& items, int old_stages, int new_stages) {
  for (int stage = old_stages; stage <= new_stages; ++stage) {
    for (std::size_t k = 0, count = items.size(); k < count; ++k) {
      if (items[k].stage != stage - 1) continue;
      items.push_back(items[k]);
      items.back().stage = stage;
    }
  }
  for (Item& item : items) --item.stage;
  std::erase_if(items, [&](const Item& item) { return item.stage < 0 || item.stage >= new_stages; });
}

template <class Item>
void move_stages_from(int seam, std::vector<Item>& items, std::vector<Item>& later) {
  const auto tail = std::ranges::partition_point(items, [&](const Item& item) { return item.stage < seam; });
  later.assign(tail, items.end());
  items.erase(tail, items.end());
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
      const double limit = window.security_limit({row.stage, row.element});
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

void WorkingSet::add(const WorkingOffer& offer) {
  auto after = offers.end();
  while (after != offers.begin() && (after - 1)->stage > offer.stage) --after;
  offers.insert(after, offer);
  sides_of(offer.stage)[offer.index] = 0;
}

void WorkingSet::shift(int new_stages) {
  REDLINE_EXPECT(span.first == 0);
  const int stages = span.end;
  optimum.forget();
  if (stages == 1 && new_stages == 1) return;
  shift_stages(rows, stages, new_stages);
  shift_stages(offers, stages, new_stages);
  const int width = sides.size() / stages;
  sides.resize(std::max(stages, new_stages) * width);
  for (int stage = 0; stage < new_stages; ++stage) {
    const int source = stage + 1 < stages ? stage + 1 : stage < stages ? stage : stage - 1;
    if (source != stage) std::copy_n(&sides[source * width], width, &sides[stage * width]);
  }
  sides.resize(new_stages * width);
  span.end = new_stages;
}

void WorkingSet::append(const WorkingSet& later) {
  REDLINE_EXPECT(span.end == later.span.first);
  rows.insert(rows.end(), later.rows.begin(), later.rows.end());
  offers.insert(offers.end(), later.offers.begin(), later.offers.end());
  const int own = sides.size();
  sides.resize(own + later.sides.size());
  std::ranges::copy(later.sides, sides.begin() + own);
  elastic_price = std::max(elastic_price, later.elastic_price);
  nearness = (span.size() * nearness + later.span.size() * later.nearness) / (later.span.end - span.first);
  span.end = later.span.end;
  optimum.forget();
}

void WorkingSet::move_tail(int seam, WorkingSet& later) {
  REDLINE_EXPECT(span.first < seam && seam < span.end);
  move_stages_from(seam, rows, later.rows);
  move_stages_from(seam, offers, later.offers);
  later.sides.assign(std::span(sides_of(seam), sides.end()));
  sides.resize(sides.size() - later.sides.size());
  later.span = {seam, span.end};
  span.end = seam;
  later.elastic_price = elastic_price;
  later.nearness = nearness;
  later.optimum.forget();
  optimum.forget();
}

}  // namespace redline::dispatch
