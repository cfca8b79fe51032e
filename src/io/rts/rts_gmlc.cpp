#include "io/rts/rts_gmlc.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "io/network_repairs.hpp"
#include "io/readers.hpp"
#include "io/text.hpp"
#include "redline/error.hpp"

namespace redline::io::rts {
namespace {

namespace fs = std::filesystem;

/// Where timeseries_pointers.csv says that one series is.
struct Pointer {
  int line = 0;  ///< 0 if it does not say
  std::string written;
  std::optional<fs::path> found;
};

/// An area's load or a unit's available power.
struct Subject {
  bool is_area = false;
  std::string id;
  Pointer real_time, day_ahead;
};

struct Pointers {
  std::string file;
  std::vector<Subject> subjects;
};

std::optional<fs::path> find_entry(const fs::path& folder, const std::string& name) {
  std::error_code error;
  if (fs::exists(folder / name, error)) return folder / name;
  std::optional<fs::path> found;
  const std::string wanted = lower_case(name);
  for (const auto& entry : fs::directory_iterator(folder, error)) {
    const std::string candidate = lower_case(entry.path().filename().string());
    if (candidate != wanted && candidate != wanted + ".gz") continue;
    if (found) fail_at(folder.string(), 0, fmt::format("two entries could be {}; keep one", in_quotes(name)));
    found = entry.path();
  }
  return found;
}

fs::path find_source_data(const fs::path& folder) {
  for (const char* relative : {"bus.csv", "SourceData/bus.csv", "RTS_Data/SourceData/bus.csv"}) {
    if (const auto buses = find_path(folder, relative)) return buses->parent_path();
  }
  fail_at(folder.string(), 0,
          "this folder has no SourceData/bus.csv; give RTS-GMLC's root, RTS_Data or SourceData, or a "
          "MATPOWER .m file");
}

Pointers read_pointers(const fs::path& source, Study& study) {
  CsvReader csv(read_source_table(source, "timeseries_pointers.csv", study), {{"Simulation"}});
  const int simulation = csv.column("Simulation"), category = csv.column("Category"),
            object = csv.column("Object"), parameter = csv.column("Parameter"),
            data_file = csv.column("Data File");
  Pointers pointers{csv.file().name};
  std::map<std::pair<bool, std::string>, std::size_t> known;
  std::map<std::string, std::optional<fs::path>> paths;
  IdList unused;
  while (csv.next_row()) {
    const std::string kind = column_key(csv.text(category)) + ":" + column_key(csv.text(parameter));
    const bool is_area = kind == "area:mwload" || kind == "region:mwload";
    if (!is_area && kind != "generator:pmaxmw") {
      const bool expected =
          kind.starts_with("reserve:") || kind == "generator:pminmw" || kind == "generator:naturalinflow";
      if (!expected) unused.add(std::to_string(csv.line()));
      continue;
    }
    const std::string id = id_in_cell(csv, object);
    const auto [entry, added] = known.emplace(std::pair(is_area, id), pointers.subjects.size());
    if (added) pointers.subjects.push_back({is_area, id});

    const std::string stage = column_key(csv.text(simulation));
    if (stage != "realtime" && stage != "dayahead")
      csv.fail(simulation, "the value must be REAL_TIME or DAY_AHEAD");
    Subject& subject = pointers.subjects[entry->second];
    Pointer& pointer = stage == "realtime" ? subject.real_time : subject.day_ahead;
    if (pointer.line != 0) csv.fail(fmt::format("duplicate of line {}; keep one", pointer.line));
    const std::string written(csv.text(data_file));
    if (written.empty()) csv.fail(data_file, "the cell is empty; fill it in");
    if (!paths.contains(written)) paths[written] = find_path(source, written);
    pointer = {csv.line(), written, paths[written]};
  }
  unused.note(study.notes,
              "Series of kinds that the model lacks are not used, on these lines of timeseries_pointers.csv");
  return pointers;
}

/// Reads the series files, each once for all its columns.
class SeriesLoader {
 public:
  SeriesLoader(const fs::path& source, const Pointers& pointers, Study& study, StudyClock& clock)
      : pointers_(pointers), study_(study), clock_(clock), columns_(study.network) {
    if (find_path(source, "simulation_objects.csv")) read_period_lengths(source);
  }

  /// With `forecast`, the day-ahead series that differ from those in use.
  std::vector<Series> load(bool forecast) {
    std::map<std::pair<fs::path, bool>, std::vector<const Subject*>> by_file;
    for (const Subject& subject : pointers_.subjects) {
      if (forecast && !subject.real_time.found) continue;
      const bool day_ahead = forecast || !subject.real_time.found;
      const Pointer& pointer = day_ahead ? subject.day_ahead : subject.real_time;
      if (!pointer.found) fail_missing(subject, forecast);
      by_file[{*pointer.found, day_ahead}].push_back(&subject);
    }
    std::vector<Series> series;
    IdList stand_ins;
    for (const auto& [file, subjects] : by_file) {
      const auto& [path, day_ahead] = file;
      load_file(path, day_ahead, subjects, series);
      if (day_ahead && !forecast) stand_ins.add(path.filename().string());
    }
    stand_ins.note(study_.notes, "Day-ahead series stand in where the real-time file is missing");
    return series;
  }

 private:
  void read_period_lengths(const fs::path& source) {
    CsvReader csv(read_source_table(source, "simulation_objects.csv", study_), {{"Simulation_Parameters"}});
    const int parameter = csv.column("Simulation_Parameters");
    while (csv.next_row()) {
      if (column_key(csv.text(parameter)) != "periodresolution") continue;
      const auto length_in = [&csv](const char* name) {
        const double seconds = csv.number(csv.column(name));
        if (seconds < 1 || seconds > Duration(std::chrono::days(1)).count())
          csv.fail(csv.column(name), "a period must last from a second to a day");
        return Duration(static_cast<int>(seconds));
      };
      real_time_period_ = length_in("REAL_TIME");
      day_ahead_period_ = length_in("DAY_AHEAD");
      return;
    }
  }

  [[noreturn]] void fail_missing(const Subject& subject, bool forecast) const {
    const Pointer& pointer = subject.day_ahead;
    if (pointer.line != 0)
      fail_at(pointers_.file, pointer.line,
              fmt::format("the file {} is missing; fetch it or mend the path", pointer.written));
    fail_at(pointers_.file, subject.real_time.line,
            forecast
                ? fmt::format("{} has no DAY_AHEAD series for the forecast; add its row", subject.id)
                : fmt::format(
                      "the file {} is missing, and no DAY_AHEAD series stands in; fetch it or mend the path",
                      subject.real_time.written));
  }

  SeriesTarget target_of(const Subject& subject) {
    try {
      return columns_.resolve((subject.is_area ? "load:area:" : "available:") + subject.id);
    } catch (const InputError& error) {
      fail_at(pointers_.file, std::max(subject.real_time.line, subject.day_ahead.line), error.what());
    }
  }

  void load_file(const fs::path& path, bool day_ahead, const std::vector<const Subject*>& subjects,
                 std::vector<Series>& series) {
    TimedTable table(read_input(path, study_));
    const CsvReader& csv = table.csv();
    ElementIds header;
    for (const int column : table.value_columns()) {
      if (!header.add(plain_id(csv.header()[column]), column) && !csv.header()[column].empty())
        csv.fail(column, "duplicate column; keep one");
    }
    std::vector<SeriesTarget> targets;
    std::vector<int> wanted;
    for (const Subject* subject : subjects) {
      targets.push_back(target_of(*subject));
      const auto column = header.find(subject->id);
      wanted.push_back(column ? *column : csv.column(subject->id));
    }
    auto [axis, values] = table.read(wanted, clock_, day_ahead ? day_ahead_period_ : real_time_period_);
    for (std::size_t k = 0; k < subjects.size(); ++k)
      series.push_back(make_series(targets[k], subjects[k]->id, axis, std::move(values[k])));
  }

  const Pointers& pointers_;
  Study& study_;
  StudyClock& clock_;
  SeriesColumns columns_;
  std::optional<Duration> real_time_period_, day_ahead_period_;
};

void note_areas_without_series(const Pointers& pointers, Study& study) {
  std::set<std::string> covered;
  for (const Subject& subject : pointers.subjects) {
    if (subject.is_area) covered.insert(lower_case(subject.id));
  }
  IdList constant;
  for (const Bus& bus : study.network.buses) {
    if (bus.demand != 0 && covered.insert(lower_case(bus.area)).second) constant.add(bus.area);
  }
  constant.note(study.notes,
                "Areas with no load series in timeseries_pointers.csv keep the MW Load of bus.csv");
}

}  // namespace

std::optional<fs::path> find_path(const fs::path& folder, std::string relative) {
  std::replace(relative.begin(), relative.end(), '\\', '/');
  fs::path path = folder;
  for (const fs::path& part : fs::path(relative)) {
    const auto entry = find_entry(path, part.string());
    if (!entry) return std::nullopt;
    path = *entry;
  }
  return path;
}

TextFile read_source_table(const fs::path& source, const std::string& name, Study& study) {
  return read_input(find_path(source, name).value_or(source / name), study);
}

void read_rts_gmlc(const fs::path& folder, bool day_ahead_forecast, Study& study, StudyClock& clock) {
  const fs::path source = find_source_data(folder);
  const Pointers pointers = read_pointers(source, study);
  std::set<std::string> renewables;
  for (const Subject& subject : pointers.subjects) {
    if (!subject.is_area) renewables.insert(lower_case(subject.id));
  }
  study.network = read_network(source, renewables, study);
  note_areas_without_series(pointers, study);

  SeriesLoader loader(source, pointers, study, clock);
  study.series = loader.load(false);
  if (day_ahead_forecast) study.forecast = loader.load(true);
}

}  // namespace redline::io::rts
