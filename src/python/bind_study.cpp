// Options and inputs in memory.
#include <algorithm>

#include "formats/matpower/extensions.hpp"
#include "formats/matpower/market_data.hpp"
#include "python/binding.hpp"
#include "python/grid_tables.hpp"
#include "python/held_grid.hpp"
#include "python/study_request.hpp"
#include "redline/error.hpp"

namespace redline::python {
namespace {

void bind_options(nb::module_& module) {
  using io::OptionSpec;
  nb::enum_<io::StudyTask>(module, "Task")
      .value("run", io::StudyTask::run)
      .value("compare", io::StudyTask::compare)
      .value("sweep", io::StudyTask::sweep);
  nb::class_<OptionSpec>(module, "Option")
      .def_prop_ro("key", &OptionSpec::key)
      .def_ro("help", &OptionSpec::help)
      .def_ro("shapes_result", &OptionSpec::shapes_result)
      .def_prop_ro("is_list", [](const OptionSpec& option) { return option.kind == io::ValueKind::list; })
      .def_prop_ro("is_file", [](const OptionSpec& option) { return option.kind == io::ValueKind::file; })
      .def_ro("repeatable", &OptionSpec::repeatable)
      .def("serves", &OptionSpec::serves);
  module.def("find_option", &io::find_option, nb::rv_policy::copy);
  module.def("option_table",
             [] { return std::vector(io::option_table().begin(), io::option_table().end()); });
}

/// A file's name need not be UTF-8, so it crosses as the os module would encode it.
io::OptionText option_text_of(std::string_view name, const std::vector<nb::str>& items) {
  const bool is_file = io::find_option(name).kind == io::ValueKind::file;
  io::OptionText text;
  for (const nb::str& item : items) {
    const nb::bytes bytes(
        or_raise(is_file ? PyUnicode_EncodeFSDefault(item.ptr()) : PyUnicode_AsUTF8String(item.ptr())));
    text.emplace_back(bytes.c_str(), bytes.size());
  }
  return text;
}

nb::list get_option(const StudyRequest& request, std::string_view name) {
  const io::OptionSpec& option = io::find_option(name);
  nb::list items;
  for (const std::string& item : option.print(request.file.settings))
    items.append(option.kind == io::ValueKind::file ? path_text(item) : lenient_text(item));
  return items;
}

void set_axis(StudyRequest& request, std::string_view name, const std::vector<std::vector<nb::str>>& values) {
  std::vector<io::OptionText> choices;
  choices.reserve(values.size());
  for (const std::vector<nb::str>& value : values) choices.push_back(option_text_of(name, value));
  request.file.replace(io::make_axis(name, std::move(choices)));
}

io::matpower::Matrix matrix_of(const TableIn& table) {
  return {static_cast<int>(table.shape(0)),
          static_cast<int>(table.shape(1)),
          {table.data(), table.data() + table.size()}};
}

/// `fields` names all that the case has, and `version` is 0 if it gives none. Of reserves, interfaces and
/// storage, `market_fields` names the `market_tables`.
std::string hold_case(StudyRequest& request, double base_mva, const TableIn& bus, const TableIn& gen,
                      const TableIn& branch, const TableIn& gencost, const TableIn& dcline,
                      const TableIn& dclinecost, const TableIn& switches, std::vector<std::string> bus_names,
                      int version, std::vector<std::string> fields, std::vector<std::string> notes,
                      std::vector<std::string> fuels, const std::vector<std::string>& market_fields,
                      const std::vector<TableIn>& market_tables, const TableIn& conductances,
                      std::string beyond_ac_model) {
  io::matpower::CaseTables tables{.base_mva = base_mva,
                                  .bus = matrix_of(bus),
                                  .gen = matrix_of(gen),
                                  .branch = matrix_of(branch),
                                  .gencost = matrix_of(gencost),
                                  .dcline = matrix_of(dcline),
                                  .bus_names = std::move(bus_names),
                                  .dclinecost = matrix_of(dclinecost),
                                  .version = version,
                                  .notes = std::move(notes),
                                  .fuels = std::move(fuels),
                                  .conductances = matrix_of(conductances).values,
                                  .beyond_ac_model = std::move(beyond_ac_model)};
  if (io::matpower::Matrix table = matrix_of(switches); io::matpower::is_switch_table(table)) {
    tables.switches = std::move(table);
    std::erase(fields, "switch");
  }
  const auto has = [&fields](std::string_view field) { return std::ranges::count(fields, field) != 0; };
  for (const char* field : io::matpower::kMarketFields) {
    if (has(field)) tables.market.present.insert(field);
  }
  for (std::size_t k = 0; k < market_fields.size(); ++k) {
    if (has(market_fields[k])) tables.market.tables[market_fields[k]] = matrix_of(market_tables.at(k));
  }
  io::matpower::check_extensions(has, "", tables.notes);
  return request.held.hold(std::move(tables));
}

/// Times and offsets are in seconds, and `values` has a row for each of `columns`.
std::string hold_series(StudyRequest& request, const ArrayIn<std::int64_t>& times,
                        const ArrayIn<std::int64_t>& offsets, std::vector<std::string> columns,
                        const TableIn& values) {
  const std::size_t rows = times.size();
  if (values.shape(0) != columns.size() || values.shape(1) != rows ||
      (offsets.size() != 0 && offsets.size() != rows))
    throw InputError("a series needs one value for each time and column");
  io::SeriesTable table{.columns = std::move(columns)};
  for (const std::int64_t time : span_of(times)) table.times.emplace_back(Duration(time));
  for (const std::int64_t offset : span_of(offsets)) table.offsets.emplace_back(offset);
  for (std::size_t k = 0; k < table.columns.size(); ++k)
    table.values.emplace_back(values.data() + k * rows, values.data() + (k + 1) * rows);
  return request.held.hold(std::move(table));
}

}  // namespace

void bind_study(nb::module_& module) {
  bind_options(module);
  nb::class_<StudyRequest>(module, "Request")
      .def(nb::init<>())
      .def("copy",
           [](StudyRequest request) {
             request.file.share();
             return request;
           })
      .def("read_file", [](StudyRequest& request,
                           const std::filesystem::path& path) { request.file = io::read_study_file(path); })
      .def("get", get_option)
      .def("set",
           [](StudyRequest& request, std::string_view name, const std::vector<nb::str>& text) {
             request.file.replace(name, option_text_of(name, text));
           })
      .def("set_axis", set_axis)
      .def("set_range_axis",
           [](StudyRequest& request, std::string_view name, double first, double step, int count) {
             request.file.replace(io::make_range_axis(name, {first, step, count}));
           })
      .def("mark_temporary", [](StudyRequest& request) { request.file.settings.durable = false; })
      .def_prop_ro("has_axes", [](const StudyRequest& request) { return !request.file.axes.empty(); })
      .def("check", [](const StudyRequest& request) { io::check_consistency(request.file.settings); })
      .def("hold_case", hold_case)
      .def("hold_series", hold_series)
      .def("hold_grid", hold_grid)
      .def("hold_text", [](StudyRequest& request,
                           std::string text) { return request.held.hold_text(std::move(text)).string(); })
      .def(
          "load", [](StudyRequest& request) { request.load(); }, nb::call_guard<GilReleased>())
      .def("grid_table", [](StudyRequest& request, std::string_view name) {
        return grid_table(*request.load().study, name);
      });
}

}  // namespace redline::python
