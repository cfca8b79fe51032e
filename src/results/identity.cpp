#include "results/identity.hpp"

#include <fmt/core.h>

#include "formats/text/text.hpp"
#include "formats/text/valid_utf8.hpp"
#include "redline/error.hpp"

namespace redline::io {
namespace {

std::string identity_text(const OptionSpec& option, const StudySettings& settings) {
  OptionText text = option.print(settings);
  for (std::string& item : text) {
    if (option.kind == ValueKind::file && std::filesystem::path(item).is_absolute()) item = "a file";
  }
  return valid_utf8(joined(text, " "));
}

}  // namespace

Identity identify(const StudySettings& settings, StudyTask task, const std::vector<InputFile>& inputs) {
  // Defaults are left out, so that a release with one more option still resumes older work.
  const StudySettings defaults;
  Identity identity;
  for (const OptionSpec& option : option_table()) {
    const bool counts = option.shapes_result || option.name == "tables" || option.name == "keep-tables";
    if (!counts || !option.serves(task)) continue;
    if (std::string text = identity_text(option, settings); text != identity_text(option, defaults))
      identity[fmt::format("--{}", option.name)] = std::move(text);
  }
  for (std::size_t k = 0; k < inputs.size(); ++k) {
    const std::string name = std::filesystem::path(inputs[k].path).filename().string();
    identity[fmt::format("input {}", k + 1)] = fmt::format("{} {}", inputs[k].checksum, name);
  }
  return identity;
}

void require_same_identity(const Identity& stored, const Identity& present) {
  const auto value_in = [](const Identity& identity, const std::string& name) {
    const auto found = identity.find(name);
    return found == identity.end() ? "left out" : found->second;
  };
  // An input's name follows its checksum only for the message.
  const auto decisive = [](const std::string& name, const std::string& value) {
    return name.starts_with("input") ? value.substr(0, value.find(' ')) : value;
  };
  for (const Identity* identity : {&stored, &present}) {
    for (const auto& [name, value] : *identity) {
      const std::string before = value_in(stored, name);
      const std::string now = value_in(present, name);
      if (decisive(name, before) == decisive(name, now)) continue;
      throw InputError(
          fmt::format("the study has changed since this was written: {} was {} and is now {}; use another "
                      "--out, or --force to start again",
                      name, before, now));
    }
  }
}

}  // namespace redline::io
