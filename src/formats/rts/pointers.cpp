#include "formats/rts/pointers.hpp"

#include <fmt/core.h>

#include <map>

#include "formats/inputs/sources.hpp"
#include "formats/network/network_repairs.hpp"
#include "formats/rts/rts_gmlc.hpp"
#include "formats/text/number_text.hpp"
#include "formats/text/text.hpp"

namespace redline::io::rts {
namespace {

std::optional<Parameter> parameter_named(std::string_view category, std::string_view parameter) {
  const std::string kind = column_key(category) + ":" + column_key(parameter);
  if (kind == "area:mwload" || kind == "region:mwload") return Parameter::area_load;
  if (kind == "generator:pmaxmw") return Parameter::unit_maximum;
  if (kind == "generator:pminmw") return Parameter::unit_minimum;
  if (kind == "reserve:requirement") return Parameter::reserve_requirement;
  if (kind == "generator:naturalinflow" || kind == "storage:naturalinflow") return Parameter::store_inflow;
  return std::nullopt;
}

class PointerTable {
 public:
  PointerTable(const std::filesystem::path& source, Study& study)
      : source_(source),
        csv_(read_source_table(source, "timeseries_pointers.csv", study), {{"Simulation"}}),
        simulation_(csv_.column("Simulation")),
        category_(csv_.column("Category")),
        object_(csv_.column("Object")),
        parameter_(csv_.column("Parameter")),
        data_file_(csv_.column("Data File")),
        scaling_factor_(csv_.find_column("Scaling Factor")) {}

  Pointers read(const StudyFiles& files, std::vector<std::string>& notes) {
    Pointers pointers{csv_.file().name};
    IdList minimums;
    std::set<std::string> with_minimum;
    while (csv_.next_row()) {
      const std::string id = plain_id(csv_.text(object_));
      pointers.objects.insert(lower_case(id));
      const auto parameter = parameter_named(csv_.text(category_), csv_.text(parameter_));
      if (!parameter) {
        leave_out_row();
      } else if (parameter == Parameter::reserve_requirement && files.reserves != kFromCase) {
        // Folders are often passed on without the files of their reserves, and then nothing is left out.
        pointers.skips_requirements = pointers.skips_requirements || file_of_row();
      } else if (parameter == Parameter::store_inflow && files.storage != kFromCase) {
        pointers.skips_inflows = true;
      } else if (parameter != Parameter::unit_minimum || files.must_take) {
        take_row(*parameter, pointers.subjects);
      } else if (with_minimum.insert(lower_case(id)).second) {
        minimums.add(id);
      }
    }
    minimums.note(notes, "'PMin MW' series are not used without --must-take, so these units may give less");
    unused_.note(notes, "Series of kinds that the model lacks are in timeseries_pointers.csv, and not used");
    return pointers;
  }

 private:
  const std::optional<std::filesystem::path>& file_of_row() {
    const std::string written(csv_.text(data_file_));
    const auto [entry, added] = paths_.try_emplace(written);
    if (added && !written.empty()) entry->second = find_path(source_, written);
    return entry->second;
  }

  void leave_out_row() {
    const std::string kind = in_quotes(fmt::format("{} {}", csv_.text(category_), csv_.text(parameter_)));
    if (unused_kinds_.insert(column_key(kind)).second)
      unused_.add(fmt::format("{} from line {}", kind, csv_.line()));
  }

  void take_row(Parameter parameter, std::vector<Subject>& subjects) {
    const std::string id = id_in_cell(csv_, object_);
    const auto [entry, added] = known_.emplace(std::pair(parameter, id), subjects.size());
    if (added) subjects.push_back({parameter, id});

    const std::string stage = column_key(csv_.text(simulation_));
    if (stage != "realtime" && stage != "dayahead")
      csv_.fail(simulation_, "the value must be REAL_TIME or DAY_AHEAD");
    const std::string written(csv_.text(data_file_));
    if (written.empty()) csv_.fail(data_file_, "the cell is empty; fill it in");
    Subject& subject = subjects[entry->second];
    Pointer& pointer = stage == "realtime" ? subject.real_time : subject.day_ahead;
    if (pointer.line != 0 && pointer.written != written)
      csv_.fail(fmt::format("duplicate of line {}, with another file; keep one", pointer.line));
    pointer = {csv_.line(), written, file_of_row()};
    if (scaling_factor_) pointer.scaling_factor = parse_number(csv_.text(*scaling_factor_)).value_or(1);
  }

  const std::filesystem::path& source_;
  CsvReader csv_;
  int simulation_, category_, object_, parameter_, data_file_;
  std::optional<int> scaling_factor_;
  std::map<std::pair<Parameter, std::string>, std::size_t> known_;
  std::map<std::string, std::optional<std::filesystem::path>> paths_;
  std::set<std::string> unused_kinds_;
  IdList unused_;
};

}  // namespace

std::set<std::string> Pointers::ids_with(Parameter parameter) const {
  std::set<std::string> ids;
  for (const Subject& subject : subjects) {
    if (subject.parameter == parameter) ids.insert(lower_case(subject.id));
  }
  return ids;
}

Pointers read_pointers(const std::filesystem::path& source, const StudyFiles& files, Study& study) {
  if (find_path(source, "timeseries_pointers.csv"))
    return PointerTable(source, study).read(files, study.notes);
  study.notes.push_back(source.string() + " has no timeseries_pointers.csv, so none of its series is read.");
  return {};
}

}  // namespace redline::io::rts
