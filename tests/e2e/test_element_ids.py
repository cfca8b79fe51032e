"""Elements that are named on the command line."""

from program import DAY, redline


def test_an_unknown_outage_suggests_the_nearest_id():
    assert "did you mean 'L7'?" in redline("run", *DAY, "--outage", "l7@14:00", status=2).stderr
