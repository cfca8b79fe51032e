#include "workload.hpp"

#include <map>

#include "options/option_table.hpp"
#include "redline/error.hpp"

namespace redline::bench {
namespace {

using GivenOptions = std::map<std::string, io::OptionText>;

GivenOptions by_name(std::span<char* const> arguments) {
  if (arguments.empty()) {
    return {{"case", {REDLINE_SOURCE_DIR "/data/example/case.m"}},
            {"series", {REDLINE_SOURCE_DIR "/data/example/day.csv"}}};
  }
  GivenOptions given;
  for (std::size_t k = 0; k < arguments.size(); ++k) {
    const std::string word = arguments[k];
    if (!word.starts_with("--")) {
      given["case"].push_back(word);
      continue;
    }
    const std::string name = word.substr(2);
    const bool is_flag = io::find_option(name).kind == io::ValueKind::flag;
    if (!is_flag && ++k == arguments.size()) throw InputError(word + " needs a value");
    given[name].emplace_back(is_flag ? "true" : arguments[k]);
  }
  return given;
}

}  // namespace

Workload::Workload(std::span<char* const> arguments) {
  for (const auto& [name, text] : by_name(arguments)) io::set_option(settings, name, text);
  study = std::make_shared<const Study>(read_study(settings.files));
  options = io::simulator_options(settings, *study);
}

}  // namespace redline::bench
