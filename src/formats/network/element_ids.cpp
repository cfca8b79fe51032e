#include "formats/network/element_ids.hpp"

#include <fmt/core.h>

#include "formats/text/suggest.hpp"
#include "formats/text/text.hpp"

namespace redline::io {

bool ElementIds::add(const std::string& id, int index) {
  if (!exact_.emplace(id, index).second) return false;
  ids_.push_back(id);
  if (const auto [entry, added] = lower_case_.emplace(lower_case(id), index); !added) entry->second.reset();
  return true;
}

std::optional<int> ElementIds::find(std::string_view id) const {
  if (const auto found = exact_.find(std::string(id)); found != exact_.end()) return found->second;
  const auto found = lower_case_.find(lower_case(id));
  return found == lower_case_.end() ? std::nullopt : found->second;
}

std::string plain_id(std::string_view text) {
  const std::size_t mark = text.find_first_not_of("0123456789");
  const bool whole =
      mark > 0 && mark != std::string_view::npos && (text.substr(mark) == ".0" || text.substr(mark) == ",0");
  return std::string(whole ? text.substr(0, mark) : text);
}

std::string unknown_id(std::string_view kind, std::string_view id, const std::vector<std::string>& known) {
  std::string advice = did_you_mean(id, known);
  if (advice.empty() && !known.empty()) advice = "; ids look like " + in_quotes(known.front());
  return fmt::format("the case has no {} {}{}", kind, in_quotes(id), advice);
}

}  // namespace redline::io
