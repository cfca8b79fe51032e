import os

import pytest
from program import ROOT

PACKAGES = ROOT / "build" / "python"
if not list(PACKAGES.glob("redline/_core*.so")):
    pytest.skip("the Python module is not built; scripts/test builds it", allow_module_level=True)


@pytest.fixture(scope="session", autouse=True)
def package_for_child_processes():
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PYTHONPATH", str(PACKAGES), prepend=os.pathsep)
        yield
