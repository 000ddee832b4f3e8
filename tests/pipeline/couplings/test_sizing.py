"""Sizing a coupling from its duty."""

import tomllib

import pytest

from toothpair.pipeline import load_case, size


@pytest.mark.thorough
def test_sizing_writes_cases_that_meet_the_duty(tmp_path):
    sizing = size("2 kN m", 40, 0.3, tmp_path, verify=1)
    best = sizing.results[0]
    assert sizing.feasible and best.verdict == "pass" and best.ring and best.geometry.jamming_angle > 0.3
    written = load_case(tmp_path / "candidate-1.toml")
    assert written == load_case(best.case, {"load.misalignment_steps": None}) and written.load.torque == 2000
    assert tomllib.loads((tmp_path / "candidate-1.toml").read_text())["hub"]["bore"] == 40
    assert (tmp_path / "sizing.csv").exists() and "candidate-1.toml" in sizing._repr_html_()


@pytest.mark.parametrize(
    ("changes", "limit"),
    [
        ({"outside_diameter": 400}, "outside diameter"),
        ({"outside_diameter": 900, "treatment": "through_hardened"}, "flank pressure"),
        ({"outside_diameter": 700, "yield_strength": 200}, "root stress at overload"),
    ],
)
def test_sizing_names_the_limit_that_binds(changes, limit):
    sizing = size("480 kN m", 360, 1.45, **changes)
    assert not sizing.feasible and sizing.binding_limit == limit and limit in sizing.summary
