"""Sizing a coupling from its duty."""

import tomllib

import pytest

from toothpair.pipeline import InputError, load_case, size
from toothpair.pipeline.couplings.analysis import CouplingAnalysis


@pytest.mark.thorough
def test_sizing_writes_cases_that_meet_the_duty(tmp_path):
    sizing = size("2 kN m", 40, 0.3, tmp_path, verify=1)
    best = sizing.results[0]
    assert sizing.feasible and best.verdict == "pass" and best.ring and best.geometry.jamming_angle > 0.3
    written = load_case(tmp_path / "candidate-1.toml")
    assert written == load_case(best.case, {"load.misalignment_steps": None}) and written.load.torque == 2000
    assert tomllib.loads((tmp_path / "candidate-1.toml").read_text())["hub"]["bore"] == 40
    assert (
        best.case.hub.tip_relief and best.service.wear.pressure and sizing.rows[0]["limited by"] == sizing.binding_limit
    )
    assert (tmp_path / "sizing.csv").exists() and "candidate-1.toml" in sizing._repr_html_()


@pytest.mark.parametrize(
    ("changes", "limit"),
    [
        ({"outside_diameter": 400}, "outside diameter"),
        ({"outside_diameter": 700, "treatment": "through_hardened"}, "flank pressure"),
        ({"outside_diameter": 850, "torque_ratio": -1}, "root fatigue"),
        ({"speed": 500}, "sliding speed"),
        ({"outside_diameter": 700, "yield_strength": 200}, "root stress at overload"),
    ],
)
def test_sizing_names_the_limit_that_binds(changes, limit):
    sizing = size("480 kN m", 360, 1.45, verify=0, **changes)
    assert not sizing.feasible and sizing.binding_limit == limit and limit in sizing.summary


def test_each_form_and_treatment_gets_a_candidate():
    rows = size("2 kN m", 40, 0.2, form="any", treatment="through hardened, case_hardened", verify=0).rows
    assert len({(row["form"], row["treatment"]) for row in rows}) == len(rows) == 8
    assert all(row["limited by"] and row["verdict"] == "unchecked by formula" for row in rows)
    smallest = {(row["form"], row["treatment"]): row["outside [mm]"] for row in rows}
    assert smallest["hobbed", "case hardened"] <= smallest["hobbed", "through hardened"]


@pytest.mark.thorough
def test_a_reversing_torque_needs_a_larger_coupling():
    steady, reversing = (size("20 kN m", 40, 0.5, verify=0, torque_ratio=ratio).rows[0] for ratio in (1, -1))
    assert reversing["outside [mm]"] > steady["outside [mm]"]


@pytest.mark.thorough
def test_a_candidate_that_fails_ranks_last_however_small(monkeypatch):
    """The first to be verified, which is the smallest, meets a hundred times the torque."""
    analyse, factors = CouplingAnalysis.analyse, [100]

    def harsh(analysis, *arguments):
        case = load_case(analysis.case, {"load.torque": 2000 * (factors.pop() if factors else 1)})
        return analyse(CouplingAnalysis(case), *arguments)

    monkeypatch.setattr(CouplingAnalysis, "analyse", harsh)
    sizing = size(2000, 40, 0.2, verify=0)
    assert [result.verdict for result in sizing.results] == ["unchecked", "unchecked", "fail"]
    assert sizing.rows[-1]["outside [mm]"] == min(row["outside [mm]"] for row in sizing.rows)


def test_an_unknown_form_is_named():
    with pytest.raises(InputError, match=r"--form: 'oval'.*hobbed"):
        size(100, 20, form="hobbed,oval")
