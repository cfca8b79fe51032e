#include "formats/contingencies/id_lists.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "formats/network/element_ids.hpp"
#include "formats/text/csv_reader.hpp"
#include "formats/text/limits.hpp"
#include "formats/text/suggest.hpp"
#include "formats/text/text.hpp"
#include "redline/error.hpp"

namespace redline::io::contingencies {
namespace {

constexpr std::array<std::string_view, 4> kKindNames = {"line", "link", "unit", "store"};

/// Turns entries such as L7+G3 into contingencies.
class Entries {
 public:
  explicit Entries(List& list)
      : list_(list),
        ids_{ElementIds(list.network().lines), ElementIds(list.network().links),
             ElementIds(list.network().units), ElementIds(list.network().stores)} {
    for (const ElementIds& kind : ids_) {
      all_ids_.insert(all_ids_.end(), kind.all().begin(), kind.all().end());
      for (const std::string& id : kind.all())
        most_pluses_ = std::max<std::size_t>(most_pluses_, std::ranges::count(id, '+'));
    }
  }

  [[nodiscard]] std::optional<Element> find(std::string_view id) const {
    for (std::size_t kind = 0; kind < ids_.size(); ++kind) {
      if (const auto index = ids_[kind].find(id)) return Element{static_cast<Element::Kind>(kind), *index};
    }
    return std::nullopt;
  }

  /// An id may hold a plus of its own, so the entry is cut wherever that leaves nothing but ids. Throws
  /// InputError, with no place, unless there is just one way.
  [[nodiscard]] std::vector<Element> elements_in(std::string_view entry) const {
    if (const auto whole = find(entry)) return {*whole};
    std::vector<std::size_t> starts = {0};
    for (std::size_t at = 0; at <= entry.size(); ++at) {
      if (at == entry.size() || entry[at] == '+') starts.push_back(at + 1);
    }
    const auto text_between = [&](std::size_t from, std::size_t to) {
      return trim(entry.substr(starts[from], starts[to] - starts[from] - 1));
    };
    struct Reading {  // of all that stands before a start
      int ways = 0;
      std::size_t last_start = 0;
      Element last;
    };
    std::vector<Reading> readings(starts.size());
    readings[0].ways = 1;
    std::size_t reached = 0;
    for (std::size_t to = 1; to < starts.size(); ++to) {
      for (std::size_t from = to - std::min(to, most_pluses_ + 1); from < to; ++from) {
        const auto element = readings[from].ways > 0 ? find(text_between(from, to)) : std::nullopt;
        if (!element) continue;
        readings[to] = {std::min(2, readings[to].ways + readings[from].ways), from, *element};
        reached = to;
      }
    }
    if (readings.back().ways == 0) throw InputError(complaint_of(text_between(reached, reached + 1)));
    if (readings.back().ways > 1)
      throw InputError(fmt::format(
          "{} can be cut into ids in two ways; give a table with the columns contingency and element",
          in_quotes(entry)));
    std::vector<Element> elements;
    for (std::size_t to = reached; to > 0; to = readings[to].last_start)
      elements.push_back(readings[to].last);
    std::ranges::reverse(elements);
    return elements;
  }

  /// A contingency with no name goes by its elements' ids.
  void add_unnamed(const std::vector<Element>& elements) {
    std::vector<std::string> ids;
    ids.reserve(elements.size());
    for (const auto& [kind, index] : elements) ids.push_back(ids_[static_cast<int>(kind)].all()[index]);
    Draft draft(joined(ids, "+"));
    for (const Element element : elements) draft.lose(element);
    std::ranges::sort(ids);
    if (seen_.insert(ids).second) list_.add(draft);
  }

 private:
  [[nodiscard]] std::string complaint_of(std::string_view id) const {
    if (id.empty()) return "an id is missing; give one such as L7, or several such as L7+L9";
    const auto nearest = find(nearest_name(id, all_ids_));
    return unknown_id(nearest ? kKindNames[static_cast<int>(nearest->kind)] : "line, link, unit or store", id,
                      all_ids_);
  }

  List& list_;
  std::array<ElementIds, 4> ids_;  ///< by Element::Kind
  std::vector<std::string> all_ids_;
  std::size_t most_pluses_ = 0;
  std::set<std::vector<std::string>> seen_;
};

std::vector<Element> elements_in_cell(const CsvReader& csv, int column, const Entries& entries) {
  try {
    return entries.elements_in(csv.text(column));
  } catch (const InputError& error) {
    csv.fail(error.what());
  }
}

struct Heading {
  std::vector<int> ids;  ///< columns
  std::optional<int> name;
};

/// It has no `ids` unless this row is a header.
Heading heading_in(const CsvReader& csv, const Entries& entries) {
  const auto columns_called = [&](std::initializer_list<std::string_view> keys) {
    std::vector<int> columns;
    for (int column = 0; column < std::ssize(csv.cells()); ++column) {
      const std::string key = column_key(csv.text(column));
      if (std::ranges::count(keys, key) > 0 && !entries.find(key)) columns.push_back(column);
    }
    return columns;
  };
  const std::vector<int> names = columns_called({"contingency"}), plain = columns_called({"id", "uid"});
  std::vector<int> ids = columns_called({"element", "line", "link", "unit", "store"});
  if (!plain.empty() && (ids.empty() || (names.empty() && plain[0] < ids[0]))) ids = {plain[0]};
  if (ids.empty()) return {names.size() == 1 && csv.cells().size() == 1 ? names : ids};
  return {ids, names.empty() ? std::nullopt : std::optional(names[0])};
}

/// All that a row names is lost at once.
std::vector<Element> elements_in_row(const CsvReader& table, const Heading& heading, const Entries& entries) {
  std::vector<Element> elements;
  for (const int column : heading.ids) {
    if (column >= std::ssize(table.cells()) || table.text(column).empty()) continue;
    const std::vector<Element> more = elements_in_cell(table, column, entries);
    elements.insert(elements.end(), more.begin(), more.end());
  }
  if (elements.empty()) table.fail("the row has no id of a line, link, unit or store; complete it");
  return elements;
}

void read_table(CsvReader& table, const Heading& heading, Entries& entries, List& list) {
  std::vector<Draft> drafts;
  std::map<std::string, std::size_t, std::less<>> draft_of;
  while (table.next_row()) {
    const std::vector<Element> elements = elements_in_row(table, heading, entries);
    if (!heading.name) {
      entries.add_unnamed(elements);
      continue;
    }
    // An empty cell could mean the name above, or none.
    if (*heading.name >= std::ssize(table.cells()) || table.text(*heading.name).empty())
      table.fail("the row has no name of a contingency; write it in each of its rows");
    const auto [known, added] = draft_of.emplace(lower_case(table.text(*heading.name)), drafts.size());
    if (added) drafts.emplace_back(std::string(table.text(*heading.name)));
    for (const Element element : elements) drafts[known->second].lose(element);
  }
  for (const Draft& draft : drafts) list.add(draft);
}

void read_plain_list(const TextFile& file, Entries& entries) {
  CsvReader csv(file, {});
  for (std::size_t rows = 1, cells = 0; csv.next_row(); ++rows) {
    for (int column = 0; column < std::ssize(csv.cells()); ++column) {
      if (csv.text(column).empty()) continue;
      entries.add_unnamed(elements_in_cell(csv, column, entries));
      ++cells;
    }
    if (rows > 1 && cells > rows)
      csv.fail("give one id a row, or join those that are lost at once with a plus, as in L7+L9");
  }
}

}  // namespace

void read_ids(const std::vector<std::string>& entries, List& list) {
  Entries known(list);
  for (const std::string& entry : entries) {
    std::vector<Element> elements;
    try {
      elements = known.elements_in(entry);
    } catch (const InputError& error) {
      const bool may_be_a_file = entries.size() == 1 && entry.find('+') == std::string::npos;
      throw InputError(
          fmt::format("--security: {}{}", may_be_a_file ? "there is no such file, and " : "", error.what()));
    }
    known.add_unnamed(elements);
  }
}

void read_id_file(const TextFile& file, List& list) {
  Entries entries(list);
  CsvReader table(file, {});
  while (table.next_row() && table.line() <= kMaxTitleRows + 1 && !entries.find(table.text(0))) {
    const Heading heading = heading_in(table, entries);
    if (!heading.ids.empty()) return read_table(table, heading, entries, list);
  }
  read_plain_list(file, entries);
}

}  // namespace redline::io::contingencies
