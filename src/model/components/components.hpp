#pragma once

#include "model/component.hpp"

namespace redline::model {

std::unique_ptr<Component> make_units(const Market& market, Offers& offers);
std::unique_ptr<Component> make_renewables(const Market& market, Offers& offers);
std::unique_ptr<Component> make_links(const Market& market, Offers& offers);
std::unique_ptr<Component> make_stores(const Market& market, Offers& offers);
std::unique_ptr<Component> make_reserves(const Market& market, Offers& offers);
std::unique_ptr<Component> make_shedding(const Market& market, Offers& offers);

/// Reserves come after their holders. Shedding comes last, since its bounds answer to what the others force
/// onto the grid.
inline constexpr ComponentMaker kComponents[] = {make_units,  make_renewables, make_links,
                                                 make_stores, make_reserves,   make_shedding};

}  // namespace redline::model
