"""A two-bus case for tests to add statements to."""

from program import redline, summary

# 50 MW come over the line at 10 $/MWh and 50 MW from bus 2 at 40 $/MWh.
COST = 2500
TEXT = """function mpc = grid
mpc.version = '2';
mpc.baseMVA = 100;
mpc.bus = [
  1 3 0   0 0 0 1 1 0 230 1 1.1 0.9;
  2 1 100 0 0 0 1 1 0 230 1 1.1 0.9;
];
mpc.gen = [
  1 0 0 0 0 1 100 1 300 0 0 0 0 0 0 0 0 0 0 0 0;
  2 0 0 0 0 1 100 1 200 0 0 0 0 0 0 0 0 0 0 0 0;
  2 0 0 0 0 1 100 0 200 0 0 0 0 0 0 0 0 0 0 0 0;
];
mpc.branch = [
  1 2 0 0.1 0 50 60 70 0 0 1 -360 360;
  1 2 0 0.1 0 50 60 70 0 0 0 -360 360;
];
mpc.gencost = [
  2 0 0 2 10 0 0 0;
  2 0 0 2 40 0 0 0;
  2 0 0 2 5  0 0 0;
];
define_constants;
"""


def write_case(folder, statements="", text=TEXT):
    (folder / "case.m").write_text(f"{text}{statements}\n")
    return folder / "case.m"


def strict_hour(case, *flags):
    """The cost, and what was said on standard error."""
    out = case.parent / "out"
    done = redline("run", case, "--model", "strict", "--step", "1h", "--out", out, "--force", *flags)
    return round(summary(out)["total_cost"], 3), done.stderr
