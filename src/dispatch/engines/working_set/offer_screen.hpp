// Chooses the offers of a working set by their reduced costs, and proves that the others may stay put.
//
// An offer's *distance* is how far its reduced cost is from zero, on the side that keeps it at its bound.
// Only add_mispriced() is needed for the answer to be right. The rest guesses which offers will move, to save
// rounds.
#pragma once

#include "dispatch/engines/working_set/operating_point.hpp"

namespace redline::dispatch {

/// An offer is mispriced if moving it would gain more than this many $/MWh.
inline constexpr double kPriceTolerance = 1e-7;

class OfferScreen {
 public:
  explicit OfferScreen(OperatingPoint& point)
      : point_(point), window_(point.window()), offers_(window_.offers()) {}

  /// The one price at which a stage's offers would meet its load if there were no network.
  [[nodiscard]] double merit_order_price(int stage) const;

  /// Sets every stage's x. Offers outside the set go to the bound that their reduced cost favours, and those
  /// that have stood still for a while, far from the margin, are let go.
  void follow_prices(WorkingSet& set);
  /// Sets every stage's x to just what the set says.
  void recall(const WorkingSet& set);

  /// Adds the offers closest to being marginal, and enough of them to cover each stage's imbalance.
  void add_near_marginal(WorkingSet& set);
  /// Adds offers that the present prices would move. False proves that there are none. `trusted` says that
  /// these prices are a sound point to measure the next ones from.
  bool add_mispriced(WorkingSet& set, bool trusted);

  /// How much the present prices say could be gained by moving every offer freely within its bounds.
  [[nodiscard]] double possible_gain(Span span) const;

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
  void free_open_ends(WorkingSet& set, int stage);
  bool stays(WorkingSet& set, WorkingOffer& offer);
  [[nodiscard]] Need find_need(const WorkingSet& set, int stage) const;
  double add_nearest(const WorkingSet& set, int stage);
  bool collect_within(double nearness, int stage, const double* sides, Need need);
  [[nodiscard]] double room(int stage, int offer, double side, double direction) const;
  [[nodiscard]] double distance_of(const WorkingOffer& offer) const;
  void admit(const WorkingSet& set, int stage, int offer);
  void add_admitted(WorkingSet& set);

  OperatingPoint& point_;
  const Window& window_;
  const Offers& offers_;
  // By stage: how far each offer's price is from making it move; negative if it should, infinite if it
  // cannot.
  std::vector<Vector> trusted_distance_;
  Vector distance_;
  std::vector<Candidate> candidates_;
  std::vector<WorkingOffer> admitted_;  // until all stages have been gone through
};

}  // namespace redline::dispatch
