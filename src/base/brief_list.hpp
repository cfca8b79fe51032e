#pragma once

#include <algorithm>
#include <span>
#include <string>

namespace redline {

/// For a message, such as "L1, L2, L3 and 40 more".
inline std::string brief_list(std::span<const std::string> items) {
  constexpr std::size_t kMostNamed = 8;
  std::string text;
  for (const std::string& item : items.first(std::min(items.size(), kMostNamed)))
    text += (text.empty() ? "" : ", ") + item;
  if (items.size() > kMostNamed) text += " and " + std::to_string(items.size() - kMostNamed) + " more";
  return text;
}

}  // namespace redline
