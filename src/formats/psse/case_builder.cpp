#include "formats/psse/case_builder.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/contract.hpp"
#include "formats/network/network_traps.hpp"
#include "formats/text/text.hpp"
#include "grid/ac/data_faults.hpp"

namespace redline::io::psse {

template <class Element>
void CaseBuilder::append(const Record& record, const char* kind, Element element, std::vector<Element>& list,
                         IdCounts& taken) {
  if (std::ssize(list) == kMaxElements)
    record.fail(fmt::format("the case has more than the limit of {} of a kind", kMaxElements));
  const std::string given = element.id;
  if (int& count = taken[given]; ++count > 1) {
    element.id += fmt::format("#{}", count);
    while (taken[element.id]++ > 0) element.id = fmt::format("{}#{}", given, ++count);
    note(Concerns::all, "Elements that repeat an earlier one's id are kept, and called", element.id);
  }
  if (const char* fault = ac::fault_of(element))
    network_.ac_faults.push_back(
        {kind, element.id, record.complaint(fmt::format("{} {}: {}", kind, element.id, fault))});
  list.push_back(std::move(element));
}

void CaseBuilder::add_numbered_bus(const Record& record, int number, Bus bus, BusType type, double base_kv) {
  const BusEntry entry{static_cast<int>(network_.buses.size()), record.line(), type, base_kv};
  if (const auto [known, added] = entries_.emplace(number, entry); !added)
    record.fail(fmt::format("bus {} is already on line {}; give each bus its own number", number,
                            known->second.line));
  append(record, "bus", std::move(bus), network_.buses, bus_ids_);
}

int CaseBuilder::add_star_bus(const Record& record, Bus bus) {
  append(record, "bus", std::move(bus), network_.buses, bus_ids_);
  return static_cast<int>(network_.buses.size()) - 1;
}

void CaseBuilder::add(const Record& record, Line line) {
  if (line.from == line.to) record.fail(fmt::format("both ends of {} are at one bus; mend either", line.id));
  append(record, "line", std::move(line), network_.lines, element_ids_);
}

void CaseBuilder::add(const Record& record, Unit unit) {
  append(record, "unit", std::move(unit), network_.units, element_ids_);
}

void CaseBuilder::add(const Record& record, Link link) {
  append(record, "link", std::move(link), network_.links, element_ids_);
}

void CaseBuilder::add_shunt(const BusEntry& at, Complex admittance) {
  if (!at.is_live()) return;
  bus(at).shunt += admittance.real();
  bus(at).reactive_shunt += admittance.imag();
}

const BusEntry& CaseBuilder::entry(const Record& record, Field field) const {
  if (const std::string_view text = record.text(field); !text.empty() && is_letter(text.front())) {
    record.fail(
        fmt::format("{} is {}; save the case with bus numbers, and not names", field.name, in_quotes(text)));
  }
  const int number = std::abs(record.whole(field));
  const auto found = entries_.find(number);
  if (found == entries_.end())
    record.fail(fmt::format("{} is {}, which is not in the bus data; add the bus or mend the number",
                            field.name, number));
  return found->second;
}

double CaseBuilder::voltage(const BusEntry& entry) const {
  const double stored = network_.buses[entry.index].voltage;
  return stored > 0 ? stored : 1;
}

double CaseBuilder::local_set_point(const Record& record, Field remote, const BusEntry& own, double set_point,
                                    std::string_view id) {
  const auto other = entries_.find(std::abs(record.whole(remote, 0)));
  // PSS/E regulates from afar only a bus of type 1 or 2.
  if (other == entries_.end() || other->second.index == own.index || other->second.type > BusType::generator)
    return set_point;
  note(Concerns::ac, "Sources that regulate another bus hold their own at its voltage in the file", id);
  return voltage(own);
}

Ratings CaseBuilder::ratings(const Record& record, Field first, std::string_view line) {
  const int count = record.version() >= 34 ? 12 : 3;
  const auto rating = [&](int number) {
    const int k = number - 1;
    const double value = record.number({"a rating", first.up_to_33 + k, first.in_34 + k, first.in_35 + k}, 0);
    if (value < 0) record.fail(fmt::format("rating {} is negative; write 0 for none", number));
    return value;
  };
  REDLINE_EXPECT(std::ranges::min(choice_) >= 1 && std::ranges::max(choice_) <= count);
  is_unused_rating_set_.resize(count + 1);
  for (int number = 1; number <= count; ++number) {
    if (std::ranges::count(choice_, number) == 0 && rating(number) > 0) is_unused_rating_set_[number] = true;
  }
  return repairs_.ratings(line, rating(choice_[0]), rating(choice_[1]), rating(choice_[2]));
}

void CaseBuilder::note(Concerns concerns, std::string_view sentence, std::string_view id) {
  auto found = std::ranges::find(notes_, sentence, &Note::sentence);
  if (found == notes_.end()) found = notes_.insert(found, {concerns, std::string(sentence), {}});
  found->ids.add(id);
}

RawCase CaseBuilder::finish(const std::string& file, int version) {
  validate_case(network_, file);
  RawCase raw{.version = version, .network = std::move(network_), .loads = std::move(loads_)};
  for (const auto& [concerns, sentence, ids] : notes_)
    ids.note(concerns == Concerns::all  ? raw.notes
             : concerns == Concerns::ac ? raw.ac_notes
                                        : raw.dispatch_notes,
             sentence);
  // Who has chosen ratings knows of the others.
  IdList unused;
  for (std::size_t number = 1; number < is_unused_rating_set_.size(); ++number) {
    if (is_unused_rating_set_[number] && choice_ == kFirstRatings) unused.add(std::to_string(number));
  }
  unused.note(raw.dispatch_notes,
              "Ratings 1, 2 and 3 are taken as normal, LTE and STE; --ratings can choose the file's others");
  repairs_.report(raw.dispatch_notes);
  note_network_traps(raw.network, raw.dispatch_notes);
  return raw;
}

std::string label(const Record& record, Field field) {
  std::string text(record.given(field) ? record.text(field) : "1");
  // These would part the id in a list of ids.
  std::ranges::replace_if(
      text, [](char c) { return c == ',' || c == ';'; }, '_');
  return text;
}

}  // namespace redline::io::psse
