// What the units and stores did, in few enough groups to draw. Every run of a comparison gets the groups of
// the first, so that its figures keep their rows and colours from one model to the next.
#pragma once

#include <string>
#include <vector>

#include "report/history.hpp"

namespace redline::report {

/// Columns of a table that are drawn as their sum.
struct Band {
  std::string name;
  std::vector<std::string> columns;
};

/// Units by fuel, or each by itself if the case names no fuels. The largest come first, and the last band
/// may gather the rest.
std::vector<Band> generation_bands(const StoredRun& run, const Bins& bins);
/// The stores' energies, likewise.
std::vector<Band> energy_bands(const StoredRun& run, const Bins& bins);
/// The columns `quantity:ID` of storage.csv.
Band all_stores(const StoredRun& run, const std::string& quantity);

struct BandCurves {
  std::vector<Curve> given;  ///< by band: the mean of its positive values' sum
  Curve taken;               ///< the negative values of all bands, such as dispatchable loads
};

BandCurves read_bands(const StoredRun& run, io::Table table, const std::vector<Band>& bands,
                      const Bins& bins);

/// Rows for the chart of commitment, named by fuel, and within a fuel the longest on first. With more than
/// about `most` units, neighbours share a row.
std::vector<Band> commitment_rows(const StoredRun& run, const Bins& bins, std::size_t most);

struct RowHistory {
  std::string on;       ///< by bin: '0' if never, '9' if throughout, and the digits between for a share
  double share_on = 0;  ///< over all bins
  int starts = 0;
};

std::vector<RowHistory> read_commitment(const StoredRun& run, const std::vector<Band>& rows,
                                        const Bins& bins);

}  // namespace redline::report
