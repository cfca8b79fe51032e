#include "formats/rts/unread_data.hpp"

#include <algorithm>
#include <array>
#include <fstream>

#include "formats/network/network_repairs.hpp"
#include "formats/rts/rts_gmlc.hpp"
#include "formats/text/text.hpp"

namespace redline::io::rts {
namespace {

/// By SourceTable: RTS-GMLC's columns as column_key spells them. A star stands for any ending, and a hash for
/// a number.
constexpr std::array<std::string_view, 4> kFormatColumns = {
    "busid busname basekv bustype mwload mvarload vmag vangle mwshuntg mvarshuntb area subarea zone lat lng",
    "uid frombus tobus r x b contrating lterating sterating permoutrate duration trratio tranoutrate length",
    "uid from* to* controlmode rline mwload vmagkv rcompound margin meteredend linefor* lineoutage* mttr*",
    "genuid busid genid unitgroup unittype category fuel mwinj mvarinj vsetpoint* pmaxmw pminmw qmax* qmin* "
    "mindown* minup* rampratemw/min start* nonfuel* for mttf* mttr* scheduledmaint* fuelprice$/mmbtu "
    "outputpct# hravg0 hrincr# vom fuelsulfur* emissions* damping* inertia* basemva transformerx* unitx* "
    "pumpload* storage*"};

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

void note_unread_tables(const std::filesystem::path& source, std::vector<std::string>& notes) {
  IdList unread;
  for (const char* name : {"initial_status.csv", "reserves.csv", "storage.csv"}) {
    if (const auto path = find_path(source, name); path && has_rows_under_header(*path)) unread.add(name);
  }
  unread.note(notes, "Every thermal unit runs, with no reserves or storage, so these tables are not read");
}

}  // namespace redline::io::rts
