#include "formats/contingencies/list.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "formats/text/limits.hpp"
#include "formats/text/text.hpp"

namespace redline::io::contingencies {
namespace {

std::size_t count_changes(const Contingency& contingency) {
  return contingency.lines.size() + contingency.links.size() + contingency.stores.size() +
         contingency.units.size() + contingency.loads.size() + contingency.line_changes.size();
}

bool overflows(const Contingency::LoadChange& change) { return !std::isfinite(change.factor + change.added); }

}  // namespace

List::List(std::string source, const Network& network)
    : source_(std::move(source)), network_(network), is_listed_(network.lines.size()) {
  for (const Line& line : network.lines) uses_of_id_[line.id] = 1;
}

void List::add_line(int line) {
  if (!is_listed_[line]) lines_.push_back(line);
  is_listed_[line] = true;
}

void List::add(const Draft& draft) {
  if (const std::optional<Obstacle>& obstacle = draft.obstacle())
    return skipped_[obstacle->cause].add(fmt::format("{} ({})", draft.id(), obstacle->place));
  Contingency contingency = draft.finished();
  const std::size_t changes = count_changes(contingency);
  if (changes == 0) return skipped_["they change nothing that bears on the flows"].add(draft.id());
  if (changes == 1 && !contingency.lines.empty() && network_.lines[contingency.lines[0]].id == draft.id())
    return add_line(contingency.lines[0]);

  if (std::ranges::any_of(contingency.loads, overflows))
    fail_at(source_, 0, fmt::format("contingency {} makes a load infinite", in_quotes(draft.id())));
  changes_ += changes;
  if (named_.size() >= kMaxContingencies || changes_ > kMaxChanges)
    fail_at(source_, 0,
            fmt::format("more than the limit of {} contingencies, or of {} changes in all; list fewer",
                        kMaxContingencies, kMaxChanges));
  contingency.id = free_id(draft.id());
  named_.push_back(std::move(contingency));
}

std::string List::free_id(const std::string& wanted) {
  std::string id = wanted;
  while (!uses_of_id_.emplace(id, 1).second) id = fmt::format("{}#{}", wanted, ++uses_of_id_[wanted]);
  if (id != wanted) renamed_.add(id);
  return id;
}

std::vector<std::string> List::notes_of_skipped() const {
  std::vector<std::string> notes;
  for (const auto& [cause, ids] : skipped_)
    ids.note(notes, fmt::format("Contingencies in {} are skipped where {}", source_, cause));
  return notes;
}

void List::hand_to(Study& study) {
  const std::vector<std::string> skipped = notes_of_skipped();
  if (lines_.empty() && named_.empty()) {
    fail_at(source_, 0,
            skipped.empty() ? "the file names no outage; list at least one"
                            : "no contingency is left to guard against. " + joined(skipped, " "));
  }
  study.contingencies = std::move(lines_);
  study.named_contingencies = std::move(named_);
  study.notes.insert(study.notes.end(), skipped.begin(), skipped.end());
  if (!passed_over_.empty()) {
    study.notes.push_back(
        fmt::format("Changes in {} that cannot bear on DC flows without redispatch are passed over: {}.",
                    source_, joined(passed_over_, ", ")));
  }
  renamed_.note(study.notes, "Contingencies whose name is that of another, or of a line, are numbered");
  study.notes.insert(study.notes.end(), notes_.begin(), notes_.end());
}

}  // namespace redline::io::contingencies
