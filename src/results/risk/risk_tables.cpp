#include "results/risk/risk_tables.hpp"

#include <cmath>
#include <map>
#include <queue>
#include <tuple>

#include "formats/text/cell_text.hpp"
#include "formats/text/text.hpp"
#include "formats/text/time_text.hpp"
#include "results/result_folder.hpp"

namespace redline::io {
namespace {

/// The worst 5% are one sample in so many.
constexpr int kTailOneIn = 20;
constexpr std::size_t kWorstSamplesListed = 20;

/// The largest of many values, without the others.
template <class Value>
class Largest {
 public:
  explicit Largest(std::size_t room) : room_(room) {}

  void add(Value value) {
    kept_.push(std::move(value));
    if (kept_.size() > room_) kept_.pop();
  }

  std::vector<Value> descending() && {
    std::vector<Value> values(kept_.size());
    for (std::size_t k = values.size(); k-- > 0; kept_.pop()) values[k] = kept_.top();
    return values;
  }

 private:
  std::size_t room_;
  std::priority_queue<Value, std::vector<Value>, std::greater<>> kept_;
};

/// The conditional value at risk. The sample at the tail's edge counts by the part of it that is inside.
double mean_of_tail(const std::vector<double>& descending, int samples) {
  const double tail = static_cast<double>(samples) / kTailOneIn;
  double sum = 0;
  for (int k = 0; k < tail; ++k) sum += std::min(1.0, tail - k) * descending[k];
  return sum / tail;
}

/// The worse of two samples sheds more, or else costs more, or else comes first.
struct Badness {
  double shed_mwh = 0;
  double cost = 0;
  int run = 0;

  bool operator>(const Badness& other) const {
    return std::tie(shed_mwh, cost, other.run) > std::tie(other.shed_mwh, other.cost, run);
  }
};

struct LineSums {
  double lte_hours = 0;
  double ste_hours = 0;
  int samples = 0;
};

struct OutageSums {
  double hours = 0;
  double shed_mwh = 0;
  int shedding_samples = 0;
};

/// What the tables need of one setting's answers, besides their moments.
struct SettingDetails {
  std::vector<Largest<double>> tails;  ///< by measure
  Largest<Badness> worst{kWorstSamplesListed};
  std::map<std::string, LineSums> lines;
  std::map<std::string, OutageSums> outages;
  double hours = 0;
  double shed_mwh = 0;

  explicit SettingDetails(int samples) : tails(kMeasureCount, Largest<double>(samples / kTailOneIn + 1)) {}

  void add(const RunRow& row) {
    for (const Measure measure : kMeasures)
      tails[static_cast<int>(measure)].add(measure_of(measure, row.totals));
    const bool sheds = row.totals.shed_mwh > kNegligibleMwh;
    worst.add({sheds ? measure_of(Measure::shed_mwh, row.totals) : 0, measure_of(Measure::cost, row.totals),
               row.run});
    hours += row.exposure.hours;
    if (sheds) shed_mwh += row.totals.shed_mwh;
    for (const LineUse& use : row.emergency_lines) {
      LineSums& sums = lines[use.line];
      sums.lte_hours += use.lte_hours;
      sums.ste_hours += use.ste_hours;
      ++sums.samples;
    }
    for (const TimeOut& out : row.exposure.outages) {
      OutageSums& sums = outages[out.element];
      sums.hours += out.hours;
      if (sheds) sums.shed_mwh += out.shed_mwh;
      if (out.shed_mwh > kNegligibleMwh) ++sums.shedding_samples;
    }
  }
};

/// The entries by falling `weight`, and otherwise by id.
template <class Sums, class Weight>
std::vector<std::pair<std::string, Sums>> ranked(const std::map<std::string, Sums>& by_id, Weight weight) {
  std::vector<std::pair<std::string, Sums>> entries(by_id.begin(), by_id.end());
  std::ranges::stable_sort(entries, std::greater(), [&](const auto& entry) { return weight(entry.second); });
  return entries;
}

/// A table whose rows begin with a setting's number and labels.
class SettingTable {
 public:
  SettingTable(const std::filesystem::path& path, const StudySummary& summary, std::string_view columns)
      : file_(path, summary.settings.durable) {
    file_.append("setting,");
    for (const std::string& axis : std::span(summary.axes).subspan(1))
      file_.append(column_of_axis(axis) + ",");
    file_.append(std::string(columns) + "\n");
  }

  void add(int setting, const SettingRisk& risk, const std::vector<std::string>& cells) {
    file_.append(std::to_string(setting) + ",");
    for (const std::string& label : risk.labels()) file_.append(text_cell(label) + ",");
    file_.append(joined(cells, ",") + "\n");
  }

  void publish() { file_.publish(); }

 private:
  DraftFile file_;
};

std::string estimate_cells(const std::optional<Estimate>& estimate) {
  if (!estimate) return ",,";
  return number_cell(estimate->mean) + "," + number_cell(estimate->low) + "," + number_cell(estimate->high);
}

void add_measure_rows(SettingTable& table, int setting, const SettingRisk& risk, SettingDetails& details) {
  for (const Measure measure : kMeasures) {
    const int index = static_cast<int>(measure);
    const std::vector<double> tail = std::move(details.tails[index]).descending();
    table.add(
        setting, risk,
        {std::string(kMeasureNames[index]), std::to_string(risk.samples()), std::to_string(risk.failed()),
         std::to_string(risk.values(measure).nonzero), estimate_cells(risk.mean(measure)),
         tail.empty() ? "" : number_cell(mean_of_tail(tail, risk.answered())), std::to_string(risk.pairs()),
         estimate_cells(risk.saving(measure))});
  }
}

void add_line_rows(SettingTable& table, int setting, const SettingRisk& risk, const SettingDetails& details) {
  const double samples = risk.answered();
  const auto hours = [](const LineSums& sums) { return sums.lte_hours + sums.ste_hours; };
  for (const auto& [line, sums] : ranked(details.lines, hours)) {
    table.add(setting, risk,
              {text_cell(line), number_cell(sums.lte_hours / samples), number_cell(sums.ste_hours / samples),
               number_cell(sums.samples / samples)});
  }
}

/// An outage that has nothing to do with shedding gets as large a share of it as of the time.
void add_outage_rows(SettingTable& table, int setting, const SettingRisk& risk,
                     const SettingDetails& details) {
  const bool sheds = details.shed_mwh > 0;
  const auto time_share = [&](const OutageSums& sums) { return sums.hours / details.hours; };
  const auto shed_share = [&](const OutageSums& sums) { return sums.shed_mwh / details.shed_mwh; };
  const auto weight = [&](const OutageSums& sums) {
    return sheds ? shed_share(sums) - time_share(sums) : time_share(sums);
  };
  for (const auto& [element, sums] : ranked(details.outages, weight)) {
    table.add(setting, risk,
              {text_cell(element), number_cell(time_share(sums)), sheds ? number_cell(shed_share(sums)) : "",
               std::to_string(sums.shedding_samples)});
  }
}

std::vector<std::string> worst_sample_cells(const RunRow& row) {
  std::vector<std::string> cells = {std::to_string(row.run), row.labels[0]};
  for (const Measure measure : kMeasures) cells.push_back(number_cell(measure_of(measure, row.totals)));
  const WorstPeriod& period = row.exposure.worst;
  cells.insert(cells.end(),
               {format_time(period.time), number_cell(period.shed), text_cell(joined(period.out, " "))});
  return cells;
}

}  // namespace

void write_risk_tables(const std::filesystem::path& folder, const StudySummary& summary,
                       const RowSource& rows, const std::function<void(const SettingRisk&)>& visit) {
  SettingTable measures(
      folder / kRiskTable, summary,
      "measure,samples,failed,nonzero,mean,low,high,worst_5_percent,pairs,saving,saving_low,saving_high");
  SettingTable lines(folder / kRiskLinesTable, summary, "line,lte_hours,ste_hours,sample_share");
  SettingTable outages(folder / kRiskOutagesTable, summary, "element,time_share,shed_share,shedding_samples");
  SettingTable worst(folder / kRiskSamplesTable, summary,
                     "run,sample," + joined(kMeasureNames, ",") + ",time,shed_mw,out");

  const SampleGrid grid(summary.settings, summary.axis_values);
  const int samples = summary.runs / grid.settings();
  for (int setting = 0; setting < grid.settings(); ++setting) {
    SettingRisk risk(grid, setting);
    SettingDetails details(samples);
    while (risk.samples() < samples) {
      const RunRow row = risk.add_next(rows).own;
      if (row.status == RunStatus::ok) details.add(row);
    }
    add_measure_rows(measures, setting, risk, details);
    add_line_rows(lines, setting, risk, details);
    add_outage_rows(outages, setting, risk, details);
    for (const Badness& sample : std::move(details.worst).descending())
      worst.add(setting, risk, worst_sample_cells(rows(sample.run)));
    visit(risk);
  }
  for (SettingTable* table : {&measures, &lines, &outages, &worst}) table->publish();
}

}  // namespace redline::io
