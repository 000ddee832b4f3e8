"""What holds for every contact solver: a list of load cases goes in, and fields over the whole flank come out."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pytest
from base_cases import gear_pair, small_ring
from pytest import approx

from toothpair.pipeline import build_mesh
from toothpair.pipeline.gears.engagement import Engagement
from toothpair.pipeline.kinds import tooth_analysis_of
from toothpair.solvers.fem.contact.load_case import Gaps, LoadCase

COS_20 = math.cos(math.radians(20))
ALIGNED = {"load.rated_misalignment": 0, "wear.depth": 0}
CASES = {
    "one pair on half its face": small_ring(ALIGNED | {"load.engaged_fraction": 1, "mesh.size": 0.9}),
    "a ring on half its face": small_ring(ALIGNED),
    "a tilted ring": small_ring({"load.misalignment": 1.2}),
    "a band resolved in plane strain": gear_pair({"mesh.model": "plane_strain", "load.position": "pitch"}),
    "lines in plane strain": gear_pair({"mesh.model": "plane_strain"}),
    "lines on half the face": gear_pair({"mesh.size": 1.5}),
}


class Posed(NamedTuple):
    solver: object
    case: LoadCase
    base_radius: float
    face_width: float


def posed_for(name):
    case = CASES[name]
    analysis, model = tooth_analysis_of(case), build_mesh(case)
    solver = analysis.fe.make_solver(model)
    if case.kind == "coupling":
        return Posed(solver, LoadCase(model, 50e3 * len(model.pairs)), 24 * COS_20, 18)
    pair = analysis.geometry
    return Posed(solver, Engagement(case, pair).load_case(model, pair.pitch_roll), 31.5 * COS_20, 30)


@pytest.fixture(scope="module", params=CASES)
def posed(request):
    return posed_for(request.param)


def test_the_field_covers_the_whole_face_and_carries_the_torque(posed):
    (solution,) = posed.solver.solve([posed.case])
    fields = [field for field in solution.contacts if field.force]
    # A line at a tip or a tilted patch does not act quite along the base tangent.
    assert sum(field.forces.sum() for field in fields) * posed.base_radius == approx(posed.case.load, rel=0.015)
    assert solution.reactions[0] == approx(posed.case.load, rel=1e-4)
    for field in fields:
        assert field.forces.sum() == approx(field.force, rel=1e-6)
        if field.column_forces.all():  # straight teeth
            assert field.widths.sum() == approx(posed.face_width, rel=1e-6)
        else:
            assert np.ptp(field.z) == approx(posed.face_width)
        assert np.all(np.diff(field.z) > 0) and field.z == approx(-field.z[::-1], abs=1e-6)


def test_a_list_gives_what_its_cases_give_alone(posed):
    cases = [posed.case.times(factor) for factor in (1.5, 0.3, 1)]
    together = posed.solver.solve(cases)
    for case, solution in zip(cases, together, strict=True):
        (alone,) = posed.solver.solve([case])
        assert solution.rotation == approx(alone.rotation, rel=1e-5)
        assert solution.reactions[0] == approx(case.load, rel=1e-4)
        for tooth, displacement in alone.displacements[0].items():
            assert solution.displacements[0][tooth] == approx(displacement, abs=1e-4 * alone.rotation * 30)
    assert posed.solver.solve([]) == []


def test_no_case_is_a_scaled_copy_of_another(posed):
    """A patch grows with its load, so the teeth stiffen."""
    light, heavy = posed.solver.solve([posed.case.times(0.25), posed.case])
    assert 1 < heavy.elastic_rotation / light.elastic_rotation < 3.97


@pytest.mark.parametrize("name", ["one pair on half its face", "a ring on half its face"])
def test_an_even_gap_only_turns_the_driver_further(name):
    solver, case, base_radius, _ = posed_for(name)
    by_relief = Gaps(relief=lambda _, points: np.full(len(points), 0.01))
    by_pitch = Gaps(pitch=np.full(16, 0.01))
    plain, *opened = solver.solve([case, case.with_gaps(by_relief), case.with_gaps(by_pitch)])
    for solution in opened:
        assert (solution.rotation - plain.rotation) * base_radius == approx(0.01, rel=0.01)


@pytest.mark.parametrize(
    ("name", "change"),
    [
        ("lines in plane strain", lambda case: replace(case, friction=0.1)),
        ("lines in plane strain", lambda case: case.with_gaps(Gaps())),
        ("a ring on half its face", lambda case: replace(case, friction=0.1)),
        ("a band resolved in plane strain", lambda case: case.with_gaps(Gaps(worn=[np.zeros(1)] * 2))),
        (
            "a band resolved in plane strain",
            lambda case: replace(case, model=replace(case.model, poses=case.model.poses[::-1])),
        ),
    ],
)
def test_what_a_solver_cannot_solve_is_refused_and_not_ignored(name, change):
    solver, case, *_ = posed_for(name)
    with pytest.raises(ValueError, match=r"friction|pose"):
        solver.solve([change(case)])
