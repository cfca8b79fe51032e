// An RTS-GMLC folder: the tables of SourceData, and the series that timeseries_pointers.csv points to.
#pragma once

#include <filesystem>
#include <optional>
#include <string>

#include "formats/rts/pointers.hpp"
#include "formats/rts/unit_table.hpp"
#include "formats/series/series_span.hpp"
#include "formats/series/timed_table.hpp"
#include "formats/uncertainty/outage_rates.hpp"
#include "redline/io/read_study.hpp"
#include "redline/simulation/study.hpp"

namespace redline::io::rts {

/// Fills in the network and the series. The case is the repository's root, RTS_Data or SourceData.
/// If `span` has no start, it counts from the beginning of each file.
void read_rts_gmlc(const StudyFiles& files, const SeriesSpan& span, Study& study, StudyClock& clock);

/// Says what becomes of idle units and of costs below PMin MW. Call it once all series files are read.
void note_units_under_series(const StudyFiles& files, Study& study);

/// By unit and by store. It is empty unless the case's reserves or storage are asked for.
struct FleetFacts {
  std::string file;  ///< gen.csv
  std::vector<UnitFacts> units, stores;
};

/// Fills in the buses, lines, links and units. A maximum that only a series gives is left at kInfinity.
FleetFacts read_network(const std::filesystem::path& source, const Pointers& pointers,
                        const StudyFiles& files, Study& study);

/// The same for a power flow, which needs no heat rates and no series.
void read_flow_network(const std::filesystem::path& source, Study& study);

/// Adds the stores of storage.csv. A unit that is one leaves the units, and hands on its id and its series.
void read_stores(const std::filesystem::path& source, FleetFacts& fleet, Pointers& pointers, Study& study);

/// Adds the products of reserves.csv.
void read_reserves(const std::filesystem::path& source, const FleetFacts& fleet, Study& study);

/// The rates of failure and times to repair of gen.csv, branch.csv and dc_branch.csv.
CaseOutages read_outage_rates(const std::filesystem::path& source, Study& study);

/// The folder that holds bus.csv.
std::filesystem::path find_source_data(const std::filesystem::path& folder);

/// Follows a relative path whose letter case, slashes or .gz ending differ from what is on the disk.
std::optional<std::filesystem::path> find_path(const std::filesystem::path& folder, std::string relative);

/// A table of SourceData, which must be there.
TextFile read_source_table(const std::filesystem::path& source, const std::string& name, Study& study);

/// As plain_id gives it. The cell must not be empty.
std::string id_in_cell(const CsvReader& csv, int column);

}  // namespace redline::io::rts
