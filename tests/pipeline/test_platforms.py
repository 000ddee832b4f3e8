"""What Windows and macOS do otherwise, as far as it can be tried on Linux."""

import errno
import json
import os
import sys
from pathlib import Path

import pytest

from toothpair.pipeline import load_case
from toothpair.pipeline.cli import process
from toothpair.pipeline.studies.store import product_version
from toothpair.pipeline.studies.worker import Worker

NAME = "Převod σ 齿轮"
OLD_LOCALE = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0", "PYTHONIOENCODING": "cp1252"}


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_no_thread_of_a_worker_waits_on_standard_input():
    worker = Worker(threads=1)
    job = {"version": product_version(), "case": load_case("fzg-c").model_dump(exclude_none=True), "fem": False}
    try:
        assert worker.solve(json.dumps(job), timeout=120).result
        assert Path(f"/proc/{worker._process.pid}/fd/0").readlink() == Path(os.devnull)
    finally:
        worker.stop()


def test_files_are_utf_8_whatever_the_locale(cli, tmp_path):
    options = {"env": os.environ | OLD_LOCALE, "encoding": "utf-8", "errors": "replace"}
    starter = cli("new", "gear_pair", "-", **options).stdout
    assert "µm" in starter
    (tmp_path / "a b.toml").write_text(starter.replace("My gear pair", NAME), encoding="utf-8")
    for command, file in (
        (["run", "--no-fem"], "report.html"),
        (["sweep", "--no-fem", "--vary", "torque=100,200"], "sweep.html"),
    ):
        assert cli(*command, "a b.toml", "--out", "c d", **options).returncode == 0
        assert NAME in (tmp_path / "c d" / file).read_text(encoding="utf-8")


def test_a_closed_pipe_is_known_by_its_windows_error_too(monkeypatch):
    closed, bad_name = OSError(errno.EINVAL, "Invalid argument"), OSError(errno.EINVAL, "Invalid argument", "a?b")
    monkeypatch.setattr(sys, "platform", "win32")
    assert process._is_closed_pipe(closed) and not process._is_closed_pipe(bad_name)
    monkeypatch.setattr(sys, "platform", "linux")
    assert process._is_closed_pipe(BrokenPipeError()) and not process._is_closed_pipe(closed)
