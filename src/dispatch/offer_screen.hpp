// Chooses the offers of a working set by their reduced costs, and proves that the others may stay put.
#pragma once

#include "dispatch/window.hpp"
#include "dispatch/working_set.hpp"

namespace redline::dispatch {

/// An offer is mispriced if moving it would gain more than this many $/MWh.
inline constexpr double kPriceTolerance = 1e-7;

class OfferScreen {
 public:
  explicit OfferScreen(Window& window) : window_(window) {}

  /// The one price at which a stage's offers would meet its load if there were no network.
  [[nodiscard]] double merit_order_price(int stage) const;

  /// Lets go of offers that have not moved for a while, or no longer can.
  void release_idle(WorkingSet& set) const;
  /// Sets every stage's x from the set. With `follow_prices`, offers outside it go to the bound that their
  /// reduced cost favours.
  void place(WorkingSet& set, bool follow_prices) const;

  /// Adds the offers closest to being marginal, and enough of them to cover each stage's imbalance.
  void add_near_marginal(WorkingSet& set);
  /// Adds offers that the present prices would move. False proves that there are none. `trusted` says that
  /// these prices are a sound point to measure the next ones from.
  bool add_mispriced(WorkingSet& set, bool trusted);

  /// How much the present prices say could be gained by moving every offer freely within its bounds.
  [[nodiscard]] double possible_gain() const;

 private:
  struct Candidate {
    double rank;
    int index;
    bool operator<(const Candidate& other) const { return rank < other.rank; }
  };
  void measure_distances(int stage, const Place* places, Vector& distance) const;
  void add_near_marginal(WorkingSet& set, int stage, int wanted);
  double collect_within(int stage, double nearness, double direction, const Place* places);
  [[nodiscard]] double room(int stage, int offer, Place place, double direction) const;
  void admit(WorkingSet& set, int stage, int offer) const;

  Window& window_;
  // By stage: how far each offer's price is from making it move; negative if it should, infinite if it
  // cannot.
  std::vector<Vector> trusted_distance_;
  Vector distance_;
  std::vector<Candidate> candidates_;
};

}  // namespace redline::dispatch
