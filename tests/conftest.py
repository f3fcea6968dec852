import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "brote",
    derandomize=True,
    deadline=None,
    max_examples=40,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("brote")


def _unavailable(reason):
    """Skip on a developer's machine, but fail in CI, which must run everything."""
    if os.environ.get("BROTE_REQUIRE_ALL_TESTS"):
        pytest.fail(reason)
    pytest.skip(reason)


@pytest.fixture(scope="session")
def unavailable():
    return _unavailable


@pytest.fixture(scope="session")
def public_data():
    """The folder of publishers' files, which the repository may not hold."""
    folder = os.environ.get("BROTE_DATA")
    if not folder or not Path(folder).is_dir():
        _unavailable("BROTE_DATA does not name a folder of publishers' files")
    return Path(folder).absolute()


@pytest.fixture(autouse=True)
def brote_home(tmp_path, monkeypatch):
    monkeypatch.setenv("BROTE_HOME", str(tmp_path / "home"))
    return tmp_path / "home"
