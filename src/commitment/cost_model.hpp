// What a schedule's dispatch would cost, in a few nanoseconds an hour and without solving it.
//
// By duality an hour's cost is the highest of its Lagrangians over all prices y, and each of those is a sum
// with one term for each unit's mode. A few dozen prices give Benders cuts,
//
//   cost(t) ~ max over k of  constant(t, k) + the sum over units of value(unit, t, mode, k),
//
// and we keep each cut's sum for the present schedule. The first cuts lie along a ladder of prices, and every
// true dispatch adds those at which the model was wrong. Two things tie the hours together, and for them the
// model is a guess that the next dispatch corrects. Stores are held at what they last did. What ramps add to
// the cost lifts the cuts of the hours in which they hold output down.
#pragma once

#include "commitment/dispatch_program.hpp"
#include "commitment/lagrangian.hpp"
#include "commitment/units/price_taker.hpp"

namespace redline::commitment {

class CostModel {
 public:
  /// Begins with the relaxation's schedule.
  CostModel(const Problem& problem, std::span<const UnitModel> units, const Relaxation& relaxation,
            double typical_price);

  [[nodiscard]] const Schedule& schedule() const { return schedule_; }
  /// With starts and stops.
  [[nodiscard]] double cost() const;
  /// Tells one schedule from another.
  [[nodiscard]] std::uint64_t fingerprint() const { return fingerprint_; }
  void set(int unit, std::span<const Mode> modes);
  void set(const Schedule& schedule);

  /// The unit's best schedule if all others keep theirs, and the change in cost() that it would make.
  double best_response(int unit, std::span<Mode> modes, Pin pin = {});

  /// Makes the model agree with the dispatch of its present schedule.
  void learn(const Dispatch& dispatch);

 private:
  static constexpr int kCuts = 48;
  static constexpr int kMostRungs = 32;
  struct alignas(64) Values {
    std::array<float, kCuts> of_cut{};
  };
  struct Cut {
    std::vector<double> prices;
    double lift = 0;
    std::int64_t last_used = 0;
  };
  struct Period {
    std::vector<Cut> cuts;
    int rungs = 0;  ///< the first cuts, which are never replaced
    std::array<double, kCuts> sums{};
    double cost = 0;  ///< the highest of them
    Values below;     ///< each sum less that
    std::int64_t revision = 1;
  };
  /// A unit's cost in each mode and hour, with the others as they are.
  struct Outlook {
    std::vector<double> cost;
    std::vector<std::int64_t> revision;  ///< of each hour, when it was worked out
    std::size_t first_values = 0;
    int modes = 0;
    double switching_cost = 0;
  };

  Values& values(int unit, int hour, int mode) {
    const Outlook& outlook = outlooks_[unit];
    return mode == kOff ? zeros_ : values_[outlook.first_values + hour * (outlook.modes - 1) + mode - 1];
  }
  void add_ladder(int hour, const std::vector<double>& centre, double typical_price);
  int add_cut(int hour, const std::vector<double>& prices);
  [[nodiscard]] double store_term(int hour, std::span<const double> prices, const Supply& stores) const;
  void hold_stores(int hour, const Supply& stores);
  void learn_stretch(const Dispatch& dispatch, int begin, int end);
  void refresh(int hour);
  void look_at(int unit, int hour);

  const Problem& problem_;
  std::span<const UnitModel> units_;
  int hours_;
  double tolerance_;
  Schedule schedule_;
  std::vector<Supply> from_stores_;
  std::vector<Period> periods_;
  std::vector<Outlook> outlooks_;
  std::vector<Values> values_;
  Values zeros_;
  std::int64_t lessons_ = 0;
  std::uint64_t fingerprint_ = 0;
  PriceTaker taker_;
  std::vector<double> lmp_;
};

}  // namespace redline::commitment
