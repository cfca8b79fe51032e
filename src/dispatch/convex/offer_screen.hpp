// Chooses the offers of a working set by their reduced costs, and proves that the others may stay put.
#pragma once

#include "dispatch/convex/working_set.hpp"
#include "dispatch/model/window.hpp"

namespace redline::dispatch {

/// An offer is mispriced if moving it would gain more than this many $/MWh.
inline constexpr double kPriceTolerance = 1e-7;

class OfferScreen {
 public:
  explicit OfferScreen(Window& window) : window_(window) {}

  /// The one price at which a stage's offers would meet its load if there were no network.
  [[nodiscard]] double merit_order_price(int stage) const;

  /// Sets every stage's x. Offers outside the set go to the bound that their reduced cost favours, and those
  /// that have stood still for a while, far from the margin, are let go.
  void follow_prices(WorkingSet& set);
  /// Sets every stage's x to just what the set says.
  void recall(WorkingSet& set) const;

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
  /// What the set still lacks at one stage.
  struct Need {
    int offers;
    double power;
    double direction;  // 1 for more power, -1 for less
  };
  void add_unbounded(WorkingSet& set, int stage);
  bool stays(WorkingSet& set, WorkingOffer& offer);
  Need find_need(const WorkingSet& set, int stage) const;
  bool collect_within(double nearness, int stage, const double* sides, Need need);
  [[nodiscard]] double room(int stage, int offer, double side, double direction) const;
  [[nodiscard]] double distance_of(const WorkingOffer& offer) const;
  void admit(WorkingSet& set, int stage, int offer) const;

  Window& window_;
  // By stage: how far each offer's price is from making it move; negative if it should, infinite if it
  // cannot.
  std::vector<Vector> trusted_distance_;
  Vector distance_;
  std::vector<Candidate> candidates_;
};

}  // namespace redline::dispatch
