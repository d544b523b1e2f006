import gc

import pytest
from hypothesis import HealthCheck, settings

from lrp_core import load, solve
from lrp_core.cli import main

settings.register_profile(
    "quick",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=100,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("quick")
gc.set_threshold(20_000)  # as in the dashboard


def pytest_collection_finish():
    gc.freeze()  # or each full collection of garbage would scan the libraries and the tests again


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    """No test sees the user's scenarios or settings, or could reach the public geocoder."""
    for name in ("LRP_SHARED", "LRP_QUOTA_MB", "LRP_TIME_CAP", "LRP_WORKERS", "LRP_CORES"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("LRP_HOME", str(tmp_path / "home"))
    monkeypatch.setattr("lrp_core.io.geocoding.online.PUBLIC_SERVER", "unset://localhost")
    monkeypatch.delenv("LRP_GEOCODER", raising=False)
    return tmp_path / "home"


@pytest.fixture(scope="session")
def solved49():
    return solve(load("daskin49"))


@pytest.fixture
def lrp(capsys):
    """Runs the command; returns its exit code, stdout and stderr."""

    def run(*arguments):
        code = main([str(argument) for argument in arguments])
        return code, *capsys.readouterr()

    return run


@pytest.fixture
def write(tmp_path):
    def make(name, content, encoding="utf-8"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode(encoding))
        return path

    return make
