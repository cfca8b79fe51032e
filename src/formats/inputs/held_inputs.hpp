// Inputs that are in memory. Each stands in for a file, under a path that names no real one.
#pragma once

#include <filesystem>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "formats/matpower/case.hpp"
#include "formats/series/series_span.hpp"
#include "redline/io/read_study.hpp"

namespace redline::io {

/// What a series file holds.
struct SeriesTable {
  std::vector<Time> times;        ///< as the clock read
  std::vector<Duration> offsets;  ///< ahead of UTC, by row; empty if the times have no zone
  std::vector<std::string> columns;
  std::vector<std::vector<double>> values;  ///< by column, then by row
};

/// A case that a converter has made, with its own ids, stores and series. Its network is valid.
struct HeldGrid {
  Network network;
  std::filesystem::path series;  ///< among the held ones; empty for none
  std::vector<std::string> notes;
};

template <class Content>
struct HeldInput {
  std::string checksum;
  std::shared_ptr<const Content> content;
};

/// Copies share the content.
struct HeldInputs {
  std::map<std::filesystem::path, HeldInput<matpower::CaseTables>> cases;
  std::map<std::filesystem::path, HeldInput<SeriesTable>> series;
  std::map<std::filesystem::path, HeldInput<std::string>>
      texts;  ///< CSV of units, stores, reserves or contingencies, or TOML of what is random
  std::map<std::filesystem::path, HeldInput<HeldGrid>> grids;

  /// Each returns the path to put in StudyFiles.
  std::filesystem::path hold(matpower::CaseTables tables);
  std::filesystem::path hold(SeriesTable table);
  std::filesystem::path hold_text(std::string text);
  /// Its checksum is that of `content`.
  std::filesystem::path hold(HeldGrid grid, std::string_view content);
};

/// A held case's `checksum` leaves out its market fields, which only some runs read. This one has them too.
std::string checksum_with(const matpower::MarketFields& market, std::string checksum);

/// As redline::read_study, but what `held` has is taken from there. `dormant` receives the case's
/// faults that do not matter as the study stands. Series may lack their values outside `span`.
Study read_study(const StudyFiles& files, const HeldInputs& held, matpower::DormantFaults* dormant = nullptr,
                 const SeriesSpan& span = {});

}  // namespace redline::io
