#pragma once

#include <array>
#include <bitset>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "options/risk_target.hpp"
#include "redline/io/read_study.hpp"

namespace redline::io {

/// The tables of a run. Those up to `interfaces` have one row a period.
enum class Table {
  periods,
  generation,
  flows,
  zones,
  allowed_zones,
  prices,
  energy_prices,
  congestion_prices,
  demand,
  shed,
  spill,
  commitment,
  storage,
  reserve_prices,
  reserves,
  voltages,
  loadings,
  reactive_generation,
  reactive_flows,
  losses,
  reactive_losses,
  reactive_shortfall,
  interfaces,
  constraints,
  ratings,
  buses,
  lines,
  forced_outages,
};
inline constexpr std::array<std::string_view, 28> kTableNames = {"periods",         "generation",
                                                                 "flows",           "zones",
                                                                 "allowed_zones",   "prices",
                                                                 "energy_prices",   "congestion_prices",
                                                                 "demand",          "shed",
                                                                 "spill",           "commitment",
                                                                 "storage",         "reserve_prices",
                                                                 "reserves",        "voltages",
                                                                 "loadings",        "reactive_generation",
                                                                 "reactive_flows",  "losses",
                                                                 "reactive_losses", "reactive_shortfall",
                                                                 "interfaces",      "constraints",
                                                                 "ratings",         "buses",
                                                                 "lines",           "forced_outages"};
inline constexpr std::array<std::string_view, 4> kModelNames = {"strict", "relaxed", "cmp-dc", "cmp-mip"};
inline constexpr std::array<std::string_view, 4> kPowerFlowNames = {"dc", "soc", "qc", "sdp"};

inline std::string name_of(Table table) { return std::string(kTableNames[static_cast<int>(table)]); }
inline std::string name_of(Model model) { return std::string(kModelNames[static_cast<int>(model)]); }
inline std::string name_of(PowerFlowModel model) {
  return std::string(kPowerFlowNames[static_cast<int>(model)]);
}
inline std::string file_of(Table table) { return name_of(table) + ".csv"; }

inline bool has_row_a_period(Table table) { return table <= Table::interfaces; }

struct TableSet {
  std::bitset<kTableNames.size()> chosen = std::bitset<kTableNames.size()>().set();

  [[nodiscard]] bool has(Table table) const { return chosen[static_cast<int>(table)]; }
};

/// An outage as it was typed. Times of day stay open until the run's first day is known.
struct PlannedOutage {
  struct Moment {
    Duration since{};  ///< since midnight of the run's first day, or else since the epoch
    bool time_of_day = false;
  };
  std::string id;
  std::optional<Moment> start, end;
};

/// Part `number` of `count`, from 1.
struct Shard {
  int number = 1;
  int count = 1;
};

/// Everything that a user can ask of run, compare and sweep. option_table.hpp fills it from text.
struct StudySettings {
  StudyFiles files;
  Options options;
  std::vector<PlannedOutage> outages;  ///< simulator_options() makes options.outages from these
  std::optional<std::filesystem::path> initial_state;

  std::optional<std::filesystem::path> out;  ///< without it nothing is written
  TableSet tables;
  bool force = false;
  bool resume = false;
  bool report = false;
  std::optional<std::filesystem::path> save_state, export_mps, trace;

  std::optional<int> threads;  ///< left out: one for each core
  std::vector<Model> models = {Model::strict, Model::relaxed, Model::cmp_dc, Model::cmp_mip};
  Shard shard;
  bool keep_tables = false;
  std::vector<RiskTarget> stop_when;  ///< a sweep over `sample` ends once all of them are met
  bool durable = true;  ///< results are forced to disk; not worth its time in a temporary folder

  /// Options that a study gave before a model was picked from it. They may be meant for another model.
  std::vector<std::string> for_any_model;

  /// Only a single run writes these.
  void drop_side_files() {
    save_state.reset();
    export_mps.reset();
    trace.reset();
  }
};

/// Throws InputError for output options that contradict each other.
void check_consistency(const StudySettings& settings);

/// The options for a Simulator, with the planned outages placed in time.
Options simulator_options(const StudySettings& settings, const Study& study);

}  // namespace redline::io
