#include "formats/matpower/extensions.hpp"

#include <fmt/core.h>

#include <array>

#include "redline/error.hpp"

namespace redline::io::matpower {
namespace {

struct Extension {
  const char* field;
  const char* meaning;
  const char* needs = nullptr;  ///< a field without which this one does nothing
};

/// Fields that change the optimum whenever they are there.
constexpr std::array kRefusedExtensions = {
    Extension{"A", "constraints of its own"},     Extension{"N", "cost terms of its own", "Cw"},
    Extension{"N", "cost terms of its own", "H"}, Extension{"busdc", "a meshed DC grid"},
    Extension{"dcbus", "a meshed DC grid"},       Extension{"bus3p", "a three-phase network"}};

/// Fields that MATPOWER too leaves out unless it is told otherwise.
constexpr std::array kIgnoredExtensions = {Extension{"softlims", "soft limits"},
                                           Extension{"userfcn", "callback functions"},
                                           Extension{"iess", "storage units"},
                                           Extension{"ne_branch", "candidate lines"},
                                           Extension{"branch_currents", "current limits"},
                                           Extension{"switch", "switches of an unknown layout"}};

}  // namespace

void check_extensions(const std::function<bool(std::string_view)>& has, std::string_view prefix,
                      std::vector<std::string>& notes) {
  for (const auto& [field, meaning, needs] : kRefusedExtensions) {
    if (!has(field) || (needs != nullptr && !has(needs))) continue;
    throw InputError(
        fmt::format("the case has {} ({}{}), which the model lacks; remove that field to run without",
                    meaning, prefix, field));
  }
  for (const Extension& extension : kIgnoredExtensions) {
    if (!has(extension.field)) continue;
    notes.push_back(
        fmt::format("The case's {} ({}{}) are not modelled.", extension.meaning, prefix, extension.field));
  }
}

}  // namespace redline::io::matpower
