// An RTS-GMLC folder: the tables of SourceData, and the series that timeseries_pointers.csv points to.
#pragma once

#include <filesystem>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "io/timed_table.hpp"
#include "redline/simulation/study.hpp"

namespace redline::io::rts {

/// Fills in the network, the series and, if asked, the day-ahead forecast. `folder` is the repository's root,
/// RTS_Data or SourceData.
void read_rts_gmlc(const std::filesystem::path& folder, bool day_ahead_forecast, Study& study,
                   StudyClock& clock);

/// The network alone. `renewables` are the ids, in lower case, of the units that have a "PMax MW" series.
Network read_network(const std::filesystem::path& source, const std::set<std::string>& renewables,
                     Study& study);

/// Follows a relative path whose letter case, slashes or .gz ending differ from what is on the disk.
std::optional<std::filesystem::path> find_path(const std::filesystem::path& folder, std::string relative);

/// A table of SourceData, which must be there.
TextFile read_source_table(const std::filesystem::path& source, const std::string& name, Study& study);

/// An id, without the ".0" that a spreadsheet or pandas may have added to a number.
std::string plain_id(std::string_view text);
std::string id_in_cell(const CsvReader& csv, int column);

}  // namespace redline::io::rts
