#include "formats/contingencies/con_events.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "formats/text/text.hpp"

namespace redline::io::contingencies {
namespace {

constexpr double kPerCent = 0.01;
constexpr const char* kUnknownForm = "they use a form that is not read";

std::string bus_word(Statement& event) {
  event.accept({"bus"});
  return event.word("a bus");
}

}  // namespace

std::string place_of(const Statement& statement) { return fmt::format("line {}", statement.line()); }

void ConEvents::read(Statement& event, Draft& draft) {
  try {
    if (event.accept({"disconnect", "open", "trip", "remove", "block"}))
      read_removal(event, draft);
    else if (event.sees({"set", "change", "alter", "modify", "increase", "raise", "decrease", "reduce"}))
      read_bus_change(event, draft);
    else if (event.accept({"move"}))
      read_move(event, draft);
    else if (!event.accept({"close", "connect", "reconnect", "add", "unblock"}))
      event.fail_for_lack_of("an event such as OPEN, REMOVE or SET, or else END");
    else if (event.sees({"swshunt"}))
      list_.pass_over("reactive power");
    else
      draft.rule_out("they put something into service", place_of(event));
  } catch (const NotInCase& missing) {
    draft.rule_out("they do not fit the case", fmt::format("{}: {}", place_of(event), missing.what));
  }
}

std::vector<int> ConEvents::branch_in(Statement& event) const {
  event.accept({"from", "at"});
  std::vector<std::string> ends = {bus_word(event)};
  event.expect({"to"});
  ends.push_back(bus_word(event));
  if (event.accept({"to"})) ends.push_back(bus_word(event));
  const std::string circuit = event.accept({"circuit", "ckt", "circuits"}) ? event.word("a circuit") : "1";
  event.expect_end();

  std::vector<int> buses;
  buses.reserve(ends.size());
  for (const std::string& end : ends) buses.push_back(names_.bus(end));
  if (buses.size() == 2) return {names_.branch(buses[0], buses[1], circuit)};
  return names_.windings(buses, circuit);
}

void ConEvents::read_removal(Statement& event, Draft& draft) {
  if (event.accept({"branch", "line", "transformer", "breaker", "switch"})) {
    // PSS/E 34 can also call a branch by a name, which the case does not keep.
    if (!event.holds("to") && !event.sees({"from"}) && !event.at_end())
      return draft.rule_out(kUnknownForm, place_of(event));
    for (const int line : branch_in(event)) draft.lose({Element::Kind::line, line});
  } else if (event.accept({"threewinding"})) {
    const std::vector<int> windings = branch_in(event);
    if (windings.size() == 1) event.fail("THREEWINDING needs three buses; add the third");
    draft.lose({Element::Kind::line, windings[0]});  // only the one at the first bus
  } else if (event.accept({"bus"})) {
    const std::string bus = event.word("a bus");
    event.expect_end();
    disconnect_bus(names_.bus(bus), draft);
  } else if (event.accept({"twotermdc", "vscdc", "dcline", "dc"})) {
    event.accept({"line"});
    const std::string name = event.word("the name of a DC line");
    event.expect_end();
    draft.lose({Element::Kind::link, names_.dc_line(name)});
  } else if (event.sees({"multitermdc", "facts", "indmach", "inductionmachine", "substation", "node"})) {
    draft.rule_out("they name equipment that is not modelled", place_of(event));
  } else {
    read_equipment(event, draft);
  }
}

/// MACHINE, LOAD or a shunt, then `[id] FROM BUS i`. With no id it is all of them there.
void ConEvents::read_equipment(Statement& event, Draft& draft) {
  const bool is_machine = event.sees({"machine", "unit", "generator", "gen"}), is_load = event.sees({"load"}),
             is_fixed_shunt = event.sees({"shunt"});
  if (!is_machine && !is_load && !is_fixed_shunt && !event.sees({"swshunt"}))
    event.fail_for_lack_of("BRANCH, BUS, MACHINE, LOAD or other equipment");
  event.word("");
  const std::string id = event.sees({"from", "at"}) ? "" : event.word("an id");
  event.expect({"from", "at"});
  const std::string bus_text = bus_word(event);
  event.expect_end();

  const int bus = names_.bus(bus_text);
  if (is_load) return remove_load(bus, id, draft);
  if (is_fixed_shunt) return change_shunt(bus, event, draft);
  if (!is_machine) return list_.pass_over("reactive power");
  if (!id.empty()) return draft.lose({Element::Kind::unit, names_.machine(bus, id)});
  change_generation(bus, {.factor = 0}, event, draft);
}

/// A bus has one demand, which a series may change. Each of its loads keeps the share that it has in the
/// case.
void ConEvents::remove_load(int bus, const std::string& id, Draft& draft) {
  if (id.empty()) return draft.scale_load(bus, 0);
  if (details_.loads.empty()) {
    list_.note("The case has one load at each bus, so REMOVE LOAD takes all of it, whatever its id.");
    return draft.scale_load(bus, 0);
  }
  const auto [first, last] = details_.loads.equal_range(bus);
  const auto load = std::find_if(
      first, last, [&](const auto& each) { return lower_case(each.second.id) == lower_case(id); });
  if (load == last)
    throw NotInCase{fmt::format("no load {} at bus {}", in_quotes(id), network_.buses[bus].id)};
  draft.lose_load(bus, load->second.id, load->second.demand, network_.buses[bus].demand);
}

void ConEvents::change_shunt(int bus, const Statement& event, Draft& draft) {
  if (network_.buses[bus].shunt == 0)
    list_.pass_over("reactive power");
  else
    draft.rule_out("they change a shunt's conductance", place_of(event));
}

void ConEvents::disconnect_bus(int bus, Draft& draft) const {
  for (const int line : names_.lines_at(bus)) draft.lose({Element::Kind::line, line});
  for (const int unit : names_.units_at(bus)) draft.lose({Element::Kind::unit, unit});
  for (int k = 0; k < std::ssize(network_.links); ++k) {
    if (network_.links[k].from == bus || network_.links[k].to == bus) draft.lose({Element::Kind::link, k});
  }
  for (int k = 0; k < std::ssize(network_.stores); ++k) {
    if (network_.stores[k].bus == bus) draft.lose({Element::Kind::store, k});
  }
  draft.scale_load(bus, 0);
}

/// SET BUS i LOAD TO r MW, DECREASE BUS i GENERATION BY r PERCENT and the like.
void ConEvents::read_bus_change(Statement& event, Draft& draft) {
  const double sign = event.sees({"decrease", "reduce"}) ? -1 : 1;
  event.word("");
  if (!event.accept({"bus"})) return draft.rule_out(kUnknownForm, place_of(event));
  const std::string bus_text = event.word("a bus");
  const bool is_load = event.sees({"load"}), is_shunt = event.sees({"shunt"});
  if (!event.accept({"load", "generation", "gen", "shunt"}))
    return draft.rule_out(kUnknownForm, place_of(event));
  const bool sets = event.sees({"to"});
  event.expect({"by", "to"});
  const double value = event.number() * (sets ? 1 : sign);
  const bool in_percent = event.sees({"percent", "%"}), is_reactive = event.sees({"mvar"});
  event.expect({"mw", "percent", "%", "mvar"});
  event.expect_end();

  const int bus = names_.bus(bus_text);
  const double kept = sets ? 0 : 1;
  const Amount amount = in_percent ? Amount{kept + kPerCent * value, 0} : Amount{kept, value};
  if (is_reactive) return list_.pass_over("reactive power");
  if (is_shunt && !in_percent) return draft.rule_out("they change a shunt's conductance", place_of(event));
  if (is_shunt) return change_shunt(bus, event, draft);
  if (!is_load) return change_generation(bus, amount, event, draft);
  draft.scale_load(bus, std::max(amount.factor, 0.0));
  draft.add_load(bus, amount.added);
}

/// A number of MW is a load with the other sign, and the bus's own units do not pick it up.
void ConEvents::change_generation(int bus, Amount amount, const Statement& event, Draft& draft) const {
  if (names_.units_at(bus).empty()) throw NotInCase{"no machine at bus " + network_.buses[bus].id};
  if (amount.factor > 1) return draft.rule_out("they raise generation by a share", place_of(event));
  for (const int unit : names_.units_at(bus)) draft.scale_output(unit, std::max(amount.factor, 0.0));
  draft.change_generation(bus, std::max(amount.factor, 0.0), amount.added);
}

/// MOVE r MW LOAD FROM BUS i TO BUS j
void ConEvents::read_move(Statement& event, Draft& draft) {
  if (event.holds("mvar") || event.holds("reactive")) return list_.pass_over("reactive power");
  if (!event.holds("mw") || !event.holds("load"))
    return draft.rule_out("they move anything but a number of MW of load", place_of(event));
  const double megawatts = event.number();
  event.expect({"mw"});
  event.accept({"active"});
  event.expect({"load"});
  event.expect({"from"});
  const std::string from = bus_word(event);
  event.expect({"to"});
  const std::string to = bus_word(event);
  event.expect_end();
  draft.add_load(names_.bus(from), -megawatts);
  draft.add_load(names_.bus(to), megawatts);
}

}  // namespace redline::io::contingencies
