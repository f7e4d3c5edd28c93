import shutil

import pytest
from hypothesis import HealthCheck, settings

from evenmatch.runtime.kernels import forcing, start_afresh

settings.register_profile(
    "quick",
    max_examples=60,
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
settings.register_profile("deep", settings.get_profile("quick"), max_examples=3000)
settings.load_profile("quick")


@pytest.fixture(autouse=True)
def _no_test_decides_how_the_next_runs():
    start_afresh()


@pytest.fixture(params=["plain", "compiled"])
def engine(request):
    """Runs a test once with plain kernels and once with compiled ones."""
    with forcing(compiled=request.param == "compiled"):
        yield


@pytest.fixture
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def beside_examples(request, tmp_path, in_a_folder):
    """Runs a test in a folder of its own that has the examples."""
    shutil.copytree(request.config.rootpath / "examples", tmp_path / "examples")


@pytest.fixture(autouse=True)
def _docstrings_run_beside_examples(request):
    if isinstance(request.node, pytest.DoctestItem):
        request.getfixturevalue("beside_examples")
