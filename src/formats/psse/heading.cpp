#include "formats/psse/heading.hpp"

#include <fmt/core.h>

#include <cmath>

#include "formats/psse/raw_case.hpp"
#include "formats/text/file_format.hpp"
#include "formats/text/text.hpp"

namespace redline::io::psse {
namespace {

constexpr int kOldestVersion = 32, kNewestVersion = 35, kAssumedVersion = 33;
constexpr Field kChangeCode{"IC", 1}, kSystemBase{"SBASE", 2}, kRevision{"REV", 3};

[[noreturn]] void refuse_version(const Record& first, std::string_view which) {
  first.fail(
      fmt::format("this is version {} of the RAW format, and only {} to {} are read; save it as one of those",
                  which, kOldestVersion, kNewestVersion));
}

/// Before version 31 there is no REV, but PSS/E signs the line, as in "/ PSS(tm)E-30.3". 0 if it has not.
int version_in_comment(const Record& first) {
  constexpr std::size_t kLongestName = 12;
  const std::string comment = lower_case(first.comment());
  const std::size_t name = comment.find("pss"), at = comment.find_first_of("0123456789", name);
  if (at == std::string::npos || at - name > kLongestName) return 0;
  const bool has_two_digits = is_digit(comment[at + 1]) && !is_digit(comment[at + 2]);
  return has_two_digits ? std::stoi(comment.substr(at, 2)) : 0;
}

/// Up to version 30 a bus has its shunt in the middle, which makes 10 or 11 fields. Later it has 9 or 13.
bool has_old_buses(RecordReader records) {
  const std::optional<Record> bus = records.next();
  return bus && (bus->size() == 10 || bus->size() == 11);
}

/// These records begin with a word. Not every writer of version 34 has the section.
void skip_system_wide_data(RecordReader& records) {
  records.set_section("system-wide");
  for (RecordReader ahead = records; const std::optional<Record> record = ahead.next();) {
    const std::string_view keyword = record->text({"the keyword", 1});
    const bool is_setting = keyword.size() > 1 && is_letter(keyword.front());
    if (is_setting || record->begins_with("0")) records.next();
    if (!is_setting) return;
  }
}

}  // namespace

bool is_raw(const TextFile& file) {
  // Nothing else that is given as a case begins with 0 or 1 and then a second number.
  const std::string_view text = trim(file.text), first = text.substr(0, text.find_first_of("/\n"));
  const bool is_numbers = first.find_first_not_of("0123456789., \t") == std::string_view::npos;
  if (is_numbers && first.size() > 2 && first[0] <= '1' && !is_digit(first[1]) && first[1] != '.')
    return true;
  const bool is_likely = text.starts_with("@!") || lower_case(file.name).find(".raw") != std::string::npos;
  return is_likely && looks_like(file, FileFormat::psse);
}

Heading read_heading(RecordReader& records) {
  const std::optional<Record> first = records.next();
  if (!first) records.fail_cut_short();
  if (const int change = first->whole(kChangeCode, 0); change != 0) {
    first->fail(change == 1
                    ? "IC is 1, so the file holds changes to another case; apply them and save the whole"
                    : fmt::format("IC is {}, but a RAW file begins with 0", change));
  }
  constexpr double kDefaultBase = 100;
  Heading heading{.base_mva = first->positive(kSystemBase, kDefaultBase)};
  records.skip_title();
  records.skip_title();

  double version = std::floor(first->number(kRevision, 0));
  if (version == 0) version = version_in_comment(*first);
  if (version == 0) {
    if (has_old_buses(records)) refuse_version(*first, "30 or older");
    version = kAssumedVersion;
    heading.version_is_assumed = true;
  }
  if (version < kOldestVersion || version > kNewestVersion)
    refuse_version(*first, fmt::format("{}", version));
  heading.version = static_cast<int>(version);
  records.set_version(heading.version);
  if (heading.version >= 34) skip_system_wide_data(records);
  return heading;
}

}  // namespace redline::io::psse
