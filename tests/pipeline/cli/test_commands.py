"""The command line."""

import json
import os
import subprocess
import sys

import pytest

from toothpair.pipeline import load_case

NAME = "=Spojka č. \"1\" </script><script>alert('x')</script> [bold] $a$"


def test_exit_codes_and_names_in_the_terminal(cli):
    done = cli("run", "coupling-480", "--no-fem", "--set", f"name={NAME}", "--set", 'load.torque="960 kN m"')
    assert done.returncode == 0 and NAME in done.stdout and "486.9" in done.stdout and "FAIL" in done.stdout
    assert cli("run", "spindle-internal", "--no-fem", "--strict").returncode == 0
    assert cli("run", "fzg-c", "--no-fem", "--strict").returncode == 0  # unchecked
    assert cli("run", "coupling-480", "--no-fem", "--strict").returncode == 1
    assert cli("run", "nothing").returncode == cli("run", "fzg-c", "--set", "torque").returncode == 2
    assert cli("size", "--torque", "480 kNm", "--bore", "360", "--outside-diameter", "300").returncode == 3


def test_formulas_load_no_heavy_library(tmp_path):
    script = (
        "import sys; from toothpair.pipeline.cli import execute; execute(['run', 'coupling-480', '--no-fem']); "
        "print(*sys.modules)"
    )
    loaded = subprocess.run(
        [sys.executable, "-c", script], cwd=tmp_path, capture_output=True, text=True, check=True
    ).stdout.split()
    assert not {"cadquery", "gmsh", "scipy", "pint", "matplotlib", "pyvista", "pandas"} & set(loaded)


@pytest.mark.parametrize("kind", ["coupling", "gear_pair", "drive"])
def test_new_cases_run_and_are_never_overwritten(cli, kind):
    assert cli("new", kind).returncode == 0 and cli("new", kind).returncode == 2
    verdict = "UNCHECKED" if kind == "coupling" else "PASS"  # no formula rates a coupling's roots
    assert verdict in cli("run", f"{kind}.toml", "--no-fem").stdout


def test_examples_and_schema(cli, tmp_path):
    assert "spindle-internal" in cli("examples").stdout
    cli("examples", "fzg-c")
    assert load_case(tmp_path / "fzg-c.toml") == load_case("fzg-c")
    assert "hub" in json.loads(cli("schema", "coupling", "-").stdout)["properties"]


def test_missing_system_library_names_its_package(cli, tmp_path):
    (tmp_path / "gmsh.py").write_text("raise OSError('libGLU.so.1: cannot open shared object file')")
    done = cli("run", "fzg-c", env=os.environ | {"PYTHONPATH": str(tmp_path)})
    assert done.returncode == 2 and "libglu1-mesa" in done.stderr
