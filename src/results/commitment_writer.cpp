#include "results/commitment_writer.hpp"

#include <algorithm>
#include <numeric>

#include "base/stopwatch.hpp"
#include "formats/text/cell_text.hpp"
#include "results/json_support.hpp"
#include "results/summary.hpp"

namespace redline::io {
namespace {

constexpr StoredFormat kCommitmentFormat = {"redline-commitment", 1};
/// By Commitment::Ending.
constexpr std::array kEndingNames = {"gap", "search", "time_limit"};

std::string thermal_heading(const PglibUcCase& fleet) {
  std::string text = "time";
  for (const commitment::Generator& generator : fleet.problem.generators)
    text += ',' + text_cell(generator.name);
  return text;
}

std::string status_table(const PglibUcCase& fleet, const commitment::Schedule& schedule) {
  std::string text = thermal_heading(fleet);
  for (int t = 0; t < fleet.problem.horizon(); ++t) {
    text += '\n' + std::to_string(t + 1);
    for (const std::vector<commitment::Mode>& modes : schedule)
      text += modes[t] == commitment::kOff ? ",0" : ",1";
  }
  return text + '\n';
}

// The renewables give the rest of the demand, each the same share of its range.
std::string output_table(const PglibUcCase& fleet, const commitment::Dispatch& dispatch) {
  std::string text = thermal_heading(fleet);
  for (const PglibUcCase::Renewable& renewable : fleet.renewables) text += ',' + text_cell(renewable.name);
  for (int t = 0; t < fleet.problem.horizon(); ++t) {
    text += '\n' + std::to_string(t + 1);
    double rest = fleet.demand[t], range = 0;
    for (const double output : dispatch.hours[t].output) {
      text += ',' + number_cell(output);
      rest -= output;
    }
    for (const PglibUcCase::Renewable& renewable : fleet.renewables) {
      rest -= renewable.minimum[t];
      range += renewable.maximum[t] - renewable.minimum[t];
    }
    const double share = range > 0 ? std::clamp(rest / range, 0.0, 1.0) : 0;
    for (const PglibUcCase::Renewable& renewable : fleet.renewables)
      text += ',' + number_cell(std::lerp(renewable.minimum[t], renewable.maximum[t], share));
  }
  return text + '\n';
}

}  // namespace

void write_commitment(const ResultFolder& folder, const PglibUcCase& fleet, const CommitmentRun& run) {
  const Stopwatch stopwatch;
  const commitment::Commitment& found = run.found;
  write_whole_file(folder.path() / kCommitmentTable, status_table(fleet, found.schedule), true);
  write_whole_file(folder.path() / "generation.csv", output_table(fleet, found.dispatch), true);

  Json summary = kCommitmentFormat.heading();
  summary["redline_version"] = version();
  summary["settings"] = {{"commit_gap", run.options.gap}, {"commit_time_limit", run.options.time_limit}};
  summary["inputs"] = Json::array({{{"path", run.input.path}, {"checksum", run.input.checksum}}});
  summary["periods"] = fleet.problem.horizon();
  summary["total_cost"] = found.dispatch.cost;
  summary["cost_of_starts"] = found.dispatch.switching_cost;
  summary["bound"] = found.bound;
  summary["gap"] = found.gap();
  summary["ended_by"] = kEndingNames[static_cast<int>(found.ending)];
  summary["dispatches"] = found.dispatches;
  summary["seconds"] = {
      {"read", run.read_seconds}, {"simulate", run.simulate_seconds}, {"write", stopwatch.seconds()}};
  write_whole_file(folder.path() / kSummaryFile, json_text(summary, 2), true);
  folder.sync();
}

}  // namespace redline::io
