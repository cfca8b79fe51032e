// The data of a run's page. A comparison's is the same with several runs.
#include <unordered_map>

#include "report/json_parts.hpp"
#include "report/page_data.hpp"
#include "report/ranking.hpp"
#include "results/run_table.hpp"

namespace redline::report {
namespace {

using io::Table;

// With the template and the curves of the whole grid, these keep a page under 10 MB.
constexpr std::size_t kBytesForLines = 4'000'000;
constexpr std::size_t kBytesForBuses = 3'000'000;
constexpr std::size_t kMostLinesOnMap = 40'000;

/// Such as "0.0,". It bounds how many curves are worth reading.
constexpr std::size_t kLeastBytesPerValue = 4;
constexpr int kCurveDecimals = 2;
constexpr int kLoadingDecimals = 4;
constexpr int kDegreeDecimals = 4;

/// A constant curve is one number.
Json curve_json(Curve curve) {
  for (double& value : curve) value = rounded(value, kCurveDecimals);
  const bool constant = !curve.empty() && std::ranges::count(curve, curve[0]) == std::ssize(curve);
  return constant ? Json(curve[0]) : Json(curve);
}

template <class Item>
void keep_candidates(std::vector<Item>& ranked, std::size_t bytes, std::size_t runs, const Bins& bins) {
  ranked.resize(std::min(ranked.size(), bytes / (kLeastBytesPerValue * runs * bins.count())));
}

/// As many of the first items as fit.
Json within(std::size_t bytes, std::vector<Json> items) {
  Json kept = Json::array();
  for (Json& item : items) {
    const std::size_t size = dump(item).size() + 1;
    if (size > bytes) break;
    bytes -= size;
    kept.push_back(std::move(item));
  }
  return kept;
}

Json run_json(const StoredRun& run, const Bins& bins) {
  const io::RunSummary& summary = run.summary;
  Json json = {{"model", io::name_of(summary.settings.options.dispatch.model)},
               {"totals", totals_json(summary.totals)},
               {"seconds", summary.seconds.simulate},
               {"warnings", summary.warnings},
               {"emergency_lines", summary.emergency_lines.size()}};
  if (!summary.emergency_lines.empty()) {
    const io::LineUse& use = summary.emergency_lines.front();
    json["busiest"] = {{"id", use.line},
                       {"lte_hours", use.lte_hours},
                       {"ste_hours", use.ste_hours},
                       {"peak", use.peak_loading}};
  }
  if (run.has(Table::periods)) {
    const std::vector<std::string> columns = {"operating_cost", "demand",    "shed",
                                              "lines_normal",   "lines_lte", "lines_ste"};
    const std::vector<Curve> means = read_means(run, Table::periods, columns, bins);
    for (std::size_t k = 0; k < columns.size(); ++k) json["curves"][columns[k]] = curve_json(means[k]);
  }
  return json;
}

Json bus_json(const Bus& bus) {
  Json json = {{"id", bus.id}};
  if (!bus.name.empty() && bus.name != bus.id) json["name"] = bus.name;
  if (bus.place)
    json["place"] = {rounded(bus.place->longitude, kDegreeDecimals),
                     rounded(bus.place->latitude, kDegreeDecimals)};
  return json;
}

Json line_in_run_json(const io::LineUse& use, const LineHistory& history) {
  Json json = {{"lte_hours", rounded(use.lte_hours, kCurveDecimals)},
               {"ste_hours", rounded(use.ste_hours, kCurveDecimals)},
               {"peak", rounded(use.peak_loading, kLoadingDecimals)}};
  if (!history.states.empty()) json["states"] = history.states;
  if (!history.flow.empty()) {
    json["flow"] = curve_json(history.flow);
    json["ratings"] =
        Json::array({curve_json(history.normal), curve_json(history.lte), curve_json(history.ste)});
  }
  return json;
}

Json lines_json(const std::vector<StoredRun>& runs, const std::vector<io::StoredGrid>& grids,
                std::vector<int> ranked, const Bins& bins) {
  keep_candidates(ranked, kBytesForLines, runs.size(), bins);
  const io::StoredGrid& grid = grids.front();
  std::vector<std::string> ids;
  std::vector<Json> lines;
  for (const int position : ranked) {
    const io::StoredLine& line = grid.lines[position];
    ids.push_back(line.use.line);
    lines.push_back({{"id", line.use.line}});
    if (line.from >= 0)
      lines.back()["ends"] = {bus_json(grid.buses[line.from]), bus_json(grid.buses[line.to])};
  }
  for (std::size_t run = 0; run < runs.size(); ++run) {
    const std::vector<LineHistory> histories = read_line_histories(runs[run], ids, bins);
    for (std::size_t k = 0; k < ranked.size(); ++k)
      lines[k]["runs"].push_back(line_in_run_json(grids[run].lines[ranked[k]].use, histories[k]));
  }
  return within(kBytesForLines, std::move(lines));
}

Json buses_json(const std::vector<StoredRun>& runs, const io::StoredGrid& grid,
                std::vector<std::string> ranked, const Bins& bins) {
  keep_candidates(ranked, kBytesForBuses, runs.size(), bins);
  if (ranked.empty()) return Json::array();
  std::unordered_map<std::string, Bus> described;
  for (const Bus& bus : grid.buses) described[bus.id] = bus;
  std::vector<Json> buses(ranked.size());
  for (std::size_t k = 0; k < ranked.size(); ++k)
    buses[k] = bus_json(described.try_emplace(ranked[k], Bus{.id = ranked[k]}).first->second);
  for (const StoredRun& run : runs) {
    const std::vector<Curve> prices = read_means(run, Table::prices, ranked, bins);
    for (std::size_t k = 0; k < ranked.size(); ++k) buses[k]["prices"].push_back(curve_json(prices[k]));
  }
  return within(kBytesForBuses, std::move(buses));
}

/// The ends of the lines that have no curves on the page, so that the map can still draw them.
Json backdrop_json(const io::StoredGrid& grid, const std::vector<int>& ranked, std::size_t with_curves) {
  Json segments = Json::array();
  for (std::size_t k = with_curves; k < ranked.size() && segments.size() < kMostLinesOnMap; ++k) {
    const io::StoredLine& line = grid.lines[ranked[k]];
    if (line.from < 0 || !grid.buses[line.from].place || !grid.buses[line.to].place) continue;
    segments.push_back(
        Json::array({bus_json(grid.buses[line.from])["place"], bus_json(grid.buses[line.to])["place"]}));
  }
  return segments;
}

void add_figures(Json& data, const std::vector<StoredRun>& runs, const Bins& bins, const Focus& focus) {
  std::vector<io::StoredGrid> grids;
  for (const StoredRun& run : runs) {
    grids.push_back(grid_of(run));
    data["runs"].push_back(run_json(run, bins));
  }
  const std::vector<int> lines = rank_lines(grids, focus.lines);
  const std::vector<std::string> buses = rank_buses(runs.front(), bins, focus.buses);
  data["line_count"] = lines.size();
  data["bus_count"] = buses.size();
  data["lines"] = lines_json(runs, grids, lines, bins);
  data["buses"] = buses_json(runs, grids.front(), buses, bins);
  data["backdrop"] = backdrop_json(grids.front(), lines, data["lines"].size());
}

Json time_json(const Options& options, const Bins& bins) {
  return {{"start", options.start.value_or(Time()).time_since_epoch() / std::chrono::seconds(1)},
          {"step", options.step / std::chrono::seconds(1)},
          {"periods", options.periods.value_or(1)},
          {"first", bins.first},
          {"shown", bins.periods},
          {"width", bins.width}};
}

}  // namespace

std::string run_data(const std::filesystem::path& folder, const Focus& focus) {
  const io::StudyTask task = io::read_result_kind(folder);
  Json data = {{"kind", task == io::StudyTask::run ? "run" : "comparison"},
               {"version", io::version()},
               {"runs", Json::array()},
               {"failures", Json::array()}};
  std::vector<StoredRun> runs;
  io::StudySettings settings;
  if (task == io::StudyTask::run) {
    runs.push_back({folder, io::read_run_summary(folder)});
    settings = runs.front().summary.settings;
  } else {
    const io::StudySummary comparison = io::read_study_summary(folder);
    settings = comparison.settings;
    for (const io::RunRow& row : comparison.rows) {
      const std::string& model = row.labels.at(0);
      if (row.status != io::RunStatus::ok) {
        data["failures"].push_back({{"model", model},
                                    {"status", io::kStatusNames[static_cast<int>(row.status)]},
                                    {"error", row.error}});
        continue;
      }
      runs.push_back({folder / model, io::read_run_summary(folder / model)});
      if (const auto saving = io::saving_over_strict(comparison, row))
        data["savings"][model] = {{"dollars", saving->dollars}, {"percent", saving->percent}};
    }
  }
  const Bins bins = choose_bins(settings.options, focus);
  data["settings"] = settings_json(settings, task, {});
  data["time"] = time_json(settings.options, bins);
  if (!runs.empty()) add_figures(data, runs, bins, focus);
  return dump(data);
}

}  // namespace redline::report
