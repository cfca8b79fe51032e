#include "formats/text/suggest.hpp"

#include <algorithm>
#include <cstdlib>
#include <numeric>

#include "formats/text/text.hpp"

namespace redline::io {
namespace {

/// Insertions, deletions, replacements and swaps of neighbours that turn one name into the other.
int edit_distance(std::string_view a, std::string_view b) {
  std::vector<int> older(b.size() + 1), old(b.size() + 1), row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (int i = 1; i <= std::ssize(a); ++i) {
    std::swap(older, old);
    std::swap(old, row);
    row[0] = i;
    for (int j = 1; j <= std::ssize(b); ++j) {
      row[j] = std::min({old[j] + 1, row[j - 1] + 1, old[j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)});
      const bool swapped = i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1];
      if (swapped) row[j] = std::min(row[j], older[j - 2] + 1);
    }
  }
  return row.back();
}

}  // namespace

std::string nearest_name(std::string_view name, const std::vector<std::string>& known) {
  constexpr std::size_t kLongestName = 100;  // the distance takes quadratic time
  if (name.size() > kLongestName) return {};
  const std::string wanted = lower_case(name);
  std::string nearest;
  int least = std::max(2, (static_cast<int>(name.size()) + 1) / 2) + 1;
  for (const std::string& candidate : known) {
    if (std::abs(std::ssize(candidate) - std::ssize(wanted)) >= least) continue;
    const int distance = edit_distance(wanted, lower_case(candidate));
    if (distance < least) {
      least = distance;
      nearest = candidate;
    }
  }
  return nearest;
}

std::string did_you_mean(std::string_view name, const std::vector<std::string>& known) {
  const std::string nearest = nearest_name(name, known);
  return nearest.empty() ? "" : "; did you mean " + in_quotes(nearest) + "?";
}

}  // namespace redline::io
