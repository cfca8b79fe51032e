// An RTS-GMLC folder: the tables of SourceData, and the series that timeseries_pointers.csv points to.
#pragma once

#include <filesystem>
#include <optional>
#include <string>

#include "formats/rts/pointers.hpp"
#include "formats/series/timed_table.hpp"
#include "redline/simulation/study.hpp"

namespace redline::io::rts {

/// The series that are read only on request.
struct Extras {
  bool day_ahead_forecast = false;
  bool must_take = false;
};

/// Fills in the network and the series. `folder` is the repository's root, RTS_Data or SourceData.
void read_rts_gmlc(const std::filesystem::path& folder, Extras extras, Study& study, StudyClock& clock);

/// Says what becomes of idle units and of costs below PMin MW. Call it once all series files are read.
void note_units_under_series(Study& study);

/// The network alone. A unit's maximum that only a series gives is left at kInfinity.
Network read_network(const std::filesystem::path& source, const Pointers& pointers, Study& study);

/// Follows a relative path whose letter case, slashes or .gz ending differ from what is on the disk.
std::optional<std::filesystem::path> find_path(const std::filesystem::path& folder, std::string relative);

/// A table of SourceData, which must be there.
TextFile read_source_table(const std::filesystem::path& source, const std::string& name, Study& study);

/// An id, without the ".0" that a spreadsheet or pandas may have added to a number.
std::string plain_id(std::string_view text);
std::string id_in_cell(const CsvReader& csv, int column);

}  // namespace redline::io::rts
