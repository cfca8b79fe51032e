#include "report/ranking.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>
#include <unordered_map>

#include "formats/text/suggest.hpp"
#include "formats/text/text.hpp"
#include "redline/error.hpp"

namespace redline::report {
namespace {

using io::Table;

/// The second breaks ties.
using Score = std::pair<double, double>;

std::vector<int> by_falling_score(const std::vector<std::string>& ids, std::vector<Score> scores,
                                  const std::vector<std::string>& wanted, std::string_view kind) {
  for (int place = 0; place < std::ssize(wanted); ++place) {
    const auto found = std::ranges::find(ids, wanted[place]);
    if (found == ids.end()) {
      throw InputError(fmt::format("--{0}: the result's tables have no {0} {1}{2}", kind,
                                   io::in_quotes(wanted[place]), io::did_you_mean(wanted[place], ids)));
    }
    Score& score = scores[found - ids.begin()];
    score = std::max(score, Score(kInfinity, -place));
  }
  std::vector<int> order(ids.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(), [&](int a, int b) { return scores[a] > scores[b]; });
  return order;
}

}  // namespace

io::StoredGrid grid_of(const StoredRun& run) {
  if (run.has(Table::buses) && run.has(Table::lines)) return io::read_stored_grid(run.folder);
  io::StoredGrid grid;
  if (!run.has(Table::zones) && !run.has(Table::flows)) return grid;
  std::unordered_map<std::string, io::LineUse> uses;
  for (const io::LineUse& use : run.summary.emergency_lines) uses[use.line] = use;
  for (const std::string& id : run.elements_of(run.has(Table::zones) ? Table::zones : Table::flows))
    grid.lines.push_back({uses.try_emplace(id, io::LineUse{id}).first->second, -1, -1});
  return grid;
}

std::vector<int> rank_lines(const std::vector<io::StoredGrid>& grids,
                            const std::vector<std::string>& wanted) {
  std::vector<std::string> ids;
  for (const io::StoredLine& line : grids.front().lines) ids.push_back(line.use.line);
  std::vector<Score> scores(ids.size());
  for (const io::StoredGrid& grid : grids) {
    if (grid.lines.size() != ids.size()) throw InputError("the runs of this comparison have different lines");
    for (std::size_t line = 0; line < ids.size(); ++line) {
      const io::LineUse& use = grid.lines[line].use;
      scores[line].first += use.lte_hours + use.ste_hours;
      scores[line].second = std::max(scores[line].second, use.peak_loading);
    }
  }
  return by_falling_score(ids, scores, wanted, "line");
}

std::vector<std::string> rank_buses(const StoredRun& run, const Bins& bins,
                                    const std::vector<std::string>& wanted) {
  if (!run.has(Table::prices) && wanted.empty()) return {};
  const std::vector<std::string> ids = run.elements_of(Table::prices);
  const Bins whole = bins.as_one();
  const std::vector<Curve> prices = read_means(run, Table::prices, ids, whole);
  const std::vector<Curve> demands =
      run.has(Table::demand) ? read_means(run, Table::demand, ids, whole) : std::vector(ids.size(), Curve{0});
  std::vector<Score> scores(ids.size());
  for (std::size_t bus = 0; bus < ids.size(); ++bus)
    scores[bus] = {demands[bus][0] * prices[bus][0], prices[bus][0]};
  std::vector<std::string> ranked;
  for (const int bus : by_falling_score(ids, scores, wanted, "bus")) ranked.push_back(ids[bus]);
  return ranked;
}

std::vector<std::string> rank_reserves(const StoredRun& run, const Bins& bins) {
  const std::vector<std::string> ids = run.elements_of(Table::reserve_prices);
  std::vector<Score> scores;
  for (const Curve& mean : read_means(run, Table::reserve_prices, ids, bins.as_one()))
    scores.emplace_back(mean[0], 0);
  std::vector<std::string> ranked;
  for (const int reserve : by_falling_score(ids, scores, {}, "reserve")) ranked.push_back(ids[reserve]);
  return ranked;
}

}  // namespace redline::report
