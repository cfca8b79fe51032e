// Which buses the lines in service join.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "redline/grid/network.hpp"

namespace redline {

/// Groups of buses, each led by its case's reference bus if it has one, and else by its first.
class BusGroups {
 public:
  explicit BusGroups(const Network& network);
  int leader(int bus);
  void join(int a, int b);

 private:
  [[nodiscard]] std::pair<bool, int> rank(int bus) const { return {!network_.buses[bus].reference, bus}; }

  const Network& network_;
  std::vector<int> parent_;
};

class Islands {
 public:
  Islands(const Network& network, std::span<const std::uint8_t> line_on);

  [[nodiscard]] int size() const { return static_cast<int>(references_.size()); }
  [[nodiscard]] int of(int bus) const { return island_[bus]; }
  /// By island, the bus whose angle is zero.
  [[nodiscard]] std::span<const int> references() const { return references_; }
  [[nodiscard]] bool is_reference(int bus) const { return references_[island_[bus]] == bus; }

 private:
  std::vector<int> island_, references_;
};

}  // namespace redline
