// DC lines. Each is solved at its schedule, which gives a Link its set point, its losses and its reactive
// power. Voltages are in kV, currents in kA and resistances in ohms, so that their products are in MW.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "formats/psse/elements.hpp"

namespace redline::io::psse {
namespace {

constexpr double kThousand = 1e3;

std::string link_id(const Record& record) { return "DC-" + label(record, {"NAME", 1}); }

double not_negative(const Record& record, Field field, std::optional<double> fallback = 0) {
  const double value = record.number(field, fallback);
  if (value < 0) record.fail(fmt::format("{} is {}; it must not be negative", field.name, value));
  return value;
}

/// The lesser root of  (voltage + resistance I) I = power,  or NaN if the line cannot carry that much.
double current_for(double power, double voltage, double resistance) {
  return 2 * power / (voltage + std::sqrt(voltage * voltage + 4 * resistance * power));
}

/// One end of a line-commutated line. With the valves' AC voltage E and the angle a (of firing, or at the
/// inverter of extinction), each of its bridges gives the DC voltage
///
///   (3 sqrt 2 / pi) E cos a - (3 / pi) XC I,  less 2 RC I at the rectifier and more at the inverter.
///
/// As in PSS/E's solutions, RC moves the angle but loses no power.
class Bridges {
 public:
  /// `sign` is 1 for the rectifier, and -1 for the inverter.
  Bridges(const Record& record, int sign, double dc_voltage, double current)
      : record_(record),
        count_(record.positive({"NB", 2}, 1)),
        current_(current),
        power_(dc_voltage * current),
        lossless_voltage_(dc_voltage + sign * 2 * count_ * not_negative(record, {"RC", 5}) * current) {}

  [[nodiscard]] double power() const { return power_; }
  [[nodiscard]] bool can_run() const { return power_ > 0 && lossless_voltage_ > 0; }

  /// What it takes, at its bus's voltage in per unit.
  [[nodiscard]] ReactiveSource reactive(double bus_voltage) const {
    using std::numbers::pi, std::numbers::sqrt2;
    if (current_ == 0) return {};
    const double drop = not_negative(record_, {"XC", 6}) * current_;
    const double e_cos_a = (lossless_voltage_ / count_ + 3 / pi * drop) * pi / (3 * sqrt2);
    const double e = bus_voltage * record_.number({"EBAS", 7}, 0) * record_.number({"TR", 8}, 1) /
                     record_.positive({"TAP", 9}, 1);
    // In a file that is not solved, the tap would move until the angle is within its range.
    const double least = record_.number({"ANMN", 4}, 0) * kRadiansPerDegree;
    const double most = record_.number({"ANMX", 3}, 0) * kRadiansPerDegree;
    const double a = std::max(least, std::min(most, e > e_cos_a ? std::acos(e_cos_a / e) : 0));
    // Commutation goes on until the angle b.
    const double b = std::acos(std::clamp(std::cos(a) * (1 - sqrt2 * drop / e_cos_a), -1.0, 1.0));
    constexpr double kNoOverlap = 1e-6;
    const double tangent = b - a < kNoOverlap ? std::tan(a)
                                              : (2 * (b - a) + std::sin(2 * a) - std::sin(2 * b)) /
                                                    (std::cos(2 * a) - std::cos(2 * b));
    const double given = -power() * tangent;
    return {given, given, given};
  }

 private:
  const Record& record_;
  double count_, current_, power_, lossless_voltage_;
};

/// One end of a VSC line.
struct Converter {
  enum class Control { out_of_service, dc_voltage, power };

  Converter(Record from, const CaseBuilder& grid)
      : record(std::move(from)),
        at(grid.entry(record, {"IBUS", 1})),
        control(static_cast<Control>(record.code({"TYPE", 2}, 0, 2, 0))) {}

  [[nodiscard]] double loss(double current) const {
    const double kilowatts = not_negative(record, {"ALOSS", 6}) +
                             not_negative(record, {"BLOSS", 7}) * std::abs(current) * kThousand;
    return std::max(kilowatts, not_negative(record, {"MINLOSS", 8})) / kThousand;
  }

  /// In MVA. A limit of 0 is none.
  [[nodiscard]] double rating() const {
    const double by_power = not_negative(record, {"SMAX", 9});
    const double by_current =
        std::numbers::sqrt3 * at.base_kv * not_negative(record, {"IMAX", 10}) / kThousand;
    return std::min(by_power > 0 ? by_power : kInfinity, by_current > 0 ? by_current : kInfinity);
  }

  ReactiveSource reactive(const std::string& id, CaseBuilder& grid) const {
    constexpr Field kAcSetPoint{"ACSET", 5};
    constexpr double kDefaultLimit = 9999;
    if (record.code({"MODE", 3}, 1, 2, 1) == 2) {
      const double fixed = reactive_power_at(record, kAcSetPoint, injection);
      return {fixed, fixed, fixed};
    }
    return {record.number({"MINQ", 13}, -kDefaultLimit), record.number({"MAXQ", 12}, kDefaultLimit), 0,
            grid.local_set_point(record, {"REMOT", 14}, at, record.number(kAcSetPoint, 1), id)};
  }

  Record record;
  BusEntry at;
  Control control;
  double injection = 0;  ///< MW into its AC bus
};

/// One end holds its power, and the other the DC voltage. The current counts towards the first. False, and no
/// change, if they do otherwise or the line cannot carry that power.
bool solve_schedule(const Record& line, Converter& holds_power, Converter& holds_voltage) {
  using Control = Converter::Control;
  if (holds_power.control != Control::power || holds_voltage.control != Control::dc_voltage) return false;
  constexpr Field kDcSetPoint{"DCSET", 4};
  constexpr int kRounds = 8;  // each shrinks the error by the converter's share of loss
  const double voltage = holds_voltage.record.positive(kDcSetPoint),
               resistance = not_negative(line, {"RDC", 3});
  const double order = holds_power.record.number(kDcSetPoint, 0);
  double current = 0;
  for (int round = 0; round < kRounds; ++round)
    current = current_for(order + holds_power.loss(current), voltage, -resistance);
  if (std::isnan(current)) return false;
  const double loss =
      holds_power.loss(current) + resistance * current * current + holds_voltage.loss(current);
  holds_power.injection = order;
  holds_voltage.injection = -order - loss;
  return true;
}

}  // namespace

void read_two_terminal_line(const Record& record, RecordReader& records, CaseBuilder& grid) {
  enum class Control { blocked, power, current };
  const Record rectifier_record = records.continuation(), inverter_record = records.continuation();
  const BusEntry &from = grid.entry(rectifier_record, {"IPR", 1}),
                 &to = grid.entry(inverter_record, {"IPI", 1});
  const auto control = static_cast<Control>(record.code({"MDC", 2}, 0, 2, 0));
  Link link{.id = link_id(record),
            .from = from.index,
            .to = to.index,
            .in_service = control != Control::blocked && from.is_live() && to.is_live()};
  // A blocked line does not say whether its order is in MW or in A, so it has no schedule.
  const double order = control == Control::blocked ? 0 : record.number({"SETVL", 4});
  if (order == 0) return grid.add(record, std::move(link));

  // VSCHD holds at RCOMP from the inverter. A negative order is the power at the inverter.
  const double scheduled = record.positive({"VSCHD", 5}), resistance = not_negative(record, {"RDC", 3});
  const double compounding = not_negative(record, {"RCOMP", 7});
  const double current =
      control == Control::current
          ? std::abs(order) / kThousand
          : current_for(std::abs(order), scheduled, (order > 0 ? resistance : 0) - compounding);
  const double arriving = scheduled - compounding * current;
  const Bridges rectifier(rectifier_record, 1, arriving + resistance * current, current);
  const Bridges inverter(inverter_record, -1, arriving, current);
  if (!inverter.can_run())
    record.fail("the line cannot carry its order; mend SETVL, VSCHD or its resistances");

  link.maximum = link.set_point = rectifier.power();
  link.loss_factor = 1 - inverter.power() / rectifier.power();
  link.from_reactive = rectifier.reactive(grid.voltage(from));
  link.to_reactive = inverter.reactive(grid.voltage(to));
  if (link.in_service)
    grid.note(Concerns::dispatch,
              "Two-terminal DC lines have no rating in RAW, so each carries from 0 to its schedule", link.id);
  grid.add(record, std::move(link));
}

void read_vsc_line(const Record& record, RecordReader& records, CaseBuilder& grid) {
  using Control = Converter::Control;
  Converter first(records.continuation(), grid), second(records.continuation(), grid);
  const bool has_both_ends =
      first.control != Control::out_of_service && second.control != Control::out_of_service;
  Link link{
      .id = link_id(record),
      .from = first.at.index,
      .to = second.at.index,
      .in_service = record.status({"MDC", 2}) && has_both_ends && first.at.is_live() && second.at.is_live()};
  const bool has_schedule = solve_schedule(record, first, second) || solve_schedule(record, second, first);
  if (link.in_service && !has_schedule) {
    grid.note(Concerns::all,
              "VSC lines lose nothing, and are idle in a power flow, unless one end holds the DC voltage and "
              "the other a power that the line can carry",
              link.id);
  }

  link.maximum = std::min(first.rating(), second.rating());
  link.minimum = -link.maximum;
  link.set_point = -first.injection;
  // A loss in step with the flow would turn into a gain when the flow turns round.
  link.fixed_loss = std::max(0.0, -first.injection - second.injection);
  link.from_reactive = first.reactive(link.id, grid);
  link.to_reactive = second.reactive(link.id, grid);
  grid.add(record, std::move(link));
}

}  // namespace redline::io::psse
