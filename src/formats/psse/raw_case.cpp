// The sections of a RAW file. They have no titles: each ends with a record 0, and is known by its place.
// A record Q ends the file, and leaves the rest of them empty.
#include "formats/psse/raw_case.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <functional>

#include "formats/psse/elements.hpp"
#include "formats/psse/heading.hpp"
#include "formats/psse/transformers.hpp"
#include "formats/text/text.hpp"

namespace redline::io::psse {
namespace {

class SectionReader {
 public:
  using ReadElement = std::function<void(const Record&)>;

  SectionReader(const TextFile& file, const RatingChoice& ratings)
      : file_(file), records_(file), heading_(read_heading(records_)), grid_(heading_.base_mva, ratings) {
    const int count = heading_.version >= 34 ? 12 : 3;
    if (std::ranges::min(ratings) < 1 || std::ranges::max(ratings) > count)
      fail_at(file.name, 0,
              fmt::format("version {} has the ratings 1 to {}; choose among those with --ratings",
                          heading_.version, count));
  }

  RawCase read() {
    section("bus", read_bus);
    section("load", read_load);
    section("fixed shunt", read_fixed_shunt);
    section("generator", read_machine);
    section("branch", read_branch);
    if (heading_.version >= 34) section("system switching device", read_switching_device);
    section("transformer", [&](const Record& first) { keep_transformer(first); });
    section("area", [&](const Record& area) {
      if (area.number({"PDES", 3}, 0) != 0) leave_out("area interchange", area);
    });
    section("two-terminal DC", [&](const Record& first) { read_two_terminal_line(first, records_, grid_); });
    section("VSC DC", [&](const Record& first) { read_vsc_line(first, records_, grid_); });
    section("impedance correction", [&](const Record& first) { tables_.read(first, records_); });
    for (const TransformerRecords& transformer : transformers_) add_transformer(transformer, tables_, grid_);
    unmodelled("multi-terminal DC", lines_of_multi_terminal);
    for (const char* name : {"multi-section line", "zone", "inter-area transfer", "owner", "FACTS"})
      unmodelled(name);
    section("switched shunt", read_switched_shunt);
    may_end_ = true;
    unmodelled("GNE", lines_of_gne_device);
    unmodelled("induction machine");
    // Substations have sections within them, and nothing comes after.
    if (const std::optional<Record> first = next_element("substation")) leave_out("substation", *first);
    return finish();
  }

 private:
  /// Nothing at the end of the section.
  std::optional<Record> next_element(const char* section) {
    if (ended_) return std::nullopt;
    records_.set_section(section);
    std::optional<Record> record = records_.next();
    if (!record && !may_end_) records_.fail_cut_short();
    ended_ = !record || record->begins_with("Q");
    if (ended_) return std::nullopt;
    if (!record->begins_with("0")) return record;
    closing_comment_ = lower_case(record->comment());
    return std::nullopt;
  }

  void section(const char* name, const ReadElement& read_element) {
    int first_line = 0;
    closing_comment_.clear();
    while (const std::optional<Record> record = next_element(name)) {
      if (first_line == 0) first_line = record->line();
      read_element(*record);
    }
    if (first_line != 0 && closes_another_section(name)) {
      grid_.note(
          Concerns::all,
          "Sections are read by their place, but the comments at their ends disagree, so one may be missing",
          fmt::format("{} data from line {}", name, first_line));
    }
  }

  void section(const char* name, void (*read_element)(const Record&, CaseBuilder&)) {
    section(name, [&](const Record& record) { read_element(record, grid_); });
  }

  /// Most writers close a section with "0 / END OF BUS DATA, BEGIN LOAD DATA", in words that vary a little.
  [[nodiscard]] bool closes_another_section(const char* name) const {
    const std::size_t at = closing_comment_.find("end of ");
    if (at == std::string::npos) return false;
    const std::string closed = closing_comment_.substr(at, closing_comment_.find("begin", at) - at);
    const std::string own = lower_case(name);
    const auto says = [&](std::string_view words) { return closed.find(words) != std::string::npos; };
    constexpr std::array kTelling = {"load",           "generator", "transformer", "two-terminal",
                                     "switched shunt", "zone",      "owner"};
    return !says(own.substr(0, own.find(' '))) && std::ranges::any_of(kTelling, says);
  }

  /// `further_lines` says how many follow an element's first. They may begin with 0.
  void unmodelled(const char* name, int (*further_lines)(const Record&) = nullptr) {
    section(name, [&](const Record& first) {
      leave_out(name, first);
      for (int left = further_lines != nullptr ? further_lines(first) : 0; left > 0; --left)
        records_.continuation();
    });
  }

  static int count_in(const Record& record, Field field) { return record.code(field, 0, kMaxElements, 0); }

  static int lines_of_multi_terminal(const Record& first) {
    return count_in(first, {"NCONV", 2}) + count_in(first, {"NDCBS", 3}) + count_in(first, {"NDCLN", 4});
  }

  /// Its status, unless that is on the first line too, and then three lists with ten values to a line.
  static int lines_of_gne_device(const Record& first) {
    constexpr int kPerLine = 10;
    const int counts = 4 + first.code({"NTERM", 3}, 0, kMaxElements, 1);
    int lines = first.size() > counts + 2 ? 0 : 1;
    for (int k = 0; k < 3; ++k)
      lines += (count_in(first, {"a count of values", counts + k}) + kPerLine - 1) / kPerLine;
    return lines;
  }

  void leave_out(const char* name, const Record& first) {
    if (left_out_.empty() || !left_out_.back().starts_with(name))
      left_out_.push_back(fmt::format("{} (line {})", name, first.line()));
  }

  void keep_transformer(const Record& first) {
    if (std::ssize(transformers_) == kMaxElements)
      first.fail(fmt::format("there are more than the limit of {} transformers", kMaxElements));
    transformers_.push_back(take_transformer(first, records_));
  }

  RawCase finish() {
    RawCase raw = grid_.finish(file_.name, heading_.version);
    if (heading_.version_is_assumed)
      raw.notes.insert(raw.notes.begin(),
                       fmt::format("The file gives no version, and is read as {}.", heading_.version));
    if (!left_out_.empty())
      raw.notes.push_back(
          fmt::format("These sections are not modelled, and are left out: {}.", joined(left_out_, ", ")));
    return raw;
  }

  const TextFile& file_;
  RecordReader records_;
  Heading heading_;
  CaseBuilder grid_;
  std::vector<TransformerRecords> transformers_;
  CorrectionTables tables_;
  std::vector<std::string> left_out_;
  std::string closing_comment_;
  bool ended_ = false;
  bool may_end_ = false;  ///< without a Q, since all that is modelled has been read
};

}  // namespace

RawCase read_raw(const TextFile& file, const RatingChoice& ratings) {
  return SectionReader(file, ratings).read();
}

}  // namespace redline::io::psse
