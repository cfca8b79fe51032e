"""MPS files as other programs write them, and names in the solution file."""

import json

import pytest
from program import redline, rows

LINEAR = """NAME t
ROWS
 N cost
 L cap
COLUMNS
 x cost 3 cap 1
 y cap 1
RHS
 b cap 3
"""


def solve(folder, text, *options, status=0):
    (folder / "p.mps").write_text(text)
    done = redline("solve", folder / "p.mps", "--json", *options, status=status)
    return json.loads(done.stdout)["objective"] if status == 0 else None, done.stderr


@pytest.mark.parametrize(
    ("text", "objective", "warning"),
    [
        ("*SENSE:Maximize\n" + LINEAR, 9, "maximised"),
        ("* sense: MAX\r\n" + LINEAR, 9, "maximised"),
        ("*SENSE:Minimize\n" + LINEAR, 0, None),
        ("* Sense: of no interest\n" + LINEAR, 0, None),
        ("*SENSE:Maximize\nOBJSENSE\n MAX\n" + LINEAR, 9, None),
        ("*SENSE:Maximize\nOBJSENSE\n MIN\n" + LINEAR, 0, "contradicts"),
        (LINEAR + "QUADOBJ\n w w 1\n", 0, "'w'"),
        (LINEAR + "BOUNDS\n LO b w 2\nQUADOBJ\n w w 1\n", 2, "in the Hessian but not in COLUMNS"),
        (LINEAR + "BOUNDS\n UP b w 2\n", 0, "'w' is not in COLUMNS"),
        (LINEAR + "BOUNDS\n LO b x 2\n LO b x 1\n", 3, "the last is used"),
        (LINEAR + "RANGES\n r cost 2\n", 0, "no effect"),
        (LINEAR + "BOUNDS\n FX b x 1\n FX b y 1\nQMATRIX\n x x 4 y 1\n y y 4 x 3\n", 9, "the mean"),
        (LINEAR.replace(" L cap", "LAZYCONS\n E cap").replace("y cap 1", "y cost 1 cap 1"), 3, None),
        (LINEAR + "ENDATA\nIMPORTANCES\nx 2\n", 0, "after ENDATA, from line 11"),
        (LINEAR + "ENDATA\n* a comment\n\x1a\n", 0, None),
    ],
)
def test_what_is_assumed_is_said_once(tmp_path, text, objective, warning):
    found, log = solve(tmp_path, text + "ENDATA\n")
    assert found == pytest.approx(objective, abs=1e-6)
    assert len(log.splitlines()) == (warning is not None)
    assert (warning or "") in log


@pytest.mark.parametrize(
    ("rest", "message"),
    [
        ("QMATRIX\n x x 4\n x y 2\n y y 4\n", "QMATRIX takes both triangles"),
        ("QMATRIX\n x x 4\n y x 2\n y y 4\n", "'y' and 'x' has no mirror image"),
        ("ENDATA\nNAME t\nQSECTION\n x x 2\n", "p.mps:12: the section QSECTION comes after ENDATA"),
        ("ENDATA\nBOUNDS\n UP b x 2\n", "BOUNDS comes after ENDATA"),
        ("OBJSENSE\n MAX\n MIN\n", "both MAX and MIN"),
    ],
)
def test_what_would_be_misread_is_refused(tmp_path, rest, message):
    assert message in solve(tmp_path, LINEAR + rest + "ENDATA\n", status=2)[1]


def test_a_file_that_highs_writes(tmp_path):
    highspy = pytest.importorskip("highspy")
    model = highspy.HighsModel()
    lp, hessian = model.lp_, model.hessian_
    lp.num_col_, lp.offset_, lp.sense_ = 3, 1, highspy.ObjSense.kMaximize
    lp.col_cost_, lp.col_lower_, lp.col_upper_ = [4, 0, 0], [0, 1, -1], [9, 9, 9]
    lp.a_matrix_.start_ = [0, 0, 0, 0]
    hessian.dim_, hessian.start_, hessian.index_, hessian.value_ = 3, [0, 1, 2, 2], [0, 1], [-4, -1]
    highs = highspy.Highs()
    highs.passModel(model)
    highs.writeModel(str(tmp_path / "highs.mps"))
    assert solve(tmp_path, (tmp_path / "highs.mps").read_text())[0] == pytest.approx(2.5)


def test_names_are_not_written_as_formulas(tmp_path):
    text = LINEAR.replace(" x ", " =1+1 ").replace("cap", "@a,b") + "ENDATA\n"
    solve(tmp_path, text, "--solution", tmp_path / "s.csv")
    assert [row["name"] for row in rows(tmp_path / "s.csv")[2:]] == ["'=1+1", "y", "'@a,b"]
