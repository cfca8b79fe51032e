#include "redline/io/mps.hpp"

#include <fmt/core.h>

#include "support/input_files.hpp"
#include "support/public_data.hpp"
#include "support/random_problems.hpp"

namespace redline::testing {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;

const std::string kSmallMps = R"(NAME small
ROWS
 N cost
 L limit
COLUMNS
 x cost 1 limit 2
 y cost -1 limit 3
RHS
 rhs limit 4
ENDATA
)";

Problem small_mps_with(const std::string& sections, std::vector<std::string>* warnings = nullptr) {
  return io::parse_mps(replaced(kSmallMps, "ENDATA", sections + "\nENDATA"), "f.mps", warnings);
}

TEST(Mps, ReadsTheFixedFormWithBlanksInNamesAndUnnamedSets) {
  const Problem problem = io::parse_mps(R"(* a comment
NAME          TWO WORDS
ROWS
 N  THE COST
 G  ROW 1
 N  SPARE
COLUMNS
    COL 1     THE COST           1.5   ROW 1            +2.D1
    COL 1     SPARE               7.
RHS
              ROW 1               3.   THE COST           -8.
BOUNDS
 UP           COL 1               9.
ENDATA)",
                                        "f.mps");
  EXPECT_EQ(problem.name, "TWO WORDS");
  EXPECT_THAT(problem.row_names, ElementsAre("ROW 1", "SPARE"));
  EXPECT_THAT(problem.column_names, ElementsAre("COL 1"));
  EXPECT_THAT(problem.cost, ElementsAre(1.5));
  EXPECT_EQ(problem.offset, 8);
  EXPECT_THAT(problem.matrix.value, ElementsAre(20, 7));
  EXPECT_THAT(problem.row_lower, ElementsAre(3, -kInfinity));
  EXPECT_THAT(problem.row_upper, ElementsAre(kInfinity, kInfinity));
  EXPECT_THAT(problem.upper, ElementsAre(9));
}

TEST(Mps, AppliesRangesToEveryRowType) {
  const struct {
    char type;
    double range, lower, upper;
  } cases[] = {{'L', 3, 1, 4},
               {'L', -3, 1, 4},
               {'G', 3, 4, 7},
               {'G', -3, 4, 7},
               {'E', 3, 4, 7},
               {'E', -3, 1, 4},
               {'E', 0, 4, 4},
               {'L', 0, 4, 4},
               {'E', 1e30, 4, kInfinity},
               {'N', 3, -kInfinity, kInfinity}};
  for (const auto& [type, range, lower, upper] : cases) {
    const std::string text = replaced(kSmallMps, " L ", fmt::format(" {} ", type));
    const Problem problem =
        io::parse_mps(replaced(text, "ENDATA", fmt::format("RANGES\n r limit {}\nENDATA", range)), "f");
    EXPECT_EQ(problem.row_lower[0], lower) << type << range;
    EXPECT_EQ(problem.row_upper[0], upper) << type << range;
  }
}

TEST(Mps, ReadsEveryBoundType) {
  const struct {
    const char* records;
    double lower, upper;
    bool integer;
  } cases[] = {{"UP b x 5", 0, 5},
               {"UP x 5", 0, 5},
               {"LO b x -2", -2, kInfinity},
               {"FX b x 3", 3, 3},
               {"FR b x", -kInfinity, kInfinity},
               {"FR x", -kInfinity, kInfinity},
               {"MI b x\n UP b x -1", -kInfinity, -1},
               {"UP b x -1\n LO b x -4", -4, -1},
               {"UP b x 5\n PL b x", 0, kInfinity},
               {"LO b x -1e30\n UP b x Infinity", -kInfinity, kInfinity},
               {"BV b x", 0, 1, true},
               {"BV x 1", 0, 1, true},
               {"LI b x 2\n UI b x 6", 2, 6, true}};
  for (const auto& [records, lower, upper, integer] : cases) {
    SCOPED_TRACE(records);
    std::vector<std::string> warnings;
    const Problem problem = small_mps_with(fmt::format("BOUNDS\n {}", records), &warnings);
    EXPECT_EQ(problem.lower[0], lower);
    EXPECT_EQ(problem.upper[0], upper);
    EXPECT_EQ(problem.integers.size(), integer ? 1 : 0);
    EXPECT_THAT(warnings, IsEmpty());
  }
}

TEST(Mps, WarnsOfWhatItHadToAssume) {
  std::vector<std::string> warnings;
  const Problem negative = small_mps_with(" other limit 9\nBOUNDS\n UP b y -1", &warnings);
  EXPECT_EQ(negative.lower[1], -kInfinity);
  EXPECT_EQ(negative.row_upper[0], 4);
  const Problem marked =
      io::parse_mps(replaced(kSmallMps, " y cost", " m 'MARKER' 'INTORG'\n y cost"), "f", &warnings);
  EXPECT_THAT(marked.integers, ElementsAre(1));
  EXPECT_EQ(marked.upper[1], 1);
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("first RHS set"), HasSubstr("negative upper bound"),
                                    HasSubstr("0 or 1")));
}

TEST(Mps, ReadsTheSenseInItsSpellings) {
  for (const char* sense :
       {"OBJSENSE\n MAX", "OBJSENSE MAX", "OBJSENSE\nMAXIMIZE", "objsense\n\tmaximise", "OBJSENS\n Max"}) {
    EXPECT_TRUE(io::parse_mps(replaced(kSmallMps, "ROWS", fmt::format("{}\nROWS", sense)), "f").maximise)
        << sense;
  }
  EXPECT_FALSE(small_mps_with("OBJSENSE\n MINIMIZE").maximise);
  const std::string named = replaced(replaced(kSmallMps, " L ", " N "), "ROWS", "OBJNAME\n limit\nROWS");
  EXPECT_THAT(io::parse_mps(named, "f").cost, ElementsAre(2, 3));
}

TEST(Mps, ReadsEitherTriangleOrTheWholeHessian) {
  for (const char* section :
       {"QUADOBJ\n x x 4\n x y 1\n y y 6", "QUADOBJ\n x x 4\n y x 1\n y y 6",
        "QMATRIX\n x x 4\n x y 1\n y x 1\n y y 6", "QSECTION cost\n x x 4 y 1\n y y 6"}) {
    const SparseMatrix hessian = small_mps_with(section).hessian;
    EXPECT_THAT(hessian.index, ElementsAre(0, 1, 1)) << section;
    EXPECT_THAT(hessian.value, ElementsAre(4, 1, 6)) << section;
  }
}

TEST(Mps, RefusesWithThePlaceAndTheCause) {
  const struct {
    const char *from, *to, *message;
  } cases[] = {{"ENDATA", "", "f:10: the file ends before ENDATA"},
               {"limit 2", "limit nan", "f:6: 'nan' is not a number"},
               {"limit 2", "limit 2,5", "f:6: '2,5' is not a number"},
               {"limit 2", "limit inf", "f:6: a coefficient cannot be infinite"},
               {"limit 2", "limits 2", "f:6: the row 'limits' is not in ROWS"},
               {"limit 2", "cost 2", "f:6: the column 'x' has two values in 'cost'"},
               {"limit 2", "limit", "f:6: expected a column"},
               {"RHS\n", " x limit 1\nRHS\n", "'x' and 'limit' is given twice"},
               {" L limit", " X limit", "f:4: a row's type"},
               {" L limit", " L cost", "f:4: the row 'cost' is declared twice"},
               {"ENDATA", "BOUNDS\n UP b z 1\nENDATA", "f:11: the column 'z' is not in COLUMNS"},
               {"ENDATA", "BOUNDS\n SC b x 1\nENDATA", "f:11: the bound type 'SC' is not supported"},
               {"ENDATA", "SOS\nENDATA", "f:10: the section SOS is not supported"},
               {"ENDATA", "QUADOBJ\n x y 1\n y x 1\nENDATA", "QUADOBJ takes one triangle"},
               {"NAME small", "<html>", "f:1: expected a section"}};
  for (const auto& fault : cases) {
    EXPECT_THAT(refusal([&] { io::parse_mps(replaced(kSmallMps, fault.from, fault.to), "f"); }),
                HasSubstr(fault.message));
  }
}

TEST(Mps, ReadsBackWhatItWrites) {
  InputFolder folder;
  for (int seed = 0; seed < 40; ++seed) {
    Dice dice(seed);
    Problem problem = planted_problem(dice, 8, 9, seed % 2 == 1).problem;
    problem.maximise = dice.one_in(2);
    problem.integers = {0, 1, 4, 8};
    problem.column_names = {"a b", "a_b", "", "*", "BOUND"};
    io::write_mps(folder.path() / "p.mps", problem);
    std::vector<std::string> warnings;
    const Problem read = io::read_mps(folder.path() / "p.mps", &warnings);
    const auto data = [](const Problem& p) {
      return std::tie(p.cost, p.offset, p.matrix.start, p.matrix.index, p.matrix.value, p.hessian.index,
                      p.hessian.value, p.row_lower, p.row_upper, p.lower, p.upper, p.integers, p.maximise);
    };
    EXPECT_EQ(data(read), data(problem));
    EXPECT_EQ(read.column_names[0], "a_b");
    EXPECT_THAT(warnings, IsEmpty());
  }
}

// The optima are those published with Netlib and by Maros and Meszaros.
TEST(PublicSets, QuickProblemsReachTheirPublishedOptima) {
  SKIP_WITHOUT_PUBLIC_DATA("netlib");
  SKIP_WITHOUT_PUBLIC_DATA("maros-meszaros");
  const std::pair<std::string, double> optima[] = {
      {"afiro", -464.75314286},   {"boeing1", -335.21356751}, {"degen2", -1435.178},
      {"e226", -11.638929066},    {"fit1p", 9146.3780924},    {"forplan", -664.21896127},
      {"greenbea", -72555248.13}, {"grow7", -47787811.815},   {"pilot4", -2581.1392589},
      {"scfxm3", 54901.25455},    {"CVXQP1_M", 1.0875116e6},  {"DPKLO1", 3.7009622e-1},
      {"DUALC8", 1.8309359e4},    {"HS118", 6.6482045e2},     {"KSIP", 5.7579794e-1},
      {"LISWET7", 4.9884089e2},   {"QCAPRI", 6.6793293e7},    {"QETAMACR", 8.6760370e4},
      {"QFORPLAN", 7.4566315e9},  {"VALUES", -1.3966211}};
  for (const auto& [name, optimum] : optima) {
    const bool linear = std::islower(name[0]) != 0;
    const Solution solution = solve(io::read_mps(
        public_data() / (linear ? "netlib/" + name + ".mps.gz" : "maros-meszaros/" + name + ".QPS.gz")));
    EXPECT_EQ(to_string(solution.status), "optimal") << name;
    EXPECT_NEAR(solution.objective, optimum, 1e-6 * std::max(1.0, std::abs(optimum))) << name;
  }
}

TEST(PublicSets, InfeasibleProblemsComeWithRays) {
  SKIP_WITHOUT_PUBLIC_DATA("infeasible");
  for (const std::string name :
       {"bgdbg1", "bgprtr", "box1", "forest6", "klein2", "mondou2", "pilot4i", "qual"}) {
    SCOPED_TRACE(name);
    const Problem problem = io::read_mps(public_data() / "infeasible" / (name + ".mps.gz"));
    for (const bool presolve : {true, false})
      expect_infeasible(problem, solve(problem, {.presolve = presolve}));
  }
}

}  // namespace
}  // namespace redline::testing
