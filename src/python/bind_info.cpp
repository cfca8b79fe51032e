// redline.info
#include "cli/info_text.hpp"
#include "python/binding.hpp"
#include "python/study_request.hpp"

namespace redline::python {
namespace {

/// By the names of the fields of the Python class Info.
nb::dict info_fields(const io::CaseInfo& info) {
  nb::dict fields, counts, in_service;
  counts["buses"] = info.buses;
  counts["areas"] = info.areas;
  for (const auto& [name, count] : {std::pair{"lines", info.lines},
                                    {"units", info.units},
                                    {"links", info.links},
                                    {"stores", info.stores}}) {
    counts[name] = count.all;
    in_service[name] = count.in_service;
  }
  for (const auto& [name, count] : {std::pair{"reserves", info.reserves},
                                    {"interfaces", info.interfaces},
                                    {"contingencies", info.contingencies},
                                    {"series", info.series},
                                    {"rated_lines", info.rated_lines},
                                    {"emergency_lines", info.emergency_lines},
                                    {"units_without_cost", info.units_without_cost}})
    counts[name] = count;
  nb::list islands;
  for (const auto& [reference, buses, demand, capacity] : info.islands)
    islands.append(nb::make_tuple(lenient_text(reference), buses, demand, capacity));
  fields["format"] = info.format;
  fields["counts"] = counts;
  fields["in_service"] = in_service;
  fields["demand"] = info.demand;
  fields["capacity"] = info.capacity;
  fields["islands"] = islands;
  fields["notes"] = lenient_texts(info.notes);
  if (info.span) {
    fields["start"] = format_time(info.span->start);
    fields["end"] = format_time(info.span->end);
    fields["peak_demand"] = info.span->peak_demand.power;
    fields["least_margin"] = info.span->least_margin.power;
  }
  return fields;
}

nb::dict describe_request(const StudyRequest& request) {
  const io::StudySettings& settings = request.file.settings;
  std::string units;
  io::CaseInfo info;
  {
    const GilReleased released;
    io::CaseSurvey survey = io::survey_case(settings.files, request.held);
    units = io::units_template(survey);
    info = io::describe_case(std::move(survey), settings);
  }
  nb::dict fields = info_fields(info);
  fields["text"] = lenient_text(cli::info_text(settings.files.case_path.string(), info));
  fields["units_template"] = lenient_text(units);
  return fields;
}

}  // namespace

void bind_info(nb::module_& module) {
  module.def("info", describe_request);
  module.def("shapes_info", io::shapes_info);
}

}  // namespace redline::python
