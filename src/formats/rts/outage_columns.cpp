// The columns of gen.csv, branch.csv and dc_branch.csv that say how often elements fail.
#include "formats/rts/optional_column.hpp"
#include "formats/rts/rts_gmlc.hpp"

namespace redline::io::rts {
namespace {

/// For an element that fails, by what the column `failure` says.
OutageTimes with_repair(const CsvReader& csv, double hours_to_failure, const OptionalColumn& failure,
                        const OptionalColumn& repair) {
  if (repair.amount() < ForcedOutage::kShortestHours)
    csv.fail(repair.index(), "the element fails, so it needs a time to repair of a second or more");
  if (hours_to_failure < ForcedOutage::kShortestHours)
    csv.fail(failure.index(), "that leaves under a second between failures");
  return {hours_to_failure, repair.amount()};
}

// RTS-GMLC writes 0 in all three columns for a unit that never fails. FOR says no more than the other two.
std::map<std::string, OutageTimes> read_unit_outages(TextFile file) {
  CsvReader csv(std::move(file), {{"GEN UID"}});
  const int id = csv.column("GEN UID");
  const OptionalColumn failure(csv, "MTTF Hr"), repair(csv, "MTTR Hr"), share(csv, "FOR");
  std::map<std::string, OutageTimes> units;
  while (csv.next_row()) {
    if (!failure.given() && !share.given()) continue;
    OutageTimes& times = units[id_in_cell(csv, id)];
    if (failure.amount() > 0) {
      times = with_repair(csv, failure.amount(), failure, repair);
    } else if (share.amount() > 0) {
      if (share.amount() >= 1) csv.fail(share.index(), "a forced outage rate is a share, below 1");
      times = with_repair(csv, hours_to_failure_at(share.amount(), repair.amount()), share, repair);
    }
  }
  return units;
}

std::map<std::string, OutageTimes> read_branch_outages(TextFile file, const char* per_year,
                                                       const char* hours) {
  CsvReader csv(std::move(file), {{"UID"}});
  const int id = csv.column("UID");
  const OptionalColumn rate(csv, per_year), repair(csv, hours);
  std::map<std::string, OutageTimes> branches;
  while (csv.next_row()) {
    if (!rate.given()) continue;
    OutageTimes& times = branches[id_in_cell(csv, id)];
    if (rate.amount() > 0) times = with_repair(csv, hours_between(rate.amount()), rate, repair);
  }
  return branches;
}

}  // namespace

CaseOutages read_outage_rates(const std::filesystem::path& source, Study& study) {
  CaseOutages rates;
  rates.units = read_unit_outages(read_source_table(source, "gen.csv", study));
  rates.lines =
      read_branch_outages(read_source_table(source, "branch.csv", study), "Perm OutRate", "Duration");
  if (find_path(source, "dc_branch.csv")) {
    rates.links = read_branch_outages(read_source_table(source, "dc_branch.csv", study), "Line FOR Perm",
                                      "MTTR Line Hours");
  }
  return rates;
}

}  // namespace redline::io::rts
