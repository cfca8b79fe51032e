#include "redline/io/read_study.hpp"

#include <algorithm>
#include <iterator>
#include <map>
#include <set>
#include <span>
#include <utility>
#include <variant>

#include "formats/contingencies/read_contingencies.hpp"
#include "formats/inputs/case_survey.hpp"
#include "formats/inputs/flow_case.hpp"
#include "formats/inputs/held_inputs.hpp"
#include "formats/inputs/missing_costs.hpp"
#include "formats/inputs/readers.hpp"
#include "formats/inputs/sources.hpp"
#include "formats/matpower/case.hpp"
#include "formats/matpower/dormant_faults.hpp"
#include "formats/matpower/market_data.hpp"
#include "formats/matpower/mat_file.hpp"
#include "formats/network/network_repairs.hpp"
#include "formats/psse/raw_case.hpp"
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

std::variant<matpower::CaseTables, psse::RawCase> read_case_file(const StudyFiles& files,
                                                                 const HeldInputs& held, Study& study) {
  const std::filesystem::path& path = files.case_path;
  if (const auto* tables = find_held(held.cases, path, study)) return *tables;
  TextFile file{.name = path.string()};
  std::string bytes = read_file_bytes(path);
  list_input({file.name, checksum_of(bytes)}, study);
  bytes = gunzip(std::move(bytes), file.name);
  if (matpower::is_mat_file(bytes, file.name)) return matpower::parse_mat_case(bytes, file.name, study.notes);
  file.text = decode_text(std::move(bytes), file.name);
  if (psse::is_raw(file)) return psse::read_raw(file, files.ratings);
  try {
    return matpower::parse_case(file, study.notes);
  } catch (const InputError&) {
    refuse_other_format(file, FileFormat::matpower);
    throw;
  }
}

void append_notes(const std::vector<std::string>& notes, Study& study) {
  study.notes.insert(study.notes.end(), notes.begin(), notes.end());
}

void adopt_raw_case(psse::RawCase raw, const StudyFiles& files, Study& study, CaseFacts& facts) {
  if (files.reserves == kFromCase || files.storage == kFromCase || files.interfaces)
    fail_at(files.case_path.string(), 0,
            "a RAW file has no reserves, stores or interfaces; give them as tables");
  study.network = std::move(raw.network);
  append_notes(raw.notes, study);
  append_notes(raw.dispatch_notes, study);
  if (facts.is_survey) append_notes(raw.ac_notes, study);
  facts.raw_version = raw.version;
  facts.details.loads = std::move(raw.loads);
  facts.lacks_cost.assign(study.network.units.size(), true);
}

/// False if the case is no grid from a converter.
bool take_held_grid(const StudyFiles& files, const HeldInputs& held, Study& study, StudyClock& clock) {
  const HeldGrid* grid = find_held(held.grids, files.case_path, study);
  if (grid == nullptr) return false;
  if (std::ranges::count(files.forecast, kDayAheadForecast) > 0)
    throw InputError("only an RTS-GMLC folder has a day-ahead forecast; give the forecast as a series");
  study.network = grid->network;
  append_notes(grid->notes, study);
  if (const SeriesTable* table = find_held(held.series, grid->series, study)) {
    SeriesColumns columns(study.network);
    study.series = series_in(*table, grid->series.string(), columns, clock);
  }
  return true;
}

void read_case(const StudyFiles& files, const HeldInputs& held, const SeriesSpan& span, Study& study,
               StudyClock& clock, matpower::DormantFaults& dormant, CaseFacts& facts) {
  if (take_held_grid(files, held, study, clock)) return;
  const bool day_ahead = std::count(files.forecast.begin(), files.forecast.end(), kDayAheadForecast) > 0;
  if (std::error_code error; std::filesystem::is_directory(files.case_path, error)) {
    rts::read_rts_gmlc(files, span, study, clock);
    if (files.series.empty() && !study.series.empty()) study.default_length = std::chrono::days(1);
    return;
  }
  auto content = read_case_file(files, held, study);
  if (day_ahead)
    fail_at(files.case_path.string(), 0,
            "only an RTS-GMLC folder has a day-ahead forecast; give the forecast as a series file");
  if (auto* raw = std::get_if<psse::RawCase>(&content))
    return adopt_raw_case(std::move(*raw), files, study, facts);
  auto& tables = std::get<matpower::CaseTables>(content);
  if (tables.gencost.rows == 0 && (files.units || facts.is_survey)) leave_costs_open(tables, facts);
  study.network = matpower::to_network(tables, study.notes, &dormant);
  matpower::add_market_data(tables, files, study.network, study.notes);
  if (files.contingencies) facts.details.branch = tables.branch;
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
                       const matpower::DormantFaults& dormant, Study& study, CaseFacts& facts) {
  const auto read = [&](const std::filesystem::path& path) { return read_text(path, held, study); };
  if (files.units) facts.give_costs(apply_unit_table(read(*files.units), files.day_ahead, dormant, study));
  if (is_file_source(files.storage)) add_store_table(read(files.storage), study.network);
  if (is_file_source(files.reserves)) add_reserve_table(read(files.reserves), study.network);
  if (files.interface_table) add_interface_table(read(*files.interface_table), study.network);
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

bool series_begin_together(const Study& study) {
  std::set<Time> starts;
  for (const auto* list : {&study.series, &study.forecast, &study.day_ahead}) {
    for (const Series& series : *list) starts.insert(series.start);
  }
  return starts.size() <= 1;
}

Study read_all_files(const StudyFiles& files, const HeldInputs& held, const SeriesSpan& span,
                     matpower::DormantFaults& dormant, CaseFacts& facts) {
  Study study;
  StudyClock clock(study.notes);
  read_case(files, held, span, study, clock, dormant, facts);
  // With no start given, each file was kept from its own first day, but a run starts with the latest.
  if (span.length && !span.start && !series_begin_together(study))
    return read_all_files(files, held, {}, dormant, facts);
  read_fleet_tables(files, held, dormant, study, facts);
  if (facts.raw_version == 0 && files.ratings != psse::kFirstRatings)
    study.notes.emplace_back("--ratings has no effect, since the case is not a PSS/E RAW file.");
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
  settle_missing_costs(files, facts, study, dormant);

  dormant.require_dormant(study.series);
  dormant.require_dormant(study.forecast);
  if (files.time_limits)
    study.time_limits = parse_time_limits(read_input(*files.time_limits, study), study.network);
  if (files.contingencies)
    read_contingency_file(read_text(*files.contingencies, held, study), facts.details, study);
  else if (!files.contingency_ids.empty())
    read_contingency_ids(files.contingency_ids, study);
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
    CaseFacts facts;
    return read_all_files(files, held, span, dormant != nullptr ? *dormant : unwanted, facts);
  } catch (const std::bad_alloc&) {
    fail_at(files.case_path.string(), 0,
            "the study does not fit in memory; allow more, or shorten its series");
  }
}

CaseSurvey survey_case(const StudyFiles& files, const HeldInputs& held) {
  if (files.case_path.empty()) throw InputError("no case is given: name a file or an RTS-GMLC folder");
  matpower::DormantFaults dormant;
  CaseFacts facts{.is_survey = true};
  Study study = read_all_files(files, held, {}, dormant, facts);
  return {std::move(study), std::move(facts)};
}

Study read_flow_case(const std::filesystem::path& path, const HeldInputs& held) {
  Study study;
  if (std::error_code error; std::filesystem::is_directory(path, error)) {
    rts::read_flow_network(rts::find_source_data(path), study);
    return study;
  }
  auto content = read_case_file({path}, held, study);
  if (auto* raw = std::get_if<psse::RawCase>(&content)) {
    study.network = std::move(raw->network);
    append_notes(raw->notes, study);
    append_notes(raw->ac_notes, study);
    return study;
  }
  const auto& tables = std::get<matpower::CaseTables>(content);
  study.network = matpower::to_flow_network(tables, study.notes);
  if (tables.market.present.contains("storage")) study.notes.emplace_back("The case's stores are idle.");
  return study;
}

}  // namespace redline::io

namespace redline {

Study read_study(const StudyFiles& files) { return io::read_study(files, {}); }

}  // namespace redline
