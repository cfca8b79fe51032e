#include <cmath>
#include <numbers>

#include "formats/matpower/case.hpp"
#include "formats/matpower/script.hpp"
#include "support/input_files.hpp"

namespace redline::io::matpower {
namespace {

using ::testing::Contains;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;
using testing::refusal;
using testing::Refused;
using testing::replaced;

/// Statements that are added to it begin on line 22.
constexpr const char* kThreeBuses = R"(function mpc = three
mpc.version = '2';
mpc.baseMVA = 100;
mpc.bus = [
  30 3 0  0 0 0 1 1.02 0 230 1 1.1 0.9;
  7  1 90 0 2 0 1 1    0 230 1 1.1 0.9;
  12 2 -5 0 0 0 2 1    0 230 1 1.1 0.9;
];
mpc.gen = [
  30 0 0 0 0 1 100 1 200 10 0 0 0 0 0 0 0 25 90 0 0;
  12 0 0 0 0 1 100 0 80  0  0 0 0 0 0 0 0 0  0  0 0;
];
mpc.branch = [
  30 7  0.01 0.1  0 100 120 130 0   0 1 -360 360;
  7  12 0.01 -0.2 0 0   0   0   0.5 9 0 0    30;
];
mpc.gencost = [
  2 0 0 3 0.01 20 5 0 0 0;
  1 0 0 3 0 4 40 404 80 1204;
];
define_constants;
)";

struct ReadCase {
  std::vector<std::string> notes;
  Network network;

  explicit ReadCase(const std::string& text) : network(to_network(parse_case({"c.m", text}, notes), notes)) {}
};

ReadCase case_with(const std::string& statements) { return ReadCase(kThreeBuses + statements); }

std::vector<double> value_of(const std::string& statements) {
  return std::get<Matrix>(evaluate_script({"s.m", statements}, {}).variables.at("x")).values;
}

TEST(Matpower, ReadsEveryColumnThatMatters) {
  const auto [notes, network] = case_with("");
  EXPECT_THAT(notes, IsEmpty());
  const Bus& bus = network.buses[1];
  EXPECT_EQ(std::tie(bus.id, bus.demand, bus.shunt, bus.area), std::tuple("7", 90, 2, "1"));
  EXPECT_TRUE(network.buses[0].reference);
  EXPECT_EQ(network.buses[0].voltage, 1.02);

  const Line &plain = network.lines[0], &shifter = network.lines[1];
  EXPECT_EQ(plain.ratings, (Ratings{100, 120, 130}));
  EXPECT_EQ(std::tie(plain.reactance, plain.min_angle, plain.max_angle),
            std::tuple(0.1, -kInfinity, kInfinity));
  EXPECT_EQ(std::tie(shifter.id, shifter.from, shifter.to, shifter.reactance), std::tuple("L2", 1, 2, -0.1));
  EXPECT_EQ(std::tie(shifter.ratings, shifter.in_service, shifter.min_angle),
            std::tuple(Ratings{}, false, 0));
  EXPECT_DOUBLE_EQ(shifter.shift, std::numbers::pi / 20);
  EXPECT_DOUBLE_EQ(shifter.max_angle, std::numbers::pi / 6);

  const Unit &on = network.units[0], &off = network.units[1];
  EXPECT_EQ(std::tie(on.minimum, on.maximum, on.ramp), std::tuple(10, 200, 2.5));
  EXPECT_DOUBLE_EQ(on.cost(100), 2105);
  EXPECT_EQ(std::tie(off.id, off.bus, off.ramp, off.in_service), std::tuple("G2", 2, kInfinity, false));
  EXPECT_THAT((std::vector{off.cost(-1), off.cost(20), off.cost(90)}), ElementsAre(-6, 204, 1404));
}

TEST(Matpower, SpacesMeanWhatTheyDoInMatlab) {
  EXPECT_THAT(value_of("x = [1 -2, 3 - 4 5-6 +7 (8) 9 *2];"), ElementsAre(1, -2, -1, -1, 7, 8, 18));
  EXPECT_THAT(value_of("x = [1, 2,... three\n-3; % four\n\n.5 1.e1 -Inf,];"),
              ElementsAre(1, 2, -3, 0.5, 10, -kInfinity));
  EXPECT_THAT(value_of("a = 3; x = [a (2) a(1) 1...\n 2./4];"), ElementsAre(3, 2, 3, 1, 0.5));
  EXPECT_THAT(value_of("x = 1; %{\nx = 2;\n %{\nx = 3;\n%{\n%}\nx = 4;\n%}\n"), ElementsAre(2));
}

TEST(Matpower, EvaluatesExpressions) {
  EXPECT_THAT(value_of("x = [-2^2, 2^-1^2, 2^3^2, 1+2*3, 8/4/2, 50/sqrt(4), 1|1&&0, ~0+1];"),
              ElementsAre(-4, 0.25, 64, 7, 1, 25, 0, 2));
  EXPECT_THAT(value_of("m = [1 2 3; 4 5 6]; x = [m(end, 3:-2:1), m(:, 2)', m(m(:, 1) > 1, end-1)];"),
              ElementsAre(6, 4, 2, 5, 5));
  EXPECT_THAT(value_of("v = [7 8 9]; x = [v(end), v(end, 2), v(find(v ~= 8)), v(1, end)];"),
              ElementsAre(9, 8, 7, 9, 9));
  EXPECT_THAT(value_of("x = [1 2; 3 4]; x(:, [2 1]) = x .* x; x = [x; 0 0];"),
              ElementsAre(4, 1, 16, 9, 0, 0));
}

TEST(Matpower, TakesOnlyTheBranchThatHolds) {
  const std::string script = R"(
    if k == 1, x = 1;
    elseif k == 2
      if 0, for j = 1:3, y(end) = strange('end'); end; else x = 2; end
    else
      x = 3; return
    end
    x = x * 10;)";
  EXPECT_THAT(value_of("k = 1;" + script), ElementsAre(10));
  EXPECT_THAT(value_of("k = 2;" + script), ElementsAre(20));
  EXPECT_THAT(value_of("k = 5;" + script), ElementsAre(3));
}

TEST(Matpower, ConvertsUnitsAfterTheTables) {
  const Network network = case_with(R"(
    [~, ~, ~, ~, ~, ~, KW, ...
        KVAR] = idx_bus;
    ohms = (mpc.bus(1, BASE_KV) * 1e3)^2 / (mpc.baseMVA * 1e6);
    mpc.branch(:, [BR_R BR_X]) = mpc.branch(:, [BR_R BR_X]) / ohms;
    mpc.bus(:, [KW, KVAR]) = mpc.bus(:, [KW, KVAR]) / 1e3;)")
                              .network;
  EXPECT_DOUBLE_EQ(network.lines[0].reactance, 0.1 / 529);
  EXPECT_DOUBLE_EQ(network.buses[1].demand, 0.09);
}

TEST(Matpower, PassesOverWhatCannotTouchTheData) {
  const Network network = case_with(R"(
    mpc.made = datestr(now); mpc.extra = {1, 'a;b]'; 2, "c"}; disp('100% [ok');
    mpc.bus_name = {'O''Hare  '; '50% Hill' % two
                    "Zed"};
    mpc.bus_coordinates = [7 48.5 -2];
    end
    function helper, mpc.bus = [];)")
                              .network;
  EXPECT_EQ(network.buses[0].name, "O'Hare");
  EXPECT_EQ(network.buses[1].name, "50% Hill");
  EXPECT_EQ(network.buses[1].place.value_or(Coordinates{}).longitude, -2);
  EXPECT_FALSE(network.buses[0].place);
}

TEST(Matpower, RefusesWhatMayTouchTheData) {
  for (const Refused& bad : std::vector<Refused>{
           {"mpc = scale_load(2, mpc);", "c.m:22: 'scale_load' is neither"},
           {"my_changes", "c.m:22: 'my_changes' may change the data"},
           {"for k = 1:2\n mpc.gen(k, PMAX) = 0;\nend", "c.m:22: 'for k = 1:2' may change"},
           {"f = rand;\nmpc.bus(2, PD) = f;", "c.m:23: 'f' comes from line 22"},
           {"f = 1; f = rand; if f, end", "'f' comes from line 22"},
           {"s = evalc('mpc.baseMVA = 1');", "may change"},
           {"[mpc, n] = deal(1, 2);", "may change"},
           {"mpc.('bus') = [];", "may change"},
           {"mpc.bus(2, PD) += 1;", "may change"},
           {"mpc.branch(2, :) = [];", "differ in size"},
           {"mpc.gen(3, PMAX) = 1;", "subscript 3 is not one of 1 to 2"},
           {"mpc.bus(5) = 1;", "two subscripts"},
           {"mpc.bus(:, PD) = mpc.bus(:, PD) * mpc.bus(:, VM);", "'.*'"},
           {"mpc.baseMVA = 100i;", "not a number"},
           {"if 1\nmpc.baseMVA = 1;", "c.m:22: this 'if' has no 'end'"},
           {"end\nmpc.baseMVA = 1;", "closes nothing"},
           {"%{\n", "c.m:22: this block comment never ends"},
           {"mpc.A = sparse(1, 2);", "constraints of its own"},
           {"mpc.dcbus = [1 2];", "meshed DC grid"},
           {"mpc.version = '3';", "versions 1 and 2"},
           {"mpc.bus = [1:1e9];", "more numbers than the limit"},
           {"mpc.baseMVA = " + std::string(100, '(') + "1" + std::string(100, ')'), "nested deeper"}}) {
    EXPECT_THAT(refusal([&] { case_with(bad.input); }), HasSubstr(bad.message)) << bad.input;
  }
}

TEST(Matpower, NamesTheRowOfBadData) {
  for (const Refused& bad : std::vector<Refused>{
           {"mpc.bus(3, BUS_I) = 7;", "c.m:7: bus row 3: bus 7 is already in row 2"},
           {"mpc.bus(2, PD) = NaN;", "c.m:6: bus row 2: PD is NaN"},
           {"mpc.branch(2, T_BUS) = 99;", "c.m:15: branch row 2: T_BUS is 99"},
           {"mpc.branch(1, RATE_B) = -1;", "RATE_B is negative"},
           {"mpc.gen(1, PMIN) = 201;", "c.m:10: gen row 1: unit G1 has PMIN 201 above"},
           {"mpc.gen = mpc.gen(:, 1:9);", "column 10 (PMIN) is missing"},
           {"mpc.gencost = [];", "has no costs"},
           {"mpc.gencost = mpc.gencost(1, :);", "1 cost rows for 2 units"},
           {"mpc.gencost(1, NCOST) = 4;", "c.m:18: gencost row 1: the cost of unit G1 is cubic"},
           {"mpc.gencost(2, NCOST) = 4;", "NCOST is 4"},
           {"mpc.gencost(1, COST) = -0.01;", "unit G1 is not convex"},
           {"mpc.gencost(2, end) = 790;", "c.m:19: gencost row 2: the cost of unit G2 is not convex"},
           {"mpc.gencost(2, end-1) = 40;", "do not rise"},
           {"mpc.baseMVA = 0;", "c.m: the MVA base"},
           {"mpc.bus = [1 2\n3];", "c.m:23: this row has 1 numbers"}}) {
    EXPECT_THAT(refusal([&] { case_with(bad.input); }), HasSubstr(bad.message)) << bad.input;
  }
}

TEST(Matpower, AFileCutShortIsNeverRead) {
  const std::string whole = kThreeBuses;
  for (std::size_t length = 0; length <= whole.rfind(']'); ++length)
    EXPECT_THAT(refusal([&] { ReadCase(whole.substr(0, length)); }), HasSubstr("c.m")) << length;
}

TEST(Matpower, RepairsACostThatRoundingDented) {
  const auto [notes, network] = case_with("mpc.gencost(2, 5:10) = [0 0 33.33 333.34 100 1000];");
  EXPECT_THAT(network.units[1].cost.kinks, IsEmpty());
  EXPECT_DOUBLE_EQ(network.units[1].cost(50), 500);
  EXPECT_THAT(notes, ElementsAre(HasSubstr("repaired: G2")));
}

TEST(Matpower, SettlesMissingAndDisorderedRatings) {
  const std::tuple<const char*, Ratings, const char*> cases[] = {
      {"100 0 0", {100, 100, 100}, "not given"},        {"100 0 130", {100, 100, 130}, "not given"},
      {"100 120 0", {100, 120, 120}, "not given"},      {"0 120 130", {}, "unlimited"},
      {"100 140 130", {100, 130, 130}, "out of order"}, {"100 90 80", {100, 100, 100}, "out of order"}};
  for (const auto& [given, expected, note] : cases) {
    const auto [notes, network] = ReadCase(replaced(kThreeBuses, "100 120 130", given));
    EXPECT_EQ(network.lines[0].ratings, expected) << given;
    EXPECT_THAT(notes, ElementsAre(::testing::AllOf(HasSubstr(note), HasSubstr("L1"))));
  }
}

TEST(Matpower, AnIsolatedBusTakesItsElementsOut) {
  const auto [notes, network] = case_with("mpc.bus(1, [BUS_TYPE PD GS]) = [NONE 8 1];");
  EXPECT_EQ(network.buses[0].demand + network.buses[0].shunt, 0);
  EXPECT_FALSE(network.lines[0].in_service);
  EXPECT_FALSE(network.units[0].in_service);
  EXPECT_THAT(notes, Contains(HasSubstr("Isolated")));
}

TEST(Matpower, ReadsUnusualUnitsAndLinks) {
  const Network network = case_with(R"(
    mpc.gen(:, [PMIN PMAX RAMP_AGC RAMP_10 RAMP_30]) = [-Inf Inf 4 1 1; -50 0 0 0 60];
    mpc.gencost = [2 0 0 4 0 0 7 1; 2 0 0 2 30 0 0 0; 2 0 0 4 1 1 1 1; 2 0 0 3 -1 0 0 0];
    mpc.branch(1, BR_X) = 0;
    mpc.dcline = [12 30 1 0 0 0 0 1 1 -20 60 0 0 0 0 1.5 0.02];)")
                              .network;
  const Unit &unbounded = network.units[0], &load = network.units[1];
  EXPECT_EQ(std::tie(unbounded.minimum, unbounded.maximum, unbounded.ramp),
            std::tuple(-kInfinity, kInfinity, 4));
  EXPECT_EQ(std::tuple(unbounded.cost(2), load.cost(-50), load.ramp), std::tuple(15, -1500, 2));
  EXPECT_EQ(network.lines[0].reactance, 0);
  const Link& link = network.links.at(0);
  EXPECT_EQ(
      std::tie(link.id, link.from, link.to, link.minimum, link.maximum, link.fixed_loss, link.loss_factor),
      std::tuple("DC1", 2, 0, -20, 60, 1.5, 0.02));
}

TEST(Matpower, ReadsOtherNamesAndVersionOne) {
  EXPECT_EQ(ReadCase(replaced(kThreeBuses, "mpc", "grid")).network.buses.size(), 3);
  EXPECT_EQ(ReadCase(replaced(kThreeBuses, "function mpc = three", "mpc = struct();")).network.buses.size(),
            3);
  const std::string old =
      replaced(replaced(kThreeBuses, "mpc.", ""), "mpc", "[baseMVA, bus, gen, branch, areas, gencost]");
  EXPECT_EQ(ReadCase(old).network.lines[1].max_angle, kInfinity);  // that column held a flow
}

}  // namespace
}  // namespace redline::io::matpower
