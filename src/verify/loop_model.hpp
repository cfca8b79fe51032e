// The DC network as a spanning forest and the loops that the other lines close. Dispatch works with bus
// angles and the susceptance matrix; this is the other classical form, and shares nothing with it.
//
// Across a line the angle drops by x f + shift. Flows are physical if those drops add up to 0 round each
// loop. The forest takes the smallest reactances first, so a loop is closed by its largest, and rounding in
// the written flows is never magnified.
#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "redline/grid/network.hpp"

namespace redline::io::audit {

class LoopModel {
 public:
  LoopModel(const Network& network, std::vector<std::uint8_t> line_on, bool use_voltages);
  /// With reactances of its own, in radians per MW.
  LoopModel(const Network& network, std::vector<std::uint8_t> line_on, std::vector<double> reactance);
  LoopModel(const LoopModel&) = delete;
  LoopModel& operator=(const LoopModel&) = delete;
  ~LoopModel();

  [[nodiscard]] const std::vector<std::uint8_t>& line_on() const { return line_on_; }
  /// In radians per MW.
  [[nodiscard]] double reactance(int line) const { return reactance_[line]; }
  [[nodiscard]] const std::vector<double>& reactances() const { return reactance_; }
  /// The reference bus of the island that holds `bus`.
  [[nodiscard]] int reference(int bus) const { return reference_[bus]; }

  /// The angles that the forest's flows imply, 0 at each reference.
  [[nodiscard]] std::vector<double> angles(const std::vector<double>& flow) const;

  /// Whether the reactances round the loops do. Flows then have no one answer, and to ask for them throws.
  bool cancels();
  /// Whether it is the only path between its ends.
  bool is_bridge(int line);
  /// The flows that these injections add. They are by bus, and add up to 0 in each island.
  std::vector<double> flows_of(std::vector<double> injection);
  /// The flows that an angle drives round the loops, if it is forced across one line.
  std::vector<double> flows_driven_by(int line, double angle);
  /// The share of the flow of `lost`, which is no bridge, that each line takes over.
  std::vector<double> outage_factors(int lost);

 private:
  struct Loops;

  [[nodiscard]] std::vector<std::vector<int>> choose_forest();
  void grow_tree(int root, const std::vector<std::vector<int>>& lines_at);
  [[nodiscard]] int parent(int bus) const;
  /// Factored at the first call.
  Loops& loops();
  [[nodiscard]] std::vector<double> circulation(const std::vector<double>& angle);

  const Network& network_;
  std::vector<std::uint8_t> line_on_;
  std::vector<double> reactance_;
  std::vector<int> chords_;   ///< the lines that close loops
  std::vector<int> order_;    ///< buses, each after its parent
  std::vector<int> line_up_;  ///< by bus: the line to its parent, or -1
  std::vector<int> depth_, reference_;
  std::unique_ptr<Loops> loops_;
};

}  // namespace redline::io::audit
