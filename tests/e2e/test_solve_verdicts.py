"""No false verdict, on problems that tempt one. The right answers are worked out exactly."""

import csv
import itertools
import json
import random
import subprocess
from fractions import Fraction

import pytest
from program import PROGRAM


def solve(folder, cost, rows, *options, bounds=(), integers=(), hessian=()):
    """Rows are (coefficients, type, side), and bounds (type, column, value). Returns the summary and x."""
    lines = [
        "NAME t",
        "ROWS",
        " N cost",
        *(f" {kind} r{i}" for i, (_, kind, _) in enumerate(rows)),
        "COLUMNS",
    ]
    for j, value in enumerate(cost):
        lines.append(f" m 'MARKER' '{'INTORG' if j in integers else 'INTEND'}'")
        lines += [f" x{j} cost {value!r}", *(f" x{j} r{i} {row[0][j]!r}" for i, row in enumerate(rows))]
    lines += ["RHS", *(f" b r{i} {side!r}" for i, (_, _, side) in enumerate(rows))]
    lines += ["BOUNDS", *(f" {kind} b x{j} {value!r}" for kind, j, value in bounds)]
    lines += ["QUADOBJ", *(f" x{i} x{j} {value!r}" for i, j, value in hessian), "ENDATA"]
    (folder / "p.mps").write_text("\n".join(lines))
    command = [PROGRAM, "solve", folder / "p.mps", "--json", "--solution", folder / "s.csv", *options]
    done = subprocess.run(command, capture_output=True, text=True, timeout=120)
    with open(folder / "s.csv", newline="") as file:
        x = [float(row["value"]) for row in csv.DictReader(file) if row["kind"] == "column" and row["value"]]
    return json.loads(done.stdout) | {"x": x, "log": done.stderr}


def assert_optimum_or_no_claim(answer, optimum):
    assert answer["status"] not in ("infeasible", "unbounded")
    if answer["status"] == "optimal":
        assert answer["objective"] == pytest.approx(float(optimum), rel=1e-6)


@pytest.mark.parametrize("options", [(), ("--no-presolve",)])
@pytest.mark.parametrize("angle", [1e-6, 3e-8, 1e-8, 1e-9, 1e-10, 1e-11, 1e-12, 1e-13, 1e-14])
def test_nearly_parallel_rows_do_meet(tmp_path, angle, options):
    slope = 1 + angle
    far = 1 / (Fraction(slope) - 1)
    feasible = [([1, -1], "G", 1), ([1, -slope], "L", 0)]
    assert_optimum_or_no_claim(solve(tmp_path, [0, 1], feasible, *options), far)
    bounded = [([1, -1], "L", 1), ([1, -slope], "G", 0)]
    assert_optimum_or_no_claim(solve(tmp_path, [0, -1], bounded, *options), -far)
    unlimited = [("PL", 0, 0)]
    for cost, rows in (([0, 1], feasible), ([0, -1], bounded)):
        answer = solve(tmp_path, cost, rows, "--node-limit", "50", *options, bounds=unlimited, integers=[0])
        assert answer["status"] not in ("infeasible", "unbounded")


@pytest.mark.parametrize("seed", range(40))
def test_scaled_chains_of_nearly_parallel_rows(tmp_path, seed):
    """x0 - x1 >= 1, x1 >= x2 and so on, and round to x0 <= slope * last. Or all turned, to bound the last."""
    dice = random.Random(seed)
    size, slope, sign = dice.randint(2, 7), 1 + 10 ** dice.uniform(-13, -7), dice.choice([1, -1])
    units = [2.0 ** dice.randint(-12, 12) for _ in range(size)]
    rows = []
    for i in range(size):
        row, scale = [0.0] * size, sign * 2.0 ** dice.randint(-12, 12)
        following = (i + 1) % size
        row[i], row[following] = scale * units[i] * (1 if following else slope), -scale * units[following]
        rows.append((row, "G", scale * (i == 0)))
    cost = [0] * (size - 1) + [sign * units[-1]]
    assert_optimum_or_no_claim(solve(tmp_path, cost, rows), sign / (Fraction(slope) - 1))


@pytest.mark.parametrize("angle", [1e-8, 1e-10, 1e-12])
def test_a_slight_curvature_bounds_the_objective(tmp_path, angle):
    answer = solve(tmp_path, [0, -1], [], hessian=[(0, 0, 1), (0, 1, -1), (1, 1, 1 + angle)])
    assert_optimum_or_no_claim(answer, -1 / (2 * (Fraction(1 + angle) - 1)))


def test_parallel_rows_in_decimals_are_still_proved(tmp_path):
    free = [("FR", j, 0) for j in range(3)]
    rows = [([0.1, 0.2, 0.7], "G", 1), ([0.3, -0.1, 0.1], "G", 1), ([0.4, 0.1, 0.8], "L", 1)]
    assert solve(tmp_path, [0, 0, 0], rows, bounds=free)["status"] == "infeasible"
    rows[2] = (rows[2][0], "E", 2)
    assert solve(tmp_path, [1, 0, 0], rows, bounds=free)["status"] == "unbounded"


@pytest.mark.parametrize("options", [(), ("--no-presolve",)])
@pytest.mark.parametrize("through_a_total", [False, True])
@pytest.mark.parametrize("power", [6, 9, 12, 13])
def test_a_budget_is_not_overspent_by_one(tmp_path, power, through_a_total, options):
    budget = 10**power
    prices = [6 * budget // 10, 4 * budget // 10 + 1]
    rows = [([*prices, 0], "L", budget)]
    if through_a_total:
        rows = [([*prices, -1], "E", 0), ([0, 0, 1], "L", budget)]
    answer = solve(tmp_path, [-6, -5, 0], rows, *options, integers=[0, 1])
    assert (answer["status"], answer["x"][:2]) == ("optimal", [1, 0])


@pytest.mark.parametrize("seed", range(30))
def test_knapsacks_that_a_good_choice_misses_by_one(tmp_path, seed):
    dice = random.Random(seed)
    size = dice.randint(3, 7)
    prices = [dice.randint(1, 10 ** (8 + seed % 4)) for _ in range(size)]
    gains = [dice.randint(1, 20) for _ in range(size)]
    budget = sum(dice.sample(prices, dice.randint(2, size))) - 1

    def total(values, choice):
        return sum(value * taken for value, taken in zip(values, choice, strict=True))

    best = max(total(gains, c) for c in itertools.product((0, 1), repeat=size) if total(prices, c) <= budget)
    answer = solve(tmp_path, [-gain for gain in gains], [(prices, "L", budget)], integers=range(size))
    assert (answer["status"], answer["objective"]) == ("optimal", -best)
    assert total(prices, answer["x"]) <= budget


@pytest.mark.parametrize("upper", [1e6, 1e30])
@pytest.mark.parametrize(
    "rows",
    [
        [([2, -2], "E", 1)],
        [([6, -9], "E", 1000000001)],
        [([0.3, -0.6], "E", 0.1)],
        [([2, -2], "G", 0.5), ([2, -2], "L", 1.5)],
    ],
)
def test_a_row_that_no_multiple_meets(tmp_path, rows, upper):
    bounds = [("UP", 0, upper), ("UP", 1, upper)]
    answer = solve(tmp_path, [1, 1], rows, "--node-limit", "10", bounds=bounds, integers=[0, 1])
    assert answer["status"] == "infeasible"


@pytest.mark.parametrize(("slack", "status"), [(0.5, "infeasible"), (0.999, "infeasible"), (1, "optimal")])
@pytest.mark.parametrize("sign", [1, -1])
def test_a_continuous_column_must_bridge_the_way_to_a_multiple(tmp_path, sign, slack, status):
    bounds = [("PL", 0, 0), ("PL", 1, 0), ("UP", 2, slack)]
    rows = [([2, -2, sign], "E", 1)]
    answer = solve(tmp_path, [1, 1, 0], rows, "--node-limit", "10", bounds=bounds, integers=[0, 1])
    assert answer["status"] == status


def test_a_multiple_in_decimals_is_kept(tmp_path):
    bounds = [("UP", 0, 100), ("UP", 1, 100)]
    answer = solve(tmp_path, [1, 1], [([0.1, -0.2], "E", 0.3)], bounds=bounds, integers=[0, 1])
    assert (answer["status"], answer["x"]) == ("optimal", [3, 0])


@pytest.mark.parametrize(
    ("coupling", "warns"), [(0.9, False), (1, False), (1.000001, True), (1 + 1e-10, True)]
)
def test_a_hessian_that_is_only_nearly_convex_gets_a_warning(tmp_path, coupling, warns):
    bounds = [("UP", 0, 1), ("UP", 1, 1)]
    answer = solve(tmp_path, [-1, -1], [], bounds=bounds, hessian=[(0, 0, 1), (0, 1, coupling), (1, 1, 1)])
    assert answer["log"].count("not quite positive semidefinite") == warns
