import os
import shutil
import subprocess
import sys

import pytest
from hypothesis import settings

from toothpair.pipeline.teeth.fe import FeAnalysis

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")

COMMAND = [sys.executable, "-P", "-m", "toothpair.pipeline.cli"]


@pytest.fixture(scope="session", autouse=True)
def one_mesh():
    """The second mesh changes no figure and takes a third of the time, so tests ask for it by `error_bands`."""
    second = FeAnalysis.second
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(FeAnalysis, "second", lambda _: None)
        yield second


@pytest.fixture
def error_bands(one_mesh, monkeypatch):
    monkeypatch.setattr(FeAnalysis, "second", one_mesh)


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
