// --interfaces FILE: a row for each line of each interface.
#include <fmt/core.h>

#include "formats/network/element_ids.hpp"
#include "formats/tables/element_table.hpp"
#include "formats/tables/fleet_tables.hpp"
#include "formats/text/text.hpp"

namespace redline::io {
namespace {

/// An interface as far as it has been read.
struct InterfaceDraft {
  Interface interface;
  int first_row;
  std::optional<double> minimum, maximum;
};

void take_interface_limit(const ElementTable& table, const char* name, std::optional<double>& limit) {
  const std::optional<double> given = table.number_or_infinity(name);
  if (given && limit && *given != *limit)
    table.fail(name, fmt::format("an earlier row of {} has {}; give it once, or the same each time",
                                 table.id(), *limit));
  if (given) limit = given;
}

void add_interface_member(const ElementTable& table, const ElementIds& lines, Interface& interface) {
  const std::optional<std::string> id = table.text("line");
  if (!id && table.given("weight")) table.fail("weight", "the row has no line to weigh");
  if (!id) return;
  std::optional<int> line = lines.find(plain_id(*id));
  const bool is_reversed = !line && id->starts_with('-');
  if (is_reversed) line = lines.find(plain_id(id->substr(1)));
  if (!line) table.fail("line", unknown_id("line", *id, lines.all()));
  if (is_reversed && table.given("weight"))
    table.fail("weight", "the line has a minus sign already; give the sign in one place");
  if (std::ranges::count(interface.members, *line, &Interface::Member::line) > 0)
    table.fail("line", fmt::format("{} has this line already; keep one row", interface.id));
  interface.members.push_back({*line, table.number("weight").value_or(is_reversed ? -1 : 1)});
}

}  // namespace

void add_interface_table(TextFile file, Network& network) {
  ElementTable table(std::move(file), "interface", {"line", "weight", "min", "max"});
  const ElementIds lines(network.lines);
  ElementIds ids;
  std::vector<InterfaceDraft> drafts;
  while (table.next_row()) {
    const int k = ids.find(table.id()).value_or(static_cast<int>(drafts.size()));
    if (k == std::ssize(drafts)) {
      ids.add(table.id(), k);
      drafts.push_back({{table.id()}, table.csv().line()});
    }
    add_interface_member(table, lines, drafts[k].interface);
    take_interface_limit(table, "min", drafts[k].minimum);
    take_interface_limit(table, "max", drafts[k].maximum);
  }
  for (auto& [interface, first_row, minimum, maximum] : drafts) {
    interface.minimum = minimum.value_or(-kInfinity);
    interface.maximum = maximum.value_or(kInfinity);
    const bool is_empty =
        interface.minimum > interface.maximum || minimum == kInfinity || maximum == -kInfinity;
    const char* complaint = interface.members.empty() ? "has no line; add a row for each"
                            : !minimum && !maximum
                                ? "has no limit; give min or max, or inf to only watch its flow"
                            : is_empty ? "has no flow within its limits; mend them"
                                       : nullptr;
    if (complaint != nullptr)
      fail_at(table.csv().file().name, first_row, fmt::format("interface {} {}", interface.id, complaint));
    network.interfaces.push_back(std::move(interface));
  }
}

}  // namespace redline::io
