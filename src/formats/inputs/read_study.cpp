#include "redline/io/read_study.hpp"

#include <algorithm>
#include <iterator>
#include <map>
#include <set>
#include <span>
#include <utility>

#include "formats/inputs/flow_case.hpp"
#include "formats/inputs/held_inputs.hpp"
#include "formats/inputs/readers.hpp"
#include "formats/inputs/sources.hpp"
#include "formats/matpower/case.hpp"
#include "formats/matpower/dormant_faults.hpp"
#include "formats/matpower/market_data.hpp"
#include "formats/matpower/mat_file.hpp"
#include "formats/network/element_ids.hpp"
#include "formats/network/network_repairs.hpp"
#include "formats/rts/rts_gmlc.hpp"
#include "formats/series/unit_series.hpp"
#include "formats/tables/fleet_tables.hpp"
#include "formats/text/file_format.hpp"
#include "formats/text/text.hpp"
#include "formats/uncertainty/uncertainty_file.hpp"
#include "redline/error.hpp"

namespace redline::io {
namespace {

/// What stands in for the file at `path`, if anything does. It is listed in `study.inputs`.
template <class Content>
const Content* find_held(const std::map<std::filesystem::path, HeldInput<Content>>& held,
                         const std::filesystem::path& path, Study& study) {
  const auto found = held.find(path);
  if (found == held.end()) return nullptr;
  study.inputs.push_back({path.string(), found->second.checksum});
  return found->second.content.get();
}

matpower::CaseTables read_case_tables(const std::filesystem::path& path, const HeldInputs& held,
                                      Study& study) {
  if (const auto* tables = find_held(held.cases, path, study)) return *tables;
  TextFile file{.name = path.string()};
  std::string bytes = read_file_bytes(path);
  list_input({file.name, checksum_of(bytes)}, study);
  bytes = gunzip(std::move(bytes), file.name);
  if (matpower::is_mat_file(bytes, file.name)) return matpower::parse_mat_case(bytes, file.name, study.notes);
  file.text = decode_text(std::move(bytes), file.name);
  try {
    return matpower::parse_case(file, study.notes);
  } catch (const InputError&) {
    refuse_other_format(file, FileFormat::matpower);
    throw;
  }
}

/// False if the case is no grid from a converter.
bool take_held_grid(const StudyFiles& files, const HeldInputs& held, Study& study, StudyClock& clock) {
  const HeldGrid* grid = find_held(held.grids, files.case_path, study);
  if (grid == nullptr) return false;
  if (std::ranges::count(files.forecast, kDayAheadForecast) > 0)
    throw InputError("only an RTS-GMLC folder has a day-ahead forecast; give the forecast as a series");
  study.network = grid->network;
  study.notes.insert(study.notes.end(), grid->notes.begin(), grid->notes.end());
  if (const SeriesTable* table = find_held(held.series, grid->series, study)) {
    SeriesColumns columns(study.network);
    study.series = series_in(*table, grid->series.string(), columns, clock);
  }
  return true;
}

void read_case(const StudyFiles& files, const HeldInputs& held, const SeriesSpan& span, Study& study,
               StudyClock& clock, matpower::DormantFaults& dormant) {
  if (take_held_grid(files, held, study, clock)) return;
  const bool day_ahead = std::count(files.forecast.begin(), files.forecast.end(), kDayAheadForecast) > 0;
  if (std::error_code error; std::filesystem::is_directory(files.case_path, error)) {
    rts::read_rts_gmlc(files, span, study, clock);
    if (files.series.empty() && !study.series.empty()) study.default_length = std::chrono::days(1);
    return;
  }
  const matpower::CaseTables tables = read_case_tables(files.case_path, held, study);
  if (day_ahead)
    fail_at(tables.name, 0,
            "only an RTS-GMLC folder has a day-ahead forecast; give the forecast as a series file");
  study.network = matpower::to_network(tables, study.notes, &dormant);
  matpower::add_market_data(tables, files, study.network, study.notes);
  if (held.cases.contains(files.case_path) &&
      (files.reserves == kFromCase || files.storage == kFromCase || files.interfaces))
    study.inputs.back().checksum = checksum_with(tables.market, study.inputs.back().checksum);
}

TextFile read_text(const std::filesystem::path& path, const HeldInputs& held, Study& study) {
  const std::string* text = find_held(held.texts, path, study);
  return text != nullptr ? TextFile{path.string(), *text, study.inputs.back().checksum}
                         : read_input(path, study);
}

void read_fleet_tables(const StudyFiles& files, const HeldInputs& held,
                       const matpower::DormantFaults& dormant, Study& study) {
  const auto read = [&](const std::filesystem::path& path) { return read_text(path, held, study); };
  if (files.units) apply_unit_table(read(*files.units), files.day_ahead, dormant, study);
  if (is_file_source(files.storage)) add_store_table(read(files.storage), study.network);
  if (is_file_source(files.reserves)) add_reserve_table(read(files.reserves), study.network);
}

Uncertainty read_uncertainty(const StudyFiles& files, const HeldInputs& held, Study& study) {
  const auto rates_of_case = [&] {
    std::error_code error;
    if (!std::filesystem::is_directory(files.case_path, error)) return CaseOutages();
    return rts::read_outage_rates(rts::find_source_data(files.case_path), study);
  };
  if (files.uncertainty == kFromCase)
    return uncertainty_of_case(files.case_path.string(), study, rates_of_case());
  return parse_uncertainty(read_text(files.uncertainty, held, study), study, rates_of_case);
}

void note_replaced_columns(std::span<const Series> all, std::vector<std::string>& notes) {
  std::map<SeriesTarget, const Series*> latest;
  IdList replaced;
  for (const Series& series : all) {
    if (const Series* earlier = std::exchange(latest[{series.quantity, series.element}], &series))
      replaced.add(earlier->origin);
  }
  replaced.note(notes, "A later series file sets the same quantity, and so replaces");
}

/// The case's forecast of a quantity is of no use once a series file has replaced what it foresees.
void drop_overridden(std::vector<Series>& day_ahead, std::span<const Series> given) {
  if (day_ahead.empty()) return;
  std::set<SeriesTarget> targets;
  for (const Series& series : given) targets.insert({series.quantity, series.element});
  std::erase_if(day_ahead, [&](const Series& series) {
    return targets.contains({series.quantity, series.element});
  });
}

std::vector<int> lines_to_secure(const std::vector<std::string>& names, const Network& network) {
  const ElementIds ids(network.lines);
  std::vector<int> lines;
  for (const std::string& name : names) {
    const std::optional<int> line = ids.find(name);
    if (!line) {
      throw InputError(std::string("--security: ") +
                       (names.size() == 1 ? "there is no such file, and " : "") +
                       unknown_id("line", name, ids.all()));
    }
    if (std::ranges::count(lines, *line) == 0) lines.push_back(*line);
  }
  return lines;
}

bool series_begin_together(const Study& study) {
  std::set<Time> starts;
  for (const auto* list : {&study.series, &study.forecast, &study.day_ahead}) {
    for (const Series& series : *list) starts.insert(series.start);
  }
  return starts.size() <= 1;
}

Study read_all_files(const StudyFiles& files, const HeldInputs& held, const SeriesSpan& span,
                     matpower::DormantFaults& dormant) {
  Study study;
  StudyClock clock(study.notes);
  read_case(files, held, span, study, clock, dormant);
  // With no start given, each file was kept from its own first day, but a run starts with the latest.
  if (span.length && !span.start && !series_begin_together(study))
    return read_all_files(files, held, {}, dormant);
  read_fleet_tables(files, held, dormant, study);
  if (files.must_take && std::ranges::count(study.series, Quantity::unit_minimum, &Series::quantity) == 0)
    study.notes.emplace_back("--must-take has no effect, since the case has no 'PMin MW' series.");

  SeriesColumns columns(study.network);
  const auto add_series = [&](const std::filesystem::path& path, std::vector<Series>& list) {
    const SeriesTable* table = find_held(held.series, path, study);
    std::vector<Series> series = table != nullptr ? series_in(*table, path.string(), columns, clock)
                                                  : parse_series(read_input(path, study), columns, clock);
    std::move(series.begin(), series.end(), std::back_inserter(list));
  };
  const std::size_t case_series = study.series.size();
  for (const auto& path : files.series) add_series(path, study.series);
  note_replaced_columns(std::span(study.series).subspan(case_series), study.notes);
  drop_overridden(study.day_ahead, std::span(study.series).subspan(case_series));
  if (files.day_ahead) drop_overridden(study.forecast, std::span(study.series).subspan(case_series));
  for (const auto& path : files.forecast) {
    if (path != kDayAheadForecast) add_series(path, study.forecast);
  }
  if (std::error_code error; std::filesystem::is_directory(files.case_path, error))
    rts::note_units_under_series(files, study);
  check_unit_series(study);

  dormant.require_dormant(study.series);
  dormant.require_dormant(study.forecast);
  if (files.time_limits)
    study.time_limits = parse_time_limits(read_input(*files.time_limits, study), study.network);
  if (files.contingencies)
    study.contingencies =
        parse_contingencies(read_input(*files.contingencies, study), study.network, study.notes);
  else if (!files.contingency_ids.empty())
    study.contingencies = lines_to_secure(files.contingency_ids, study.network);
  if (files.uncertainty != kFromNowhere) study.uncertainty = read_uncertainty(files, held, study);
  return study;
}

}  // namespace

void list_input(InputFile file, Study& study) {
  if (std::ranges::count(study.inputs, file.path, &InputFile::path) == 0)
    study.inputs.push_back(std::move(file));
}

TextFile read_input(const std::filesystem::path& path, Study& study) {
  TextFile file = read_text_file(path);
  list_input({file.name, file.checksum}, study);
  return file;
}

Study read_study(const StudyFiles& files, const HeldInputs& held, matpower::DormantFaults* dormant,
                 const SeriesSpan& span) {
  try {
    matpower::DormantFaults unwanted;
    return read_all_files(files, held, span, dormant != nullptr ? *dormant : unwanted);
  } catch (const std::bad_alloc&) {
    fail_at(files.case_path.string(), 0,
            "the study does not fit in memory; allow more, or shorten its series");
  }
}

Study read_flow_case(const std::filesystem::path& path, const HeldInputs& held) {
  Study study;
  if (std::error_code error; std::filesystem::is_directory(path, error)) {
    rts::read_flow_network(rts::find_source_data(path), study);
    return study;
  }
  const matpower::CaseTables tables = read_case_tables(path, held, study);
  study.network = matpower::to_flow_network(tables, study.notes);
  if (tables.market.present.contains("storage")) study.notes.emplace_back("The case's stores are idle.");
  return study;
}

}  // namespace redline::io

namespace redline {

Study read_study(const StudyFiles& files) { return io::read_study(files, {}); }

}  // namespace redline
