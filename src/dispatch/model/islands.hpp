// What becomes of an island that cannot carry its fixed load.
//
// An island is live if a unit in it can give power, a bus in it has negative demand, or a link can deliver
// into it from a live island. Else it is dead, and all in it stops. A live island is starved if it could not
// balance even with all its demand shed; it may then drop the rest of what it is forced to draw.
#pragma once

#include <cstdint>
#include <vector>

#include "redline/grid/network.hpp"

namespace redline::dispatch {

struct Market;
struct Stage;

class Islands {
 public:
  Islands() = default;
  explicit Islands(const Network& network);

  /// Amends the bounds that the stage has set as if every island were well supplied. `most_output` is what
  /// all units together can give.
  void amend_bounds(const Market& market, Stage& stage, double most_output);

 private:
  void find_live(const Market& market, const Stage& stage);
  void stop_dead(const Market& market, Stage& stage) const;
  void find_margins(const Market& market, const Stage& stage);
  void relieve_starved(const Market& market, Stage& stage) const;
  [[nodiscard]] bool carries(const Stage& stage, const Link& link, int index) const;
  [[nodiscard]] bool is_live(const Stage& stage, int bus) const;
  [[nodiscard]] bool is_starved(const Stage& stage, int bus) const;

  double most_fixed_draw_ = 0;      // of all shunts and links
  std::vector<std::uint8_t> live_;  // by island
  std::vector<double> margin_;      // by island: its greatest supply, less what it is forced to draw
  std::vector<double> own_margin_;  // the same without trade between islands
};

}  // namespace redline::dispatch
