// The variables of one period, as one flat list, and the rows that couple them apart from the network.
//
// Each variable is an *offer*: a bounded amount with a convex cost, which puts power into at most two buses.
// Components declare them once. Engines see only this table, and never ask what kind of thing an offer is.
#pragma once

#include <algorithm>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "linalg/vector.hpp"
#include "redline/grid/network.hpp"

namespace redline::model {

using linalg::Vector;

inline constexpr double kPracticallyInfinite = 1e7;  ///< MW; case files write "no limit" as a huge number too

/// Names an offer or a row, as "kind:id#part".
struct Label {
  const char* kind = "";
  const std::string* id = nullptr;
  int part = -1;
};

/// At the amount x it costs cost x + curvature x^2 / 2, and injects gain x at `bus` and far_gain x at
/// `far_bus`.
struct Offer {
  Label label;
  int bus = 0;
  double gain = 0;
  double cost = 0;
  double curvature = 0;
  int far_bus = 0;
  double far_gain = 0;
};

/// A row  low <= the sum of its terms <= high,  with new bounds in each period: a ramp, a store's energy.
struct Coupling {
  /// `coefficient` times the sum of the offers [first, end).
  struct Term {
    int first = 0;
    int end = 0;
    double coefficient = 1;
    /// In the period before. A window's first period leaves such a term out: it is state, and belongs in the
    /// bounds.
    bool earlier = false;
  };
  Label label;
  const char* phrase = "";  ///< comes before the id in a message: "the ramp of unit "
  std::vector<Term> terms;

  [[nodiscard]] bool reaches_back() const { return std::ranges::any_of(terms, &Term::earlier); }
  static Term one(int offer, double coefficient) { return {offer, offer + 1, coefficient}; }
  /// Adds one offer of the same period.
  void add(int offer, double coefficient) {
    if (!terms.empty() && terms.back().end == offer && terms.back().coefficient == coefficient &&
        !terms.back().earlier) {
      ++terms.back().end;
    } else {
      terms.push_back(one(offer, coefficient));
    }
  }
};

class Offers {
 public:
  /// A run of offers that begins on a whole pack. The offers in the gaps between blocks are fixed at zero.
  struct Block {
    int first = 0;
    int end = 0;
    /// One offer for each bus in order, all with one gain and one constant price, so no loop has to gather.
    bool by_bus = false;
    const char* kind = "";
  };

  explicit Offers(const Network& network) : network_(network) {}

  /// Each returns the index of what it adds, or of the first.
  int add(const Offer& offer);
  int add_by_bus(const char* kind, double injects, double price);
  int add_coupling(Coupling coupling);
  /// Tells of a limit in MW, so that what stands in for infinity can be far beyond all finite ones.
  void add_to_scale(double limit);
  /// Ends the declarations.
  void finish() { pad(); }

  [[nodiscard]] int size() const { return cost.size(); }
  [[nodiscard]] Label label(int offer) const;
  /// The offers [first, end) so far of each label's kind and id, for a component whose rows hold those of
  /// another.
  using Ranges = std::map<std::pair<std::string_view, const std::string*>, std::pair<int, int>>;
  [[nodiscard]] Ranges ranges() const;
  /// The offer at that bus, of the block by bus of this kind.
  [[nodiscard]] int at_bus(std::string_view kind, int at) const {
    return std::ranges::find(blocks, kind, &Block::kind)->first + at;
  }
  /// One of those ranges, once the declarations have ended. `id` is the element's own string.
  [[nodiscard]] std::pair<int, int> range_of(std::string_view kind, const std::string& id) const;

  Vector cost, curvature, gain, far_gain;
  Vector net_gain;  ///< to the whole grid; 0 for an offer with two ends
  std::vector<int> bus, far_bus;
  std::vector<int> two_ended;  ///< the offers with a far end
  std::vector<Block> blocks;
  std::vector<Coupling> couplings;
  std::vector<int> reaching_back;  ///< those couplings
  double scale = 1;                ///< MW

 private:
  /// Adds offers that do nothing, and returns the first.
  int grow(int count);
  void pad() { grow(linalg::round_up_to_lanes(size()) - size()); }

  const Network& network_;
  std::vector<Label> labels_;  // by offer, but for the blocks by bus
  mutable Ranges ranges_;      // made when first needed
};

}  // namespace redline::model
