// The best dispatch of a schedule, as one linear programme over all hours. For each hour that a unit is on,
// with x its output above the minimum (a column for each segment of its cost) and r its reserves,
//
//   x + upward r <= top - minimum,     downward r <= x,     the r within a response time <= its reach,
//   x - x before <= rise,              x before - x <= fall.
//
// The programme is kept from one schedule to the next, and only grows. A unit's hour joins it when first on,
// a line's limit when first broken, and shedding or spill at a bus when its LMP first calls for it.
#pragma once

#include "commitment/units/store_program.hpp"
#include "commitment/units/unit_model.hpp"

namespace redline::commitment {

struct Dispatch {
  struct Hour {
    double cost = 0;             ///< with penalties, and without starts and stops
    double lacking = 0;          ///< MW, summed over the system rows
    bool tied_to_last = false;   ///< by a ramp that binds
    double ramp_price = 0;       ///< the duals of the ramps that hold output down in this hour, summed
    std::vector<double> output;  ///< by generator
    std::vector<double> energy, energy_value;  ///< by store
  };
  double cost = kInfinity;  ///< with everything
  std::vector<Hour> hours;
  Prices prices;
  std::vector<Supply> from_stores;  ///< by hour
  double switching_cost = 0;        ///< of the starts and stops
};

class DispatchProgram {
 public:
  /// Limits that a dispatch breaks are added to `problem`.
  DispatchProgram(Problem& problem, std::span<const UnitModel> units, double typical_price);

  Dispatch solve(const Schedule& schedule, const std::function<void()>& poll = {});

 private:
  static constexpr int kNone = -1;
  /// One unit's hour.
  struct Block {
    int first_segment = kNone;
    int first_offer = kNone;  ///< just after the last segment
    int headroom_row = kNone;
    int floor_row = kNone;
    int rise_row = kNone;  ///< from the hour before
    int fall_row = kNone;
    Mode mode = kOff;
  };
  struct Injection {
    int column = 0;
    int bus = 0;
    double gain = 1;
  };
  struct Period {
    std::vector<Injection> injections;  ///< those of one column lie together
    std::vector<int> rows;              ///< by system row
    std::vector<Entry> breaches;        ///< column and penalty
    std::vector<int> flows;             ///< by flow: its column, if it has one
    std::size_t last_resorts = 0;       ///< that have a column
  };

  void add_system_rows(int hour);
  void add_flow(int hour, int index);
  bool add_last_resorts(int hour, std::span<const double> prices);
  int add_offer(int hour, const ReserveOffer& offer);
  void add_block(int unit, int hour);
  void add_reserve_rows(int unit, int hour, bool up);
  void add_ramp_rows(int unit, int hour);
  void append_output(const Block& block, double sign);
  void append_reserve(int unit, const Block& block, bool up);
  void set_mode(int unit, int hour, Mode mode);
  void set_ramp_limits(int unit, int hour);
  void set_needs(int hour);
  void read_hour(int hour, Dispatch& dispatch);
  void read_ramps(int unit, int hour, Dispatch& dispatch) const;

  Problem& problem_;
  std::span<const UnitModel> units_;
  double negligible_price_;
  DualSimplex program_;
  std::vector<StoreProgram> stores_;
  std::vector<Period> periods_;
  std::vector<std::vector<Block>> blocks_;  // by unit and hour
  std::vector<Entry> entries_;
  std::vector<double> lmp_;
  Supply supply_;
};

}  // namespace redline::commitment
