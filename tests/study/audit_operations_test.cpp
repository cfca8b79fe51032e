// The auditor passes honest runs with commitment, reserves, stores and interfaces, and catches each
// tampering.
#include "formats/text/cell_text.hpp"
#include "formats/text/file_bytes.hpp"
#include "operated_grids.hpp"
#include "results/result_reader.hpp"
#include "support/input_files.hpp"
#include "verify/verify.hpp"

namespace redline::io {
namespace {

using namespace std::chrono_literals;
using ::testing::HasSubstr;

/// A day of the town in hours. `mid` runs in periods 4 to 7 and 16 to 19. The farm is cut off in period 9,
/// the battery is out in 10, and `base` is out in 22.
class TamperedTown : public ::testing::Test {
 protected:
  struct Edit {
    Table table;
    int period;
    std::string column;
    double value;
  };

  TamperedTown() {
    StudySettings settings = testing::committed_settings(folder.path(), 1h, 24);
    set_option(settings, "outage", {"spur@9:00/10:00", "battery@10:00/11:00", "base@22:00/23:00"});
    summary = run_study(testing::loaded(study), settings);
  }

  [[nodiscard]] double cell(Table table, int period, const std::string& column) const {
    ResultTable file(folder.path() / file_of(table));
    for (int row = 0; row <= period; ++row) file.next_row();
    return file.number(file.column(column));
  }

  [[nodiscard]] std::string breach() const {
    return verify_run(folder.path(), summary, study).breach.value_or("none");
  }

  /// The folder is left as it was.
  std::string breach_after(const std::vector<Edit>& edits) {
    std::map<std::string, std::string> honest;
    for (const Edit& edit : edits) {
      const std::string name = file_of(edit.table);
      std::string text = read_file_bytes(folder.path() / name);
      honest.try_emplace(name, text);
      std::size_t at = 0;
      for (int row = 0; row <= edit.period; ++row) at = text.find('\n', at) + 1;
      for (int k = ResultTable(folder.path() / name).column(edit.column); k > 0; --k)
        at = text.find(',', at) + 1;
      folder.write(name, text.replace(at, text.find_first_of(",\n", at) - at, number_cell(edit.value)));
    }
    std::string found = breach();
    for (const auto& [name, text] : honest) folder.write(name, text);
    return found;
  }
  std::string breach_after(Table table, int period, const std::string& column, double value) {
    return breach_after({{table, period, column, value}});
  }
  std::string breach_after_adding(Table table, int period, const std::string& column, double amount) {
    return breach_after(table, period, column, cell(table, period, column) + amount);
  }

  testing::InputFolder folder;
  Study study = testing::town_study();
  RunSummary summary;
};

TEST_F(TamperedTown, TheHonestRunPassesAndIsAsWorkedOut) {
  EXPECT_EQ(breach(), "none");
  for (int period = 0; period < 20; ++period)
    EXPECT_EQ(cell(Table::commitment, period, "mid"), period % 12 / 4 == 1 ? 1 : 0) << period;
  EXPECT_EQ(cell(Table::periods, 4, "start_cost"), 300);
  EXPECT_EQ(cell(Table::periods, 8, "start_cost"), 20);
  EXPECT_EQ(cell(Table::periods, 16, "start_cost"), 100);
  EXPECT_EQ(cell(Table::interfaces, 5, "export"), 150);
  EXPECT_EQ(cell(Table::storage, 9, "discharge:battery"), 5);  // it alone keeps the farm live
  EXPECT_EQ(ResultTable(folder.path() / "reserve_prices.csv").columns(),
            (std::vector<std::string>{"time", "fast", "slow", "down", "north", "all"}));
  EXPECT_EQ(read_run_summary(folder.path()).fuels,
            (decltype(summary.fuels){{"Coal", {"base"}}, {"Gas", {"mid", "peak"}}}));
}

TEST_F(TamperedTown, Commitment) {
  EXPECT_THAT(breach_after(Table::generation, 2, "spare", 5), HasSubstr("unit spare: its output while off"));
  EXPECT_THAT(breach_after(Table::commitment, 2, "spare", 0.5), HasSubstr("neither 0 nor 1"));
  EXPECT_THAT(breach_after(Table::commitment, 22, "base", 1), HasSubstr("on while out of service"));
  EXPECT_THAT(breach_after(Table::commitment, 2, "base", 0), HasSubstr("unit base: it must run"));
  EXPECT_THAT(breach_after(Table::commitment, 7, "mid", 0),
              HasSubstr("stops after 3h on, within its minimum up"));
  EXPECT_THAT(breach_after(Table::commitment, 10, "mid", 1),
              HasSubstr("starts after 2h off, within its minimum down"));
  EXPECT_THAT(breach_after(Table::generation, 4, "mid", 61), HasSubstr("its start limit"));
  EXPECT_THAT(breach_after(Table::generation, 5, "mid", 19), HasSubstr("its capacity"));
  EXPECT_THAT(breach_after(Table::periods, 16, "start_cost", 300), HasSubstr("start_cost is written as 300"));
  EXPECT_THAT(breach_after(Table::periods, 8, "start_cost", 0), HasSubstr("works out as 20"));
  EXPECT_THAT(breach_after(Table::periods, 0, "start_cost", 7), HasSubstr("start_cost is written as 7"));
  EXPECT_THAT(breach_after(Table::periods, 0, "starts", 3), HasSubstr("starts is written as 3"));
  EXPECT_THAT(breach_after(Table::periods, 4, "starts", 0), HasSubstr("starts is written as 0"));
  EXPECT_THAT(breach_after(Table::periods, 4, "quick_starts", 1),
              HasSubstr("but 0 quick-start units started"));
}

// One cell cannot break these and leave the earlier rules whole, so the rule is made tighter instead.
TEST_F(TamperedTown, RulesThatTheRunWasNotHeldTo) {
  const auto breach_with = [this](double& rule, double value) {
    const double kept = std::exchange(rule, value);
    std::string found = breach();
    rule = kept;
    return found;
  };
  Network& network = study.network;
  EXPECT_THAT(breach_with(network.units[1].commitment.stop_limit, 25), HasSubstr("its stop limit"));
  EXPECT_THAT(breach_with(network.units[1].ramp, 0.2), HasSubstr("its ramp window"));
  EXPECT_THAT(breach_with(network.interfaces[0].maximum, 149), HasSubstr("interface export: its flow is"));
  EXPECT_THAT(breach_with(network.stores[0].cost, 2), HasSubstr("operating_cost"));
  EXPECT_THAT(breach_with(network.stores[0].standing_loss, 0), HasSubstr("its energy balance"));
  EXPECT_THAT(breach_with(network.reserves[0].offers[0].price, 0.5), HasSubstr("reserve_cost"));
}

TEST_F(TamperedTown, Stores) {
  EXPECT_THAT(breach_after(Table::storage, 2, "charge:battery", 11), HasSubstr("its charge is 11 MW"));
  EXPECT_THAT(breach_after(Table::storage, 2, "discharge:battery", 11), HasSubstr("its discharge is 11 MW"));
  EXPECT_THAT(breach_after(Table::storage, 9, "charge:battery", 1), HasSubstr("at once"));
  EXPECT_THAT(breach_after(Table::storage, 10, "discharge:battery", 1), HasSubstr("while it is out"));
  EXPECT_THAT(breach_after(Table::storage, 2, "energy:battery", 20.1), HasSubstr("its range"));
  EXPECT_THAT(breach_after(Table::storage, 2, "energy:battery", 1), HasSubstr("its range"));
  EXPECT_THAT(breach_after_adding(Table::storage, 9, "energy:battery", 0.01),
              HasSubstr("its energy balance"));
  const double energy = cell(Table::storage, 9, "energy:battery") + 1 / 0.95;
  EXPECT_THAT(breach_after({{Table::storage, 9, "discharge:battery", 4},
                            {Table::storage, 9, "energy:battery", energy}}),
              HasSubstr("bus farm: it is out of balance"));
}

TEST_F(TamperedTown, Reserves) {
  const auto holding = [this](int period, const char* what, double megawatts) {
    return breach_after(Table::reserves, period, std::string("held:") + what, megawatts);
  };
  EXPECT_THAT(holding(2, "fast:mid", 1), HasSubstr("while it is not running"));
  EXPECT_THAT(holding(10, "fast:battery", 1), HasSubstr("while it is not running"));
  EXPECT_THAT(holding(2, "fast:base", 12.5), HasSubstr("its offer"));
  EXPECT_THAT(holding(2, "fast:base", -1), HasSubstr("its offer"));
  EXPECT_THAT(holding(5, "slow:mid", 50), HasSubstr("unit mid: its upward reserve"));
  EXPECT_THAT(holding(2, "down:base", 90), HasSubstr("unit base: its downward reserve"));
  EXPECT_THAT(holding(2, "slow:base", 25), HasSubstr("is 33 MW, outside its ramp's reach of 0 to 30"));
  EXPECT_THAT(holding(9, "fast:battery", 6), HasSubstr("store battery: its upward reserve"));
  EXPECT_THAT(holding(9, "down:battery", 16), HasSubstr("store battery: its downward reserve"));
  EXPECT_THAT(holding(2, "all:base", 4), HasSubstr("another zone"));
  EXPECT_THAT(holding(2, "fast:base", 7), HasSubstr("reserve fast: what is held, with the shortage, is 7"));
  EXPECT_THAT(breach_after(Table::reserves, 2, "shortage:north", 1),
              HasSubstr("reserve north: what is held"));
  EXPECT_THAT(breach_after(Table::reserves, 2, "requirement:fast", 7),
              HasSubstr("its requirement is written"));
  EXPECT_THAT(breach_after(Table::reserve_prices, 2, "fast", 401), HasSubstr("its shortage price of 400"));
  EXPECT_THAT(breach_after(Table::reserve_prices, 2, "fast", -1), HasSubstr("its price of -1"));
  EXPECT_THAT(breach_after(Table::reserve_prices, 2, "fast", 0), HasSubstr("an offer that is taken"));
  EXPECT_THAT(
      breach_after({{Table::reserves, 2, "held:fast:base", 7}, {Table::reserves, 2, "shortage:fast", 1}}),
      HasSubstr("it is short, but its price"));
  for (const char* column : {"reserve_cost", "reserve_shortage", "reserve_penalty", "operating_cost"})
    EXPECT_THAT(breach_after_adding(Table::periods, 2, column, 0.1), HasSubstr(column));

  study.network.reserves[0].duration = study.network.reserves[2].duration = 100;
  for (const char* what : {"fast:battery", "down:battery"})
    EXPECT_THAT(holding(0, what, 0.5), HasSubstr("were its reserve called"));
  const std::string text = read_file_bytes(folder.path() / "reserves.csv");
  folder.write("reserves.csv", testing::replaced(text, "held:fast:mid", "held:fast:spare"));
  EXPECT_THAT(breach(), HasSubstr("held:fast:mid"));
}

TEST_F(TamperedTown, InterfacesAndTotals) {
  EXPECT_THAT(breach_after(Table::interfaces, 5, "export", 149),
              HasSubstr("interface export: its flow is written"));
  EXPECT_THAT(breach_after(Table::constraints, 0, "value", 149),
              HasSubstr("interface export: in constraints.csv"));
  for (const TotalField& field : kTotalFields) {
    const double honest = std::exchange(summary.totals.*field.value, summary.totals.*field.value + 0.01);
    EXPECT_THAT(breach(), HasSubstr(std::string("summary.json: ") + field.name));
    summary.totals.*field.value = honest;
  }
  summary.tables.chosen.reset(static_cast<int>(Table::storage));
  EXPECT_THAT(testing::refusal([this] { return breach(); }), HasSubstr("without storage.csv"));
}

/// Up to three outages of any kind of element, which start and end inside periods.
std::vector<PlannedOutage> random_outages(testing::Dice& dice, const Network& network, Duration start,
                                          Duration length) {
  std::vector<std::string> ids = {network.links[0].id};
  for (const Line& line : network.lines) ids.push_back(line.id);
  for (const Unit& unit : network.units) ids.push_back(unit.id);
  for (const Store& store : network.stores) ids.push_back(store.id);
  std::vector<PlannedOutage> outages;
  for (int k = dice.whole(0, 3); k > 0; --k) {
    const Duration from = start + length * dice.whole(0, 9) / 10;
    outages.push_back({ids[dice.whole(0, static_cast<int>(ids.size()) - 1)],
                       {{from}},
                       {{from + length * dice.whole(1, 5) / 10}}});
  }
  return outages;
}

void add_random_ac_data(testing::Dice& dice, Network& network) {
  for (Bus& bus : network.buses) {
    bus.reactive_demand = dice.real(-2, 15);
    bus.min_voltage = 0.9;
    bus.max_voltage = 1.1;
  }
  for (Line& line : network.lines) {
    line.resistance = line.reactance * dice.real(0, 0.3);
    line.charging = dice.real(0, 0.04);
  }
  const double most = dice.one_in(2) ? 40 : 2;
  for (Unit& unit : network.units) unit.reactive = {-dice.real(0, most), dice.real(0, most)};
  for (Store& store : network.stores) store.reactive = {-5, 5};
  network.links[0].to_reactive = {-3, 3};
}

void add_random_uncertainty(testing::Dice& dice, Study& study) {
  const Network& network = study.network;
  const auto may_fail = [&](const auto& elements) {
    for (const auto& element : elements) {
      if (dice.one_in(2))
        study.uncertainty.outages.push_back({element.id, dice.real(2, 20), dice.real(0.2, 3)});
    }
  };
  may_fail(network.units);
  may_fail(network.lines);
  may_fail(network.links);
  may_fail(network.stores);
  using Of = RandomFactor::Of;
  // The first unit has a series of its available power.
  for (const auto& [of, count] :
       {std::pair{Of::ratings, network.lines.size()}, {Of::load, network.buses.size()}, {Of::available, 1}}) {
    for (int k = 0; k < count; ++k)
      study.uncertainty.factors.push_back(
          {of, k, dice.real(0, 0.3), 0.5 * dice.whole(1, 3), dice.real(0, 1)});
  }
}

// $REDLINE_SEEDS asks for a longer hunt.
TEST(RandomOperations, EveryRunVerifies) {
  const char* asked = std::getenv("REDLINE_SEEDS");
  Totals seen;
  for (int seed = 0; seed < (asked != nullptr ? std::stoi(asked) : 42); ++seed) {
    SCOPED_TRACE(seed);
    testing::Dice dice(seed);
    Study study = testing::random_operated_study(dice, 40);
    const bool is_ac = seed / 36 % 2 == 1;
    if (is_ac) add_random_ac_data(dice, study.network);
    const testing::InputFolder folder;
    StudySettings settings = testing::committed_settings(folder.path(), 15min * (1 << dice.whole(0, 2)), 16);
    Options& options = settings.options;
    const Duration start = 21h + 15min * dice.whole(0, 3);
    options.start = Time(start);
    options.dispatch.model = static_cast<Model>(seed % 4);
    options.dispatch.engine = seed / 4 % 3 == 0 ? EngineKind::plain : EngineKind::fast;
    options.lookahead = dice.whole(0, 2);
    if (dice.one_in(6)) options.commit = Commit::none;
    if (is_ac) options.dispatch.power_flow = static_cast<PowerFlowModel>(1 + seed % 3);
    if (dice.one_in(5) && !is_ac) options.security = Security::all_lines;
    if (dice.one_in(5)) options.emergency_use = EmergencyUse::after_outage;
    settings.outages = random_outages(dice, study.network, start, 16 * options.step);
    if (seed % 5 < 2) add_random_uncertainty(dice, study);
    options.sample = seed;
    if (dice.one_in(3)) options.foresight = Foresight::perfect;
    RunSummary summary;
    EXPECT_NO_THROW(summary = run_study(testing::loaded(study), settings));
    if (summary.totals.periods == 0) continue;
    EXPECT_EQ(verify_run(folder.path(), summary, study).breach, std::nullopt);
    for (const TotalField& field : kTotalFields) seen.*field.value += summary.totals.*field.value;
  }
  for (const TotalField& field : kTotalFields) {
    if (field.part == Part::dispatch) continue;
    EXPECT_GT(seen.*field.value, 0) << "the seeds never bring about " << field.name;
  }
}

}  // namespace
}  // namespace redline::io
