#include "dispatch/convex/working_set.hpp"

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

}  // namespace

const Row* WorkingSet::find(const Row& row) const {
  const auto place = std::lower_bound(rows.begin(), rows.end(), row);
  return place != rows.end() && place->key() == row.key() ? &*place : nullptr;
}

Row* WorkingSet::find(const Row& row) { return const_cast<Row*>(std::as_const(*this).find(row)); }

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
  if (stages == 0 || (stages == 1 && new_stages == 1)) return;
  shift_stages(rows, stages, new_stages);
  shift_stages(offers, stages, new_stages);
  const int width = sides.size() / stages;
  sides.resize(std::max(stages, new_stages) * width);
  for (int stage = 0; stage < new_stages; ++stage) {
    const int source = stage + 1 < stages ? stage + 1 : stage < stages ? stage : stage - 1;
    if (source != stage) std::copy_n(&sides[source * width], width, &sides[stage * width]);
  }
  sides.resize(new_stages * width);
  stages = new_stages;
}

void WorkingSet::clear() {
  rows.clear();
  offers.clear();
  stages = 0;
  elastic_price = 0;
  nearness = 1;
}

}  // namespace redline::dispatch
