#include "report/fleet.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <unordered_map>

#include "report/chosen_columns.hpp"

namespace redline::report {
namespace {

using io::Table;

/// As many as colours can tell apart.
constexpr std::size_t kMostBands = 10;

struct SizedBand {
  Band band;
  double size = 0;
};

/// A band for each column, with its mean.
std::vector<SizedBand> single_columns(const StoredRun& run, Table table,
                                      const std::vector<std::string>& columns, const Bins& bins) {
  const std::vector<Curve> means = read_means(run, table, columns, bins.as_one());
  std::vector<SizedBand> singles;
  singles.reserve(columns.size());
  for (std::size_t k = 0; k < columns.size(); ++k)
    singles.push_back({{columns[k], {columns[k]}}, means[k][0]});
  return singles;
}

void sort_largest_first(std::vector<SizedBand>& bands) {
  std::stable_sort(bands.begin(), bands.end(),
                   [](const SizedBand& a, const SizedBand& b) { return a.size > b.size; });
}

/// Each fuel keeps its units in the order given.
std::vector<SizedBand> joined_by_fuel(const std::vector<SizedBand>& units, const StoredRun& run) {
  std::unordered_map<std::string, std::string> fuel_of;
  for (const auto& [fuel, ids] : run.summary.fuels) {
    for (const std::string& id : ids) fuel_of[id] = fuel;
  }
  std::vector<SizedBand> fuels;
  std::unordered_map<std::string, std::size_t> position;
  for (const auto& [unit, size] : units) {
    const std::string& fuel = fuel_of.try_emplace(unit.name, "No fuel given").first->second;
    const auto [found, is_new] = position.try_emplace(fuel, fuels.size());
    if (is_new) fuels.push_back({{fuel, {}}});
    fuels[found->second].band.columns.push_back(unit.name);
    fuels[found->second].size += size;
  }
  return fuels;
}

/// `kind` is what the bands are, in the plural.
std::vector<Band> largest_and_rest(std::vector<SizedBand> sized, std::string_view kind) {
  sort_largest_first(sized);
  std::vector<Band> bands;
  for (auto& [band, size] : sized) {
    if (bands.size() < kMostBands) {
      bands.push_back(std::move(band));
      continue;
    }
    Band& rest = bands.back();
    rest.name = fmt::format("{} other {}", sized.size() - kMostBands + 1, kind);
    rest.columns.insert(rest.columns.end(), band.columns.begin(), band.columns.end());
  }
  return bands;
}

/// The columns of all bands in a row, each with the position of its band.
struct Members {
  std::vector<std::string> columns;
  std::vector<std::size_t> band;

  explicit Members(const std::vector<Band>& bands) {
    for (std::size_t b = 0; b < bands.size(); ++b) {
      columns.insert(columns.end(), bands[b].columns.begin(), bands[b].columns.end());
      band.resize(columns.size(), b);
    }
  }
};

/// The briefest run or stop still shows.
char digit_of(int on, int possible) {
  if (on == 0 || on == possible) return on == 0 ? '0' : '9';
  return static_cast<char>('0' + std::clamp(std::lround(9.0 * on / possible), 1L, 8L));
}

}  // namespace

std::vector<Band> generation_bands(const StoredRun& run, const Bins& bins) {
  std::vector<SizedBand> units =
      single_columns(run, Table::generation, run.elements_of(Table::generation), bins);
  if (run.summary.fuels.empty()) return largest_and_rest(std::move(units), "units");
  return largest_and_rest(joined_by_fuel(units, run), "fuels");
}

Band all_stores(const StoredRun& run, const std::string& quantity) {
  const std::string prefix = quantity + ":";
  std::vector<std::string> columns = run.elements_of(Table::storage);
  std::erase_if(columns, [&prefix](const std::string& column) { return !column.starts_with(prefix); });
  return {quantity, columns};
}

std::vector<Band> energy_bands(const StoredRun& run, const Bins& bins) {
  std::vector<SizedBand> stores =
      single_columns(run, Table::storage, all_stores(run, "energy").columns, bins);
  for (SizedBand& store : stores) store.band.name.erase(0, store.band.name.find(':') + 1);
  return largest_and_rest(std::move(stores), "stores");
}

BandCurves read_bands(const StoredRun& run, Table table, const std::vector<Band>& bands, const Bins& bins) {
  const Members members(bands);
  ChosenColumns values(run, table, members.columns);
  BandCurves curves{std::vector(bands.size(), Curve(bins.count())), Curve(bins.count())};
  for (int period = 0; period < bins.periods; ++period) {
    values.move_to(bins.first + period);
    const int bin = period / bins.width;
    const double weight = 1.0 / bins.periods_in(bin);
    for (std::size_t k = 0; k < members.columns.size(); ++k) {
      const double value = values[k];
      (value < 0 ? curves.taken : curves.given[members.band[k]])[bin] += weight * value;
    }
  }
  return curves;
}

std::vector<Band> commitment_rows(const StoredRun& run, const Bins& bins, std::size_t most) {
  std::vector<SizedBand> units =
      single_columns(run, Table::commitment, run.elements_of(Table::commitment), bins);
  sort_largest_first(units);
  std::vector<SizedBand> fuels = joined_by_fuel(units, run);
  for (SizedBand& fuel : fuels) fuel.size /= static_cast<double>(fuel.band.columns.size());
  const std::size_t per_row = (units.size() + most - 1) / most;
  std::vector<Band> rows;
  for (const auto& [fuel, ids] : largest_and_rest(std::move(fuels), "fuels")) {
    for (std::size_t k = 0; k < ids.size(); ++k) {
      if (k % per_row == 0) rows.push_back({run.summary.fuels.empty() ? "" : fuel, {}});
      rows.back().columns.push_back(ids[k]);
    }
  }
  return rows;
}

std::vector<RowHistory> read_commitment(const StoredRun& run, const std::vector<Band>& rows,
                                        const Bins& bins) {
  const Members members(rows);
  ChosenColumns status(run, Table::commitment, members.columns);
  std::vector<RowHistory> histories(rows.size());
  std::vector periods_on(rows.size(), std::vector<int>(bins.count()));
  std::vector was_on(members.columns.size(), true);  // the table does not say what came before it
  for (int period = bins.first > 0 ? -1 : 0; period < bins.periods; ++period) {
    status.move_to(bins.first + period);
    for (std::size_t k = 0; k < members.columns.size(); ++k) {
      const bool on = status[k] != 0;
      if (on && period >= 0) ++periods_on[members.band[k]][period / bins.width];
      if (on && !was_on[k]) ++histories[members.band[k]].starts;
      was_on[k] = on;
    }
  }
  for (std::size_t row = 0; row < rows.size(); ++row) {
    const auto units = static_cast<int>(rows[row].columns.size());
    for (int bin = 0; bin < bins.count(); ++bin) {
      histories[row].on += digit_of(periods_on[row][bin], units * bins.periods_in(bin));
      histories[row].share_on += periods_on[row][bin] / static_cast<double>(units) / bins.periods;
    }
  }
  return histories;
}

}  // namespace redline::report
