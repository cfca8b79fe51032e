"""--units, --storage and --reserves, from tables and from MATPOWER cases. Each cost is worked out by hand."""

import pytest
from peers.program import data_folder
from program import DAY, EXAMPLE, ROOT, redline, rows, summary
from small_case import COST, strict_hour, write_case

STORE = "store,bus,charge_limit,discharge_limit,max_energy,initial_energy"
RESERVE = "reserve,direction,requirement,holders,price,limit"
ZONES = "mpc.reserves.zones = [1 1 0]; mpc.reserves.req = 30; mpc.reserves.cost = [1; 3];"
CELL = "mpc.storage = [2 0 0 20 80 30 30 0.9 0.5 100 0 0 0 0 0 0 1];"


@pytest.fixture
def flags_for(tmp_path):
    def write(tables):
        for option, text in tables.items():
            (tmp_path / f"{option}.csv").write_text(text + "\n")
        return [word for option in tables for word in (f"--{option}", tmp_path / f"{option}.csv")]

    return write


@pytest.mark.parametrize(
    ("tables", "cost"),
    [
        ({"units": "unit,pmin,pmax,linear_cost\nG1,,,"}, COST),
        ({"units": "unit,pmax\nG1,30"}, 300 + 70 * 40),
        ({"units": ",ID,P Min,notes\n0,g2,80,forced"}, 200 + 80 * 40),
        ({"units": "unit,in_service\nG3,yes"}, 500),
        ({"units": "unit,no_load_cost,quadratic_cost\nG2,7,0.1"}, COST + 7 + 250),
        ({"units": "unit;mw_1;cost_1;mw_2;cost_2;mw_3;cost_3\nG2;0;0;20,5;410;120,5;3410"}, 910 + 29.5 * 30),
        ({"units": "unit,renewable,pmax\nG1,1,60"}, COST + 10 * 300),
        ({"storage": f"{STORE},discharge_efficiency,cost\nB,2,30,30,80,20,0.5,4"}, COST - 10 * 36),
        ({"storage": f"{STORE}\nB,2,0,30,80,0", "series": "time,inflow:B\n2030-01-01 00:00,12"}, COST - 480),
        ({"storage": f"{STORE}\nB,2,0,30,80,80", "series": "time,status:B\n2030-01-01 00:00,0"}, COST),
        ({"reserves": f"{RESERVE}\nR,up,30,G1,1,10\nR,,,G2,3,"}, COST + 10 + 60),
        ({"reserves": f"{RESERVE}\nR,up,,all,2,", "series": "time,reserve:R\n2030-01-01 00:00,5"}, COST + 10),
        ({"reserves": f"{RESERVE}\nR,down,70,fuel:Oil,,", "units": "unit,fuel\nG2,Oil"}, 300 + 70 * 40),
        ({"reserves": f"{RESERVE},service\nA,up,30,G1 G2,2,,s\nB,up,20,G2,2,,s"}, COST + 60),
        (
            {"reserves": f"{RESERVE},response\nR,up,30,G1,1,,5m\nR,,,G2,3,,", "units": "unit,ramp\nG1,4"},
            COST + 50,
        ),
    ],
)
def test_tables_change_the_cost(tmp_path, flags_for, tables, cost):
    value = ["--storage-value", 0] if "storage" in tables else []
    assert strict_hour(write_case(tmp_path), *flags_for(tables), *value)[0] == pytest.approx(cost, abs=0.01)
    redline("verify", tmp_path / "out")
    read = {entry["path"].rsplit("/")[-1] for entry in summary(tmp_path / "out")["inputs"]}
    assert read == {"case.m"} | {f"{option}.csv" for option in tables}


@pytest.mark.parametrize(
    ("option", "text", "said"),
    [
        ("units", "unit,min_upp\nG1,1", ":1: column 'min_upp': unknown column; did you mean 'min_up'?"),
        ("units", "unit,pmin,p_min\nG1,1,1", ":1: column 'p_min': duplicate"),
        ("units", "unit,pmin\nG11,1", ":2: the case has no unit 'G11'; did you mean 'G1'?"),
        ("units", "unit,pmin\nG1,1\nG1,2", ":3: duplicate of line 2"),
        ("units", "unit,pmin\nG1,400", ":2: unit G1 would have a pmin of 400 above"),
        ("units", "unit,must_run\nG3,1", ":2: column 'must_run': unit G3 must run, but is out of service"),
        ("units", "unit,must_run\nG1,maybe", ":2: column 'must_run': 'maybe' is not known"),
        ("units", "unit,min_up\nG1,-1", ":2: column 'min_up': the value is negative"),
        ("units", "unit,ramp\nG1,0", ":2: column 'ramp': a ramp must be above 0"),
        (
            "units",
            "unit,start_cost,start_after_2,start_cost_2\nG1,9,4,8",
            ":2: column 'start_cost_2': a colder",
        ),
        ("units", "unit,start_cost,start_cost_2\nG1,9,10", ":2: column 'start_after_2': it is missing"),
        ("units", "unit,mw_1,cost_1,mw_3,cost_3\nG1,0,0,5,5", ":2: column 'mw_3': number these cells from 1"),
        ("units", "unit,mw_1,cost_1,linear_cost\nG1,0,0,5", ":2: the cost has both points and terms"),
        ("storage", f"{STORE}\nB,2,1,1,8,9", ":2: store B: it starts outside its energy range"),
        (
            "storage",
            f"{STORE}\nB,2.0,1,1,8,8\nTotal,2,1,1,8,8",
            ":3: column 'store': this is a row of totals",
        ),
        ("storage", f"{STORE}\nB,7,1,1,8,8", ":2: column 'bus': the case has no bus '7'"),
        ("storage", f"{STORE}\nB,2,1,,8,8", ":2: column 'discharge_limit': the cell is empty"),
        ("storage", f"{STORE}\nG1,2,1,1,8,8", ":2: the case has a unit, line or link 'G1'"),
        ("storage", f"{STORE}\nB,2,1,1,8,8\nB,1,1,1,8,8", ":3: duplicate of line 2"),
        ("storage", f"{STORE},charge_efficiency\nB,2,1,1,8,8,90", ":2: column 'charge_efficiency': an effic"),
        ("reserves", f"{RESERVE}\nR,up,5,G3,,", ":2: no unit or store in service is eligible for R"),
        (
            "reserves",
            f"{RESERVE}\nR,up,5,G1 G22,,",
            ":2: column 'holders': the case has no unit or store 'G22'",
        ),
        ("reserves", f"{RESERVE}\nR,,5,G1,,", ":2: column 'direction': the cell is empty"),
        ("reserves", f"{RESERVE}\nR,up,5,G1,,\nR,up,6,G2,,", ":3: reserve R is not as on line 2"),
        ("reserves", f"{RESERVE}\nR,up,5,G1,,\nR,,,all,,", ":3: an earlier row lists G1"),
        ("reserves", f"{RESERVE},response\nR,up,5,G1,,,10", ":2: column 'response'"),
        ("reserves", f"{RESERVE},service\nA,up,5,G1,1,,s\nB,up,5,G1,2,,s", ":3: G1 must offer one price"),
        (
            "reserves",
            f"{RESERVE},service\nA,up,5,G1,,,s\nB,down,5,G1,,,s",
            ":3: column 'service': its direction",
        ),
        ("series", "time,reserve:R\n2030-01-01 00:00,5", ":1: column 'reserve:R': the run has no reserve"),
    ],
)
def test_a_bad_table_is_refused_with_its_line(tmp_path, flags_for, option, text, said):
    refusal = redline("run", write_case(tmp_path), *flags_for({option: text}), status=2).stderr
    assert f"{option}.csv{said}" in refusal


def test_a_table_may_not_start_a_unit_whose_data_is_bad(tmp_path, flags_for):
    case = write_case(tmp_path, "mpc.gen(3, GEN_BUS) = 9;")
    refusal = redline("run", case, *flags_for({"units": "unit,in_service\nG3,1"}), status=2).stderr
    assert "gen row 3" in refusal and "units.csv:2" in refusal


@pytest.mark.parametrize(
    ("statements", "option", "cost"),
    [
        (ZONES, "--reserves", COST + 30),
        (ZONES + "mpc.reserves.qty = [10 50 0];", "--reserves", COST + 10 + 60),
        (ZONES + "mpc.gen(1, RAMP_10) = 25;", "--reserves", COST + 25 + 15),
        ("mpc.if.map = [4 -1]; mpc.if.lims = [4 -20 0];", "--interfaces", 200 + 80 * 40),
        (CELL, "--storage", COST - 10 * 40),
        ("mpc.storage = [2 20 80 30 30 0.9 0.5 4 0 0 0 0 0 1];", "--storage", COST - 4 * 40),
    ],
)
def test_a_case_s_own_data_is_read_on_request(tmp_path, statements, option, cost):
    case = write_case(tmp_path, statements)
    without, warnings = strict_hour(case)
    assert without == COST and warnings.count(f"without {option} case") == 1
    assert strict_hour(case, option, "case") == (pytest.approx(cost, abs=0.01), "")
    redline("verify", tmp_path / "out")


@pytest.mark.parametrize(
    ("statements", "said"),
    [
        (
            ZONES + "mpc.reserves.zones = [0 0 1]; mpc.reserves.cost = 1;",
            ":23: mpc.reserves.zones: no unit in",
        ),
        (ZONES + "mpc.reserves.cost = [1];", ":23: mpc.reserves.cost: it has 1 values"),
        (ZONES + "mpc.reserves.qty = limits();", ": mpc.reserves.qty is not a table of numbers"),
        ("mpc.reserves.req = 1;", ": mpc.reserves.zones is missing"),
        ("mpc.if.map = [1 3]; mpc.if.lims = [1 0 9];", ":23: if.map row 1: there is no branch 3"),
        ("mpc.if.map = [1 1]; mpc.if.lims = [2 0 9];", ":23: if.lims row 1: interface 2 has no branch"),
        (CELL + "mpc.storage(1, 4) = 99;", ":23: store ST1: it starts outside its energy range"),
        ("mpc.gencost(1, STARTUP) = NaN;", ":18: gencost row 1: STARTUP is nan"),
    ],
)
def test_a_case_s_bad_data_matters_only_on_request(tmp_path, statements, said):
    case = write_case(tmp_path, statements)
    assert strict_hour(case)[0] == COST
    flags = ["--reserves", "case", "--storage", "case", "--interfaces", "case", "--commit", "day-ahead"]
    assert f"case.m{said}" in redline("run", case, *flags, status=2).stderr


def test_matpower_s_published_reserves_and_interface_flows(tmp_path):
    case = data_folder() / "matpower" / "t_case30_userfcns.m"
    if not case.exists():
        pytest.skip("set REDLINE_DATA to a folder that holds matpower")
    redline("run", case, "--model", "strict", "--reserves", "case", "--interfaces", "case", "--out", tmp_path)
    held, prices, flows = (
        rows(tmp_path / f"{name}.csv")[0] for name in ("reserves", "reserve_prices", "interfaces")
    )
    units = [f"G{k}" for k in range(1, 7)]
    earned = [sum(float(prices[z]) for z in ("R1", "R2") if f"held:{z}:{unit}" in held) for unit in units]
    assert [float(held[f"held:R1:{unit}"]) for unit in units] == pytest.approx(
        [25, 15, 0, 0, 16.9, 3.1], abs=0.01
    )
    assert earned == pytest.approx([2, 2, 2, 2, 5.5, 5.5], abs=1e-4)
    assert [float(flows["I1"]), float(flows["I2"])] == pytest.approx([-15, 20], abs=1e-4)


def test_a_table_of_interfaces_gives_matpower_s_flows_and_true_shadow_prices(tmp_path):
    case = data_folder() / "matpower" / "t_case30_userfcns.m"
    if not case.exists():
        pytest.skip("set REDLINE_DATA to a folder that holds matpower")

    def run_with(most):
        members = {"west": "-L12 -L14 -L15 -L36", "east": "L15 L25 L26 -L32"}
        lines = [f"{name},{line},," for name, signed in members.items() for line in signed.split()]
        table = tmp_path / "interfaces.csv"
        table.write_text("\n".join(["interface,line,min,max", *lines, "west,,-15,25", f"east,,-10,{most}"]))
        out = tmp_path / f"out-{most}"
        redline("run", case, "--model", "strict", "--reserves", "case", "--interfaces", table, "--out", out)
        redline("verify", out)
        return out

    out = run_with(20)
    flows = rows(out / "interfaces.csv")[0]
    assert [float(flows["west"]), float(flows["east"])] == pytest.approx([-15, 20], abs=1e-4)
    price = next(
        float(row["shadow_price"]) for row in rows(out / "constraints.csv") if row["interface"] == "east"
    )
    fall = summary(out)["total_cost"] - summary(run_with(20.01))["total_cost"]
    assert price > 0.1 and 4 * fall / 0.01 == pytest.approx(price, rel=0.01)


@pytest.mark.parametrize(
    ("table", "said"),
    [
        ("interface,line,weight,max\nout,L1,2,40", None),
        ("interface,line,min\nout,-L1,-20", None),
        ("interface,line,max\nout,L7,20", ":2: column 'line': the case has no line 'L7'"),
        ("interface,line,max\nout,L1,20\nout,L1,", ":3: column 'line': out has this line already"),
        ("interface,line,max\nout,L1,20\nout,,30", ":3: column 'max': an earlier row of out has 20"),
        ("interface,line,weight,max\nout,-L1,-1,20", ":2: column 'weight': the line has a minus sign"),
        ("interface,line\nout,L1", ":2: interface out has no limit"),
        ("interface,max\nout,5", ":2: interface out has no line"),
        ("interface,line,min,max\nout,L1,9,5", ":2: interface out has no flow within its limits"),
    ],
)
def test_a_table_of_interfaces_is_kept_to_or_refused_with_its_place(tmp_path, table, said):
    case, path = write_case(tmp_path, ""), tmp_path / "interfaces.csv"
    path.write_text(table)
    if said is None:
        assert strict_hour(case, "--interfaces", path) == (pytest.approx(200 + 80 * 40, abs=0.01), "")
    else:
        assert f"interfaces.csv{said}" in redline("run", case, "--interfaces", path, status=2).stderr


def test_the_example_runs_quietly_with_all_its_tables(tmp_path, flags_for):
    tables = [
        word for name in ("units", "storage", "reserves") for word in (f"--{name}", EXAMPLE / f"{name}.csv")
    ]
    assert redline("run", *DAY, *tables, "--commit", "day-ahead", "--out", tmp_path).stderr == ""
    redline("verify", tmp_path)
    assert summary(tmp_path)["discharged_mwh"] > 0 and summary(tmp_path)["starts"] > 0


def test_the_new_options_may_be_swept(tmp_path):
    write_case(tmp_path, ZONES + "mpc.if.map = [1 1]; mpc.if.lims = [1 0 20];")
    (tmp_path / "study.toml").write_text(
        'case = "case.m"\nstep = "1h"\nmodel = "strict"\n[sweep]\n'
        'commit = ["none", "day-ahead"]\nreserves = ["none", "case"]\ninterfaces = ["none", "case"]\n'
    )
    redline("sweep", tmp_path / "study.toml", "--out", tmp_path / "out")
    costs = [float(row["total_cost"]) for row in rows(tmp_path / "out" / "sweep.csv")]
    assert costs == pytest.approx([2500, 3400, 2530, 3430] * 2, abs=0.01)


def test_the_year_s_study_file_starts(tmp_path):
    if not (data_folder() / "rts-gmlc").exists():
        pytest.skip("set REDLINE_DATA to a folder that holds rts-gmlc")
    study = ROOT / "data" / "studies" / "rts-year.toml"
    flags = ("--periods", 2, "--commit-gap", 0.2, "--out", tmp_path)
    warnings = redline("run", data_folder() / "rts-gmlc", "--config", study, *flags).stderr
    assert "ithout --" not in warnings and "no effect" not in warnings
    assert "commitment, reserves, storage" in redline("verify", tmp_path).stdout
