#include "dispatch/model/names.hpp"

#include <fmt/core.h>

namespace redline::dispatch {

std::string staged_name(const char* kind, const std::string& id, int stage) {
  return stage == 0 ? fmt::format("{}:{}", kind, id) : fmt::format("{}:{}@{}", kind, id, stage);
}

std::string offer_name(const Market& market, int stage, int offer) {
  const Offers& offers = market.offers;
  const Network& network = market.network;
  if (offer < offers.first_link) {
    const int unit = offers.unit_of[offer];
    return staged_name(
        "unit", fmt::format("{}#{}", network.units[unit].id, offer - offers.first_segment[unit]), stage);
  }
  if (offers.is_link(offer)) return staged_name("link", network.links[offer - offers.first_link].id, stage);
  return staged_name(offer < offers.first_spill ? "shed" : "spill", network.buses[offers.bus[offer]].id,
                     stage);
}

std::string row_name(const Network& network, const Row& row) {
  switch (row.kind) {
    case RowKind::ramp:
      return staged_name("ramp", network.units[row.element].id, row.stage);
    case RowKind::balance:
      return staged_name("balance", network.buses[row.element].id, row.stage);
    case RowKind::flow:
      return staged_name("flow", network.lines[row.element].id, row.stage);
    case RowKind::security:
      return staged_name("security", network.lines[row.element].id + "/" + network.lines[row.lost].id,
                         row.stage);
    case RowKind::angle:
      break;
  }
  return staged_name("angle", network.buses[row.element].id, row.stage);
}

std::string describe_limit(const Network& network, const Row& row, LineLimit limit) {
  const char* of_line = limit == LineLimit::rating ? "the rating of line "
                        : limit == LineLimit::both
                            ? "both the rating and the angle-difference limits of line "
                            : "the angle-difference limits (ANGMIN, ANGMAX) of line ";
  const std::string text =
      row.kind == RowKind::ramp      ? "the ramp of unit " + network.units[row.element].id
      : row.kind == RowKind::balance ? "the balance of the island around bus " + network.buses[row.element].id
      : row.kind == RowKind::angle   ? "the angle limit of bus " + network.buses[row.element].id
                                     : of_line + network.lines[row.element].id;
  return row.stage == 0 ? text : fmt::format("{} ({} ahead)", text, row.stage);
}

}  // namespace redline::dispatch
