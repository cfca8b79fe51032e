#include <fmt/core.h>

#include <array>

#include "formats/matpower/case.hpp"
#include "formats/matpower/extensions.hpp"
#include "formats/matpower/market_data.hpp"
#include "formats/matpower/mat_file.hpp"
#include "formats/matpower/script.hpp"
#include "formats/text/text.hpp"
#include "redline/error.hpp"

namespace redline::io::matpower {
namespace {

/// The fields of the case, which in version 1 are variables of their own.
class CaseFields {
 public:
  CaseFields(Script script, const std::string& file) : script_(std::move(script)), file_(file) {
    if (script_.outputs.size() <= 1) prefix_ = (script_.outputs.empty() ? "mpc" : script_.outputs[0]) + ".";
  }

  [[nodiscard]] std::string full_name(std::string_view field) const { return prefix_ + std::string(field); }

  [[nodiscard]] bool is_set(std::string_view field) const {
    return script_.variables.contains(full_name(field));
  }

  /// True if the field, or a field within it, is set to more than [] or {}.
  [[nodiscard]] bool has(std::string_view field) const {
    if (prefix_.empty()) return false;
    const std::string name = full_name(field);
    const auto found = script_.variables.lower_bound(name);
    if (found == script_.variables.end()) return false;
    const auto* matrix = std::get_if<Matrix>(&found->second);
    const auto* names = std::get_if<Names>(&found->second);
    const bool empty = (matrix != nullptr && matrix->values.empty()) || (names != nullptr && names->empty());
    if (found->first == name && !empty) return true;
    const auto inner = script_.variables.lower_bound(name + ".");
    return inner != script_.variables.end() && inner->first.starts_with(name + ".");
  }

  /// Empty if the field is missing.
  Matrix take_numbers(std::string_view field) {
    const auto found = script_.variables.find(full_name(field));
    if (found == script_.variables.end()) return {};
    if (auto* matrix = std::get_if<Matrix>(&found->second)) return std::move(*matrix);
    fail_at(file_, 0, full_name(field) + " is not a table of numbers; write it in square brackets");
  }

  /// For a field that the run can do without: empty unless it holds a `Content`.
  template <class Content>
  [[nodiscard]] Content content_of(std::string_view field) const {
    const auto found = script_.variables.find(full_name(field));
    const auto* content = found == script_.variables.end() ? nullptr : std::get_if<Content>(&found->second);
    return content == nullptr ? Content{} : *content;
  }

  /// 0 if the case does not say.
  [[nodiscard]] int version() const {
    if (prefix_.empty()) return 1;
    if (!has("version")) return 0;
    const auto text = content_of<Names>("version");
    const std::vector<double> number = content_of<Matrix>("version").values;
    for (const int version : {1, 2}) {
      const std::string digit = std::to_string(version);
      if (text.size() == 1 && (trim(text[0]) == digit || trim(text[0]) == digit + ".0")) return version;
      if (number == std::vector<double>{1.0 * version}) return version;
    }
    fail_at(file_, 0, "only versions 1 and 2 of the case format are read; save the case as version 2");
  }

 private:
  Script script_;
  const std::string& file_;
  std::string prefix_;
};

/// The fields that may be left out without changing the dispatch of the rest.
void read_optional_fields(const CaseFields& fields, CaseTables& tables, std::vector<std::string>& notes) {
  tables.bus_coordinates = fields.content_of<Matrix>("bus_coordinates");
  if (fields.has("bus_coordinates") && tables.bus_coordinates.rows == 0)
    notes.push_back(fields.full_name("bus_coordinates") + " is not a table of numbers, so it is not used.");
  tables.bus_names = fields.content_of<Names>("bus_name");
  if (fields.has("bus_name") && tables.bus_names.empty())
    notes.push_back(fields.full_name("bus_name") +
                    " is not a list of names such as {'A'; 'B'}, so it is not used.");
  if (auto switches = fields.content_of<Matrix>("switch"); is_switch_table(switches))
    tables.switches = std::move(switches);
  tables.fuels = fields.content_of<Names>("genfuel");
  tables.market.prefix = fields.full_name("");
  for (const char* field : kMarketFields) {
    if (!fields.has(field)) continue;
    tables.market.present.insert(field);
    if (auto table = fields.content_of<Matrix>(field); !table.values.empty())
      tables.market.tables[field] = std::move(table);
  }
}

CaseTables tables_set_by(Script script, const std::string& file, std::vector<std::string>& notes) {
  CaseFields fields(std::move(script), file);
  CaseTables tables{.name = file,
                    .bus = fields.take_numbers("bus"),
                    .gen = fields.take_numbers("gen"),
                    .branch = fields.take_numbers("branch"),
                    .gencost = fields.take_numbers("gencost"),
                    .dcline = fields.take_numbers("dcline"),
                    .dclinecost = fields.take_numbers("dclinecost")};
  read_optional_fields(fields, tables, notes);
  const auto unread = [&](std::string_view field) {
    return fields.has(field) && (field != "switch" || tables.switches.rows == 0);
  };
  try {
    check_extensions(unread, fields.full_name(""), notes);
  } catch (const InputError& error) {
    fail_at(file, 0, error.what());
  }
  if (tables.bus.rows == 0 && fields.full_name("") == "chgtab.")
    fail_at(file, 0, "this is a MATPOWER change table, not a case; give it with --security");
  if (tables.bus.rows == 0)
    fail_at(file, 0, fmt::format("there is no {}; give a MATPOWER case file", fields.full_name("bus")));
  for (const char* field : {"gen", "branch"}) {
    if (!fields.is_set(field))
      fail_at(file, 0, fmt::format("there is no {}; is the file cut short?", fields.full_name(field)));
  }
  const Matrix base = fields.take_numbers("baseMVA");
  if (!base.is_scalar()) fail_at(file, 0, fmt::format("set {} to one number", fields.full_name("baseMVA")));
  tables.base_mva = base.values[0];
  tables.version = fields.version();
  return tables;
}

constexpr std::array<std::string_view, 8> kDataFields = {"version", "baseMVA", "bus",    "gen",
                                                         "branch",  "gencost", "dcline", "dclinecost"};

}  // namespace

CaseTables parse_case(const TextFile& file, std::vector<std::string>& notes) {
  return tables_set_by(evaluate_script(file, {kDataFields.begin(), kDataFields.end()}), file.name, notes);
}

CaseTables parse_mat_case(std::string_view bytes, const std::string& name, std::vector<std::string>& notes) {
  Script script = read_mat_case(bytes, name);
  for (const std::string_view field : kDataFields) {
    const auto found = script.variables.find(fmt::format("{}.{}", script.outputs.front(), field));
    if (field == "version" || found == script.variables.end() ||
        std::holds_alternative<Matrix>(found->second))
      continue;
    fail_at(name, 0, found->first + " is not a table of real numbers; save it as a full matrix of doubles");
  }
  return tables_set_by(std::move(script), name, notes);
}

}  // namespace redline::io::matpower
