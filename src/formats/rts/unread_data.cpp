#include "formats/rts/unread_data.hpp"

#include <algorithm>
#include <array>
#include <fstream>

#include "formats/inputs/sources.hpp"
#include "formats/network/network_repairs.hpp"
#include "formats/rts/rts_gmlc.hpp"
#include "formats/text/text.hpp"

namespace redline::io::rts {
namespace {

/// By SourceTable: RTS-GMLC's columns as column_key spells them. A star stands for any ending, and a hash for
/// a number.
constexpr std::array<std::string_view, 6> kFormatColumns = {
    "busid busname basekv bustype mwload mvarload vmag vangle mwshuntg mvarshuntb area subarea zone lat lng",
    "uid frombus tobus r x b contrating lterating sterating permoutrate duration trratio tranoutrate length",
    "uid from* to* controlmode rline mwload vmagkv rcompound margin meteredend linefor* lineoutage* mttr*",
    "genuid busid genid unitgroup unittype category fuel mwinj mvarinj vsetpoint* pmaxmw pminmw qmax* qmin* "
    "mindown* minup* rampratemw/min start* nonfuel* for mttf* mttr* scheduledmaint* fuelprice$/mmbtu "
    "outputpct# hravg0 hrincr# vom fuelsulfur* emissions* damping* inertia* basemva transformerx* unitx* "
    "pumpload* storage*",
    "reserveproduct timeframe(sec) requirement(mw) eligibleregions eligibledevicecategories "
    "eligibledevicesubcategories direction",
    "genuid storage maxvolumegwh initialvolumegwh startenergy inflowlimitgwh ratingmva position minsoc "
    "chargeefficiency dischargeefficiency hourlyretentionrate dischargecost"};

bool fits_pattern(std::string_view key, std::string_view pattern) {
  const std::string_view stem = pattern.substr(0, pattern.find_first_of("*#"));
  if (!key.starts_with(stem)) return false;
  const std::string_view rest = key.substr(stem.size());
  if (pattern.ends_with('#')) return !rest.empty() && std::ranges::all_of(rest, is_digit);
  return pattern.ends_with('*') || rest.empty();
}

bool fits_any_pattern(std::string_view key, std::string_view patterns) {
  for (std::size_t begin = 0; begin < patterns.size();) {
    const std::size_t end = std::min(patterns.find(' ', begin), patterns.size());
    if (fits_pattern(key, patterns.substr(begin, end - begin))) return true;
    begin = end + 1;
  }
  return false;
}

bool has_rows_under_header(const std::filesystem::path& path) {
  std::ifstream file(path);
  std::string header;
  char more = 0;
  return std::getline(file, header) && file >> more;
}

}  // namespace

void note_foreign_columns(const CsvReader& csv, SourceTable table, std::vector<std::string>& notes) {
  IdList foreign;
  for (const std::string& name : csv.header()) {
    if (!name.empty() && !fits_any_pattern(column_key(name), kFormatColumns[static_cast<int>(table)]))
      foreign.add(in_quotes(name));
  }
  foreign.note(notes, "Columns of " + csv.file().name + " that RTS-GMLC's format lacks are not used");
}

void note_unread_tables(const std::filesystem::path& source, const Pointers& pointers,
                        const StudyFiles& files, Study& study) {
  const auto has_rows = [&source](const char* name) {
    const auto path = find_path(source, name);
    return path && has_rows_under_header(*path);
  };
  const auto note_unless_given = [&](const char* option, const std::string& value, const char* table,
                                     const char* series) {
    if (value != kFromNowhere) return;
    IdList unread;
    if (has_rows(table)) unread.add(table);
    if (series != nullptr) unread.add(series);
    unread.note(study.notes, std::string("Without ") + option + " case, these are not read");
  };
  note_unless_given("--reserves", files.reserves, "reserves.csv",
                    pointers.skips_requirements ? "the 'Reserve Requirement' series" : nullptr);
  note_unless_given("--storage", files.storage, "storage.csv",
                    pointers.skips_inflows ? "the 'Natural_Inflow' series" : nullptr);
  const auto has_rules = [](const Unit& unit) {
    const CommitmentRules& rules = unit.commitment;
    return rules.min_up > 0 || rules.min_down > 0 || rules.start_cost(kInfinity) > 0;
  };
  if (!files.day_ahead && std::ranges::any_of(study.network.units, has_rules)) {
    study.notes.emplace_back(
        "Without --commit day-ahead every thermal unit in service runs, and minimum times and start costs "
        "are not used.");
  }
  if (has_rows("initial_status.csv")) {
    study.notes.emplace_back(
        "initial_status.csv is not read: the first period chooses its own state, unless --initial-state "
        "gives one.");
  }
}

}  // namespace redline::io::rts
