"""Elements that are named on the command line."""

from program import DAY, redline, rows, summary

EVENING = (*DAY, "--start", rows(DAY[2])[0]["time"][:10] + "T19:00", "--periods", 2)


def test_an_unknown_outage_suggests_the_nearest_id():
    assert "did you mean 'L7'?" in redline("run", *DAY, "--outage", "l7@14:00", status=2).stderr


def test_security_takes_ids_as_it_takes_a_file(tmp_path):
    (tmp_path / "list").write_text("L42\nL7\n")
    for out, value in ("ids", "L42, L7"), ("file", "list"), ("none", "none"):
        redline("run", *EVENING, "--security", value, "--out", out, cwd=tmp_path)
        redline("verify", tmp_path / out)
    cost = {out: summary(tmp_path / out)["total_cost"] for out in ("ids", "file", "none")}
    assert cost["ids"] == cost["file"] > cost["none"]
    again = "run", *EVENING, "--out", tmp_path / "ids", "--resume", "--security"
    redline(*again, "L42,L7")
    assert "L42,L7" in redline(*again, "L42", status=2).stderr


def test_security_tells_an_unknown_id_from_a_missing_file():
    def refusal(value):
        return redline("run", *DAY, "--security", value, status=2).stderr

    assert "no line 'LL42'; did you mean 'L42'?" in refusal("L7,LL42")
    assert "an id is missing" in refusal("L7,")
    assert "no line" not in refusal("gone.csv") + refusal("gone.con") + refusal("lists/gone")
    assert "store '1-2-3-1/2'" in refusal("L7,1-2-3-1/2")  # a winding, and no folder


def test_a_sweep_goes_over_lists_of_ids(tmp_path):
    study = f'case = "{DAY[0]}"\nseries = "{DAY[2]}"\n[sweep]\nsecurity = ["none", "L42,L7"]\n'
    (tmp_path / "study.toml").write_text(study)
    redline("sweep", tmp_path / "study.toml", *EVENING[3:], "--keep-tables", "--out", tmp_path / "out")
    redline("verify", tmp_path / "out")
    plain, secure = rows(tmp_path / "out" / "sweep.csv")
    assert secure["security"] == "L42,L7"
    assert float(secure["total_cost"]) > float(plain["total_cost"])
