#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "io/matpower/case.hpp"
#include "io/matpower/script.hpp"
#include "io/text.hpp"

namespace redline::io::matpower {
namespace {

struct Extension {
  const char* field;
  const char* meaning;
};

/// Fields that change the optimum whenever they are there.
constexpr std::array kRefusedExtensions = {
    Extension{"A", "constraints of its own"},    Extension{"N", "cost terms of its own"},
    Extension{"H", "cost terms of its own"},     Extension{"Cw", "cost terms of its own"},
    Extension{"busdc", "a meshed DC grid"},      Extension{"dcbus", "a meshed DC grid"},
    Extension{"bus3p", "a three-phase network"}, Extension{"dclinecost", "costs on HVDC links"}};

/// Fields that MATPOWER too leaves out unless it is told otherwise.
constexpr std::array kIgnoredExtensions = {
    Extension{"reserves", "reserve requirements"}, Extension{"if", "interface limits"},
    Extension{"softlims", "soft limits"}, Extension{"storage", "storage units"},
    Extension{"switch", "switches"}};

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

  /// True if the field, or a field within it, is set to more than [].
  [[nodiscard]] bool has(std::string_view field) const {
    if (prefix_.empty()) return false;
    const std::string name = full_name(field);
    const auto found = script_.variables.lower_bound(name);
    if (found == script_.variables.end()) return false;
    const auto* matrix = std::get_if<Matrix>(&found->second);
    if (found->first == name && (matrix == nullptr || !matrix->values.empty())) return true;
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

  Names take_names(std::string_view field) {
    const auto found = script_.variables.find(full_name(field));
    auto* names = found == script_.variables.end() ? nullptr : std::get_if<Names>(&found->second);
    return names == nullptr ? Names{} : std::move(*names);
  }

  int take_version() {
    if (prefix_.empty()) return 1;
    if (!has("version")) return 2;
    const Names text = take_names("version");
    const std::vector<double> number = text.empty() ? take_numbers("version").values : std::vector<double>{};
    for (const int version : {1, 2}) {
      if (text == Names{std::to_string(version)} || number == std::vector<double>{1.0 * version})
        return version;
    }
    fail_at(file_, 0, "only versions 1 and 2 of the case format are read; save the case as version 2");
  }

 private:
  Script script_;
  const std::string& file_;
  std::string prefix_;
};

void keep_first_columns(Matrix& table, int count) {
  if (table.columns <= count) return;
  Matrix kept{table.rows, count, {}, std::move(table.lines)};
  for (int row = 0; row < table.rows; ++row)
    kept.values.insert(kept.values.end(), table.row(row).begin(), table.row(row).begin() + count);
  table = std::move(kept);
}

void check_extensions(const CaseFields& fields, const std::string& file, std::vector<std::string>& notes) {
  for (const auto& [field, meaning] : kRefusedExtensions) {
    if (!fields.has(field)) continue;
    fail_at(file, 0,
            fmt::format("the case has {} ({}), which the model lacks; remove that field to run without",
                        meaning, fields.full_name(field)));
  }
  for (const auto& [field, meaning] : kIgnoredExtensions) {
    if (fields.has(field))
      notes.push_back(fmt::format("The case's {} ({}) are not modelled.", meaning, fields.full_name(field)));
  }
}

}  // namespace

CaseTables parse_case(const TextFile& file, std::vector<std::string>& notes) {
  CaseFields fields(evaluate_script(file, {"version", "baseMVA", "bus", "gen", "branch", "gencost", "dcline",
                                           "bus_coordinates"}),
                    file.name);
  check_extensions(fields, file.name, notes);
  CaseTables tables{.name = file.name,
                    .bus = fields.take_numbers("bus"),
                    .gen = fields.take_numbers("gen"),
                    .branch = fields.take_numbers("branch"),
                    .gencost = fields.take_numbers("gencost"),
                    .dcline = fields.take_numbers("dcline"),
                    .bus_coordinates = fields.take_numbers("bus_coordinates"),
                    .bus_names = fields.take_names("bus_name")};
  if (tables.bus.rows == 0)
    fail_at(file.name, 0, fmt::format("there is no {}; give a MATPOWER case file", fields.full_name("bus")));
  for (const char* field : {"gen", "branch"}) {
    if (!fields.is_set(field))
      fail_at(file.name, 0, fmt::format("there is no {}; is the file cut short?", fields.full_name(field)));
  }
  const Matrix base = fields.take_numbers("baseMVA");
  if (!base.is_scalar())
    fail_at(file.name, 0, fmt::format("set {} to one number", fields.full_name("baseMVA")));
  tables.base_mva = base.values[0];

  if (fields.take_version() == 1) {  // there the later columns hold results, not ramps and angle limits
    constexpr int kOldGenColumns = 10;
    constexpr int kOldBranchColumns = 11;
    keep_first_columns(tables.gen, kOldGenColumns);
    keep_first_columns(tables.branch, kOldBranchColumns);
  }
  return tables;
}

}  // namespace redline::io::matpower
