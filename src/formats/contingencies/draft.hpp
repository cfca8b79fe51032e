// One contingency while it is read. Changes build on each other, in the order in which they are made.
#pragma once

#include <map>
#include <optional>
#include <set>
#include <string>

#include "redline/grid/network.hpp"

namespace redline::io::contingencies {

struct Element {
  enum class Kind { line, link, unit, store };
  Kind kind = Kind::line;
  int index = 0;
};

/// Why a contingency is skipped.
struct Obstacle {
  std::string cause;  ///< shared by many, such as "they close a line"
  std::string place;  ///< this one's own, such as "line 12"
};

class Draft {
 public:
  explicit Draft(std::string id) : id_(std::move(id)) {}

  void lose(Element element);
  /// The unit goes on with `share` of its output, and picks up nothing.
  void scale_output(int unit, double share);
  void scale_load(int bus, double factor);
  void add_load(int bus, double megawatts);
  /// One of the loads that add up to the bus's `total` in the case.
  void lose_load(int bus, const std::string& id, double demand, double total);
  /// The MW that have been added to the bus's generation become  factor x those + added.
  void change_generation(int bus, double factor, double added);
  void change_line(const Contingency::LineChange& change) { line_changes_[change.line] = change; }
  /// A contingency is never half applied, so this rules out all of it. The first obstacle is kept.
  void rule_out(std::string cause, std::string place);

  /// What has become of a bus's demand so far.
  [[nodiscard]] double load_at(int bus, double demand) const;
  [[nodiscard]] const std::string& id() const { return id_; }
  [[nodiscard]] const std::optional<Obstacle>& obstacle() const { return obstacle_; }
  [[nodiscard]] Contingency finished() const;

 private:
  Contingency::LoadChange& load_change(int bus);

  std::string id_;
  std::set<int> lines_, links_, stores_;
  std::map<int, double> output_left_;  ///< by unit, as a share
  std::map<int, Contingency::LoadChange> loads_;
  std::set<std::pair<int, std::string>> lost_loads_;
  std::map<int, double> added_generation_;  ///< by bus
  std::map<int, Contingency::LineChange> line_changes_;
  std::optional<Obstacle> obstacle_;
};

}  // namespace redline::io::contingencies
