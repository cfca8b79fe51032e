#include "verify/loop_model.hpp"

#include <Eigen/SparseCholesky>
#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

#include "base/contract.hpp"
#include "redline/error.hpp"

namespace redline::io::audit {
namespace {

/// Gives ties in parallel equal shares of a flow, and is lost in rounding beside any real reactance.
constexpr double kTieReactance = 1e-30;

std::vector<double> reactances_of(const Network& network, bool use_voltages) {
  std::vector<double> reactance;
  for (const Line& line : network.lines) {
    const double voltages =
        use_voltages ? network.buses[line.from].voltage * network.buses[line.to].voltage : 1;
    reactance.push_back(line.reactance == 0 ? 0 : line.reactance / (network.base_mva * voltages));
  }
  return reactance;
}

double in_a_loop(double reactance) { return reactance == 0 ? kTieReactance : reactance; }

}  // namespace

/// With C the loops' signed lines, a unit of angle forced across line k drives the flows C' (C X C')^-1 C
/// e_k.
struct LoopModel::Loops {
  Eigen::SparseMatrix<double> incidence;
  Eigen::SimplicialLDLT<Eigen::SparseMatrix<double>> impedance;
  bool cancel = false;
};

LoopModel::LoopModel(const Network& network, std::vector<std::uint8_t> line_on, bool use_voltages)
    : LoopModel(network, std::move(line_on), reactances_of(network, use_voltages)) {}

LoopModel::LoopModel(const Network& network, std::vector<std::uint8_t> line_on, std::vector<double> reactance)
    : network_(network),
      line_on_(std::move(line_on)),
      reactance_(std::move(reactance)),
      line_up_(network.buses.size(), -1),
      depth_(network.buses.size(), 0),
      reference_(network.buses.size(), -1) {
  const std::vector<std::vector<int>> lines_at = choose_forest();
  for (const bool references_only : {true, false}) {
    for (int bus = 0; bus < std::ssize(network.buses); ++bus) {
      if (reference_[bus] < 0 && (network.buses[bus].reference || !references_only)) grow_tree(bus, lines_at);
    }
  }
}

LoopModel::~LoopModel() = default;

/// Kruskal's algorithm. Returns the forest's lines at each bus.
std::vector<std::vector<int>> LoopModel::choose_forest() {
  std::vector<int> group(network_.buses.size());
  std::iota(group.begin(), group.end(), 0);
  const auto group_of = [&group](int bus) {
    while (group[bus] != bus) bus = group[bus] = group[group[bus]];
    return bus;
  };
  std::multimap<double, int> by_reactance;
  for (int l = 0; l < std::ssize(line_on_); ++l) {
    if (line_on_[l] != 0) by_reactance.emplace(std::abs(reactance_[l]), l);
  }
  std::vector<std::vector<int>> lines_at(group.size());
  for (const auto& [reactance, l] : by_reactance) {
    const Line& line = network_.lines[l];
    const int from = group_of(line.from);
    const int to = group_of(line.to);
    if (from == to) {
      chords_.push_back(l);
      continue;
    }
    group[from] = to;
    lines_at[line.from].push_back(l);
    lines_at[line.to].push_back(l);
  }
  return lines_at;
}

void LoopModel::grow_tree(int root, const std::vector<std::vector<int>>& lines_at) {
  reference_[root] = root;
  order_.push_back(root);
  for (std::size_t next = order_.size() - 1; next < order_.size(); ++next) {
    const int bus = order_[next];
    for (const int l : lines_at[bus]) {
      if (l == line_up_[bus]) continue;
      const int child = network_.lines[l].from == bus ? network_.lines[l].to : network_.lines[l].from;
      line_up_[child] = l;
      depth_[child] = depth_[bus] + 1;
      reference_[child] = root;
      order_.push_back(child);
    }
  }
}

int LoopModel::parent(int bus) const {
  const Line& line = network_.lines[line_up_[bus]];
  return line.from == bus ? line.to : line.from;
}

std::vector<double> LoopModel::angles(const std::vector<double>& flow) const {
  std::vector<double> angle(order_.size(), 0);
  for (const int bus : order_) {
    const int l = line_up_[bus];
    if (l < 0) continue;
    const double drop = reactance_[l] * flow[l] + network_.lines[l].shift;
    angle[bus] = angle[parent(bus)] + (network_.lines[l].from == bus ? drop : -drop);
  }
  return angle;
}

LoopModel::Loops& LoopModel::loops() {
  if (loops_) return *loops_;
  // A loop runs along its chord, then up the tree from the chord's end and down to its start.
  std::vector<Eigen::Triplet<double>> entries;
  for (int loop = 0; loop < std::ssize(chords_); ++loop) {
    entries.emplace_back(loop, chords_[loop], 1);
    int rising = network_.lines[chords_[loop]].to;
    int falling = network_.lines[chords_[loop]].from;
    while (rising != falling) {
      const bool upwards = depth_[rising] >= depth_[falling];
      int& bus = upwards ? rising : falling;
      entries.emplace_back(loop, line_up_[bus],
                           (network_.lines[line_up_[bus]].from == bus) == upwards ? 1 : -1);
      bus = parent(bus);
    }
  }
  loops_ = std::make_unique<Loops>();
  Eigen::SparseMatrix<double>& incidence = loops_->incidence;
  incidence.resize(std::ssize(chords_), std::ssize(reactance_));
  incidence.setFromTriplets(entries.begin(), entries.end());
  if (chords_.empty()) return *loops_;
  Eigen::SparseMatrix<double> weighted = incidence;
  for (int l = 0; l < std::ssize(reactance_); ++l) weighted.col(l) *= in_a_loop(reactance_[l]);
  loops_->impedance.compute(weighted * incidence.transpose());
  loops_->cancel = loops_->impedance.info() != Eigen::Success;
  return *loops_;
}

bool LoopModel::cancels() { return loops().cancel; }

bool LoopModel::is_bridge(int line) { return loops().incidence.col(line).nonZeros() == 0; }

/// What angles, forced across the lines, drive round the loops.
std::vector<double> LoopModel::circulation(const std::vector<double>& angle) {
  if (cancels()) throw InputError("the reactances round a loop cancel, so security cannot be checked");
  const Eigen::SparseMatrix<double>& incidence = loops().incidence;
  Eigen::VectorXd round_loops = Eigen::VectorXd::Zero(incidence.rows());
  for (int l = 0; l < std::ssize(angle); ++l) {
    if (angle[l] != 0) round_loops += angle[l] * incidence.col(l);
  }
  if (round_loops.isZero(0)) return std::vector<double>(angle.size());
  const Eigen::VectorXd flow = incidence.transpose() * Eigen::VectorXd(loops().impedance.solve(round_loops));
  return {flow.begin(), flow.end()};
}

std::vector<double> LoopModel::flows_of(std::vector<double> injection) {
  // The forest alone can carry them. The loops then undo the angles that this would drop.
  std::vector<double> flow(reactance_.size()), rise(reactance_.size());
  for (auto bus = order_.rbegin(); bus != order_.rend(); ++bus) {
    const int l = line_up_[*bus];
    if (l < 0) continue;
    flow[l] = network_.lines[l].from == *bus ? injection[*bus] : -injection[*bus];
    rise[l] = -in_a_loop(reactance_[l]) * flow[l];
    injection[parent(*bus)] += injection[*bus];
  }
  const std::vector<double> driven = circulation(rise);
  for (std::size_t l = 0; l < flow.size(); ++l) flow[l] += driven[l];
  return flow;
}

std::vector<double> LoopModel::flows_driven_by(int line, double angle) {
  std::vector<double> forced(reactance_.size());
  forced[line] = angle;
  return circulation(forced);
}

std::vector<double> LoopModel::outage_factors(int lost) {
  REDLINE_EXPECT(!is_bridge(lost));
  // Opening a line is forcing across it the angle that brings its own flow to 0.
  std::vector<double> factors = flows_driven_by(lost, 1);
  const double own = factors[lost];
  for (double& factor : factors) factor /= -own;
  return factors;
}

}  // namespace redline::io::audit
