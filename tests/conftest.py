import os
import shutil
import subprocess
import sys

import pytest
from hypothesis import settings

from toothpair.pipeline.teeth import relief
from toothpair.pipeline.teeth.fe import FeAnalysis

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")

COMMAND = [sys.executable, "-P", "-m", "toothpair.pipeline.cli"]


SECOND_MESH, RELIEF_TRIALS = FeAnalysis.second, relief.MOST_TRIALS


@pytest.fixture(scope="session", autouse=True)
def one_solve():
    """The second mesh and the search for a relief change no other figure, and take half the time.

    A test has them by `error_bands` and `least_reliefs`. Commands and workers always do.
    """
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(FeAnalysis, "second", lambda _: None)
        patch.setattr(relief, "MOST_TRIALS", 0)
        yield


@pytest.fixture
def error_bands(monkeypatch):
    monkeypatch.setattr(FeAnalysis, "second", SECOND_MESH)


@pytest.fixture
def least_reliefs(monkeypatch):
    monkeypatch.setattr(relief, "MOST_TRIALS", RELIEF_TRIALS)


@pytest.fixture
def cli(tmp_path):
    """Runs the real command in the test's folder."""

    def call(*arguments, **options):
        done = subprocess.run(
            [*COMMAND, *map(str, arguments)], cwd=tmp_path, capture_output=True, text=True, timeout=300, **options
        )
        assert "Traceback" not in done.stderr, done.stderr
        return done

    call.command = COMMAND
    return call


@pytest.fixture
def program():
    """The path of an outside program. CI must have it; elsewhere the test is skipped."""

    def find(name):
        path = shutil.which(name)
        if path is None:
            (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{name} is not installed")
        return path

    return find
