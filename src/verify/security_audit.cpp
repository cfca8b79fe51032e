#include "verify/security_audit.hpp"

#include <algorithm>
#include <map>

#include "verify/breach.hpp"

namespace redline::io::audit {
namespace {

constexpr std::size_t kMostKeptValues = 32'000'000;

/// The number by which `pattern` gives `values`, if there is one.
std::optional<double> multiple_of(const std::vector<double>& pattern, const std::vector<double>& values) {
  constexpr double kNoise = 1e-10;  // MW
  if (pattern.empty()) return std::nullopt;
  const auto largest = std::ranges::max_element(pattern, {}, [](double value) { return std::abs(value); });
  const double factor = values[largest - pattern.begin()] / *largest;
  for (std::size_t k = 0; k < values.size(); ++k) {
    if (!(std::abs(values[k] - factor * pattern[k]) <= kNoise)) return std::nullopt;
  }
  return factor;
}

}  // namespace

SecurityAudit::SecurityAudit(const Network& network, ContingencySet set, const Options& options,
                             const WrittenRun& written)
    : network_(network),
      set_(std::move(set)),
      tier_(static_cast<int>(options.dispatch.security_tier)),
      commit_(options.commit),
      written_(written) {}

void SecurityAudit::check_period(const PeriodInputs& inputs, LoopModel& loops,
                                 const std::vector<StoreReading>& stores) {
  const Conditions& now = inputs.conditions;
  if (grids_.empty() || line_on_ != now.line_on) {
    line_on_ = now.line_on;
    grids_.assign(set_.all.size(), std::nullopt);
    responses_.assign(set_.all.size(), {});
    kept_values_ = 0;
  }
  limit_.clear();
  for (const Ratings& ratings : now.ratings) limit_.push_back(ratings.top_of(tier_));
  std::multimap<std::string_view, const WrittenConstraint*> unchecked;
  for (const WrittenConstraint& row : written_.constraints()) {
    if (row.kind == "security") unchecked.emplace(row.contingency, &row);
  }

  const Pickup pickup(network_, inputs, loops, written_, stores, commit_);
  double total = 0, in_doubt = 0, tolerance = kPowerTolerance, worst = 0;
  std::string worst_pair;
  for (std::size_t index = 0; index < set_.all.size(); ++index) {
    if (!apply(index, now, pickup, loops)) continue;
    const std::string& id = set_.all[index].id;
    for (int l = 0; l < std::ssize(limit_); ++l) {
      const double excess = std::abs(after_.flow[l]) - after_.limit[l];
      if (excess < -kPowerTolerance) continue;
      (after_.is_sure ? total : in_doubt) += std::max(excess, 0.0);
      tolerance += after_.blur(l);
      if (excess <= worst) continue;
      worst = excess;
      worst_pair = fmt::format(" (most on {} after the loss of {})", network_.lines[l].id, id);
    }
    for (auto row = unchecked.find(id); row != unchecked.end(); row = unchecked.find(id)) {
      check_row(*row->second);
      unchecked.erase(row);
    }
  }
  const double written = written_.cell("security_violation");
  kPeriodsFile.require_equal("security_violation" + worst_pair, written,
                             std::clamp(written, total, total + in_doubt), tolerance);
  if (!unchecked.empty())
    Subject{"contingency", unchecked.begin()->first}.breach(
        "it is named in constraints.csv, but is not guarded against in this period");
}

bool SecurityAudit::apply(std::size_t index, const Conditions& now, const Pickup& pickup, LoopModel& loops) {
  const Contingency contingency = in_period(set_.all[index], now);
  if (contingency.lines.empty() && contingency.line_changes.empty() && !changes_injections(contingency))
    return false;
  const BrokenGrid& grid = grid_after(index, contingency, loops);
  const bool splits = !grid.part.empty();
  if (grid.cancels || (splits && set_.passes_over_splits)) return false;

  after_.grid = &grid;
  after_.cells = 0;
  after_.is_sure = true;
  after_.flow = written_[Table::flows];
  after_.limit = limit_;
  for (const Contingency::LineChange& change : contingency.line_changes) {
    if (change.ratings) after_.limit[change.line] = change.ratings->top_of(tier_);
  }
  for (const int line : contingency.lines) after_.limit[line] = kInfinity;

  // First the injections change, on the whole grid. Then its lines do.
  if (splits || changes_injections(contingency)) {
    const std::optional<Pickup::Outcome> outcome = pickup.after(contingency, grid.part);
    if (!outcome) return false;
    after_.is_sure = outcome->is_sure;
    add_flows_of(outcome->injection, responses_[index], loops);
    for (std::size_t l = 0; l < limit_.size(); ++l) {
      if (outcome->dark[network_.lines[l].from]) after_.limit[l] = kInfinity;
    }
    after_.cells = static_cast<double>(contingency.lines.size() + contingency.links.size() +
                                       contingency.units.size() + contingency.stores.size());
  }
  std::vector<double> carried;
  carried.reserve(grid.factors.size());
  for (const BrokenGrid::Factors& factors : grid.factors) carried.push_back(after_.flow[factors.line]);
  for (std::size_t k = 0; k < carried.size(); ++k) {
    const std::vector<double>& shares = grid.factors[k].shares;
    for (std::size_t l = 0; l < shares.size(); ++l) after_.flow[l] += shares[l] * carried[k];
  }
  return true;
}

const BrokenGrid& SecurityAudit::grid_after(std::size_t index, const Contingency& contingency,
                                            LoopModel& loops) {
  if (std::optional<BrokenGrid>& kept = grids_[index]) return *kept;
  const BrokenGrid& grid =
      (kept_values_ < kMostKeptValues ? grids_[index] : unkept_).emplace(network_, loops, contingency);
  kept_values_ += grid.part.size() + grid.factors.size() * network_.lines.size();
  return grid;
}

double SecurityAudit::Aftermath::blur(int line) const {
  double reach = 2;
  for (const BrokenGrid::Factors& factors : grid->factors) reach += std::abs(factors.shares[line]);
  return kRounding * (1 + cells) * reach;
}

/// While the same units pick up, the loss of one thing differs from period to period only in its size.
void SecurityAudit::add_flows_of(const std::vector<double>& injection, Response& last, LoopModel& loops) {
  const std::optional<double> factor = multiple_of(last.injection, injection);
  const std::vector<double> fresh = factor ? std::vector<double>() : loops.flows_of(injection);
  const std::vector<double>& flow = factor ? last.flow : fresh;
  for (std::size_t l = 0; l < flow.size(); ++l) after_.flow[l] += factor.value_or(1) * flow[l];
  if (factor || (last.flow.empty() && kept_values_ >= kMostKeptValues)) return;
  if (last.flow.empty()) kept_values_ += injection.size() + fresh.size();
  last = {injection, fresh};
}

void SecurityAudit::check_row(const WrittenConstraint& row) const {
  const Subject subject{"line", network_.lines[row.element].id};
  const auto cell = [&row](const char* what) {
    return fmt::format("in constraints.csv its {} after the loss of {}", what, row.contingency);
  };
  const double flow = after_.flow[row.element], limit = after_.limit[row.element];
  const double tolerance = kPowerTolerance + after_.blur(row.element);
  subject.require_equal(cell("flow"), row.value, flow, tolerance);
  subject.require_equal(cell("limit"), std::abs(row.limit), limit);
  subject.require_equal(cell("violation"), row.violation, std::max(std::abs(flow) - limit, 0.0), tolerance);
}

}  // namespace redline::io::audit
