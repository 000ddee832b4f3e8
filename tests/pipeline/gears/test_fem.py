"""Gear pairs by FE, against Hertz's formula, statics, a published ISO 6336 rating, and one method against another."""

import math
from dataclasses import replace

import numpy as np
import pytest
from published import AWKWARD, gears
from pytest import approx
from random_cases import random_gear_pair
from verification import pressed

from toothpair.meshing.model import Pair
from toothpair.pipeline import build_mesh, evaluate, load_case, run, solve
from toothpair.pipeline.kinds import tooth_analysis_of

PLANE = {"mesh.model": "plane_strain"}


def torque_of(result, position):
    geometry, helix = result.geometry.pinion, math.radians(result.case.teeth.helix_angle)
    lever = (
        geometry.base_diameter
        / 2
        * math.sqrt(1 - (math.sin(helix) * math.cos(math.radians(result.case.teeth.pressure_angle))) ** 2)
    )
    return sum(pair.force for pair in position.pairs) * lever / 1e3


@pytest.mark.parametrize(("name", "hertz"), [("fzg-c", 1096.7), ("spindle-internal", 288.65)])
@pytest.mark.parametrize("model", ["plane_strain", "3d"])
def test_pitch_point_pressure_meets_hertz(name, hertz, model):
    """√(E* F / (π b ρ)), with the whole force on one pair."""
    result = run(load_case(name, {"mesh.model": model, "load.sharing": False}))
    (pair,) = result.fem.position.pairs
    assert pair.mid_face_pressure == approx(hertz, rel=0.005)
    assert "resolved" in result.fem.method and any("ignores load sharing" in warning for warning in result.warnings)


def test_neighbours_share_the_load():
    result = run(load_case("spindle-internal", PLANE))
    assert sum(pair.force > 50 for pair in result.fem.position.pairs) == 2
    assert torque_of(result, result.fem.position) == approx(19.46, rel=1e-3)
    assert abs(result.comparison[0].difference) < 0.5 and result.comparison[0].method == "Hertz, FE tooth force"


@pytest.mark.thorough
def test_root_stress_at_the_outer_point_of_single_contact():
    case = load_case("fzg-c", {"load.position": "hpstc"})
    default = run(case).fem
    finer = run(load_case(case, {"mesh.size": default.mesh_size / 1.5})).fem
    assert default.root["pinion"].principal == approx(finer.root["pinion"].principal, rel=0.005)
    assert default.root["pinion"].principal == approx(210.3, rel=0.015)  # σ_F0 in an STplus 11.1 report


@pytest.mark.parametrize(
    "changes",
    [
        PLANE | {"load.position": 12},
        PLANE | {"load.position": 33, "pinion.tip_relief": 0.02, "wheel.tip_relief": 0.02},
        pytest.param({"load.lead_misalignment": 0.015, "pinion.crowning": 0.004}, marks=pytest.mark.thorough),
    ],
)
def test_half_space_near_field_agrees_with_the_resolved_mesh(changes):
    resolved, hybrid = (
        run(load_case("fzg-c", changes | {"mesh.near_field": way})).fem for way in ("resolved", "half_space")
    )
    assert [pair.force for pair in hybrid.position.pairs if pair.force] == approx(
        [pair.force for pair in resolved.position.pairs if pair.force], rel=0.005
    )
    assert (hybrid.contact.pressure, hybrid.rotation) == approx(
        (resolved.contact.pressure, resolved.rotation), rel=0.015
    )
    assert hybrid.root["pinion"].principal == approx(resolved.root["pinion"].principal, rel=0.005)
    if "load.lead_misalignment" in changes:
        assert min(hybrid.contact.z, resolved.contact.z) > 2


def test_helical_tends_to_spur():
    spur = run("fzg-c").fem
    helical = run(load_case("fzg-c", {"teeth.helix_angle": 0.05, "wheel.profile_shift": None})).fem
    found, expected = (
        (fem.contact.pressure, fem.rotation, fem.root["pinion"].principal, fem.root["wheel"].principal)
        for fem in (helical, spur)
    )
    assert found == approx(expected, rel=0.005)


def test_spur_cycle():
    result = run(load_case("fzg-c", PLANE | {"load.position": "cycle"}))
    cycle, marks = result.fem.cycle, result.geometry.roll_angles
    assert len(cycle.positions) == 24
    assert {sum(pair.force > 0 for pair in position.pairs) for position in cycle.positions} == {1, 2}
    torques = sorted(torque_of(result, position) for position in cycle.positions)
    assert torques[:-2] == approx([130] * 22, rel=1e-3) and 130 < torques[-1] < 131.3  # a tip corner's lever is shorter
    assert [position.reaction_torque for position in cycle.positions] == approx([130] * 24, rel=1e-6)
    assert cycle.worst["pressure"] == approx(marks["lpstc"], abs=2) and cycle.worst["pinion"] == approx(
        marks["hpstc"], abs=2
    )
    # Under load single contact starts later than lpstc, so Hertz is taken where the worst pressure is found.
    pinion = 36 * math.cos(math.radians(20)) * math.radians(cycle.worst["pressure"])
    wheel = 91.5 * math.sin(math.radians(22.43879)) - pinion
    line_load = 130e3 / (36 * math.cos(math.radians(20)) * 14)
    hertz = math.sqrt(line_load * 210e3 / (2 * 0.91 * math.pi) * (1 / pinion + 1 / wheel))
    assert result.fem.contact.pressure == approx(hertz, rel=0.005)
    assert (
        11 < min(position.mesh_stiffness for position in cycle.positions) < 17
    )  # ISO 6336-1's single pair, 14 N/(mm µm)


def test_helical_cycle_has_diagonal_lines_and_balances():
    case = load_case("coaxial-stage-1", {"load.positions": 4, "mesh.size": 0.5})
    solved = solve(case, build_mesh(case))
    result = evaluate(case, solved)
    for position in result.fem.cycle.positions:
        assert position.reaction_torque == approx(case.load.nominal_torque, rel=1e-6)
        assert torque_of(result, position) == approx(case.load.nominal_torque, rel=1e-3)
    form, line = case.geometry().pinion.form, max(solved.nominal.contacts, key=lambda contact: contact.force)
    points = line.points[len(line.points) // 2][line.pressure.any(axis=0)][2:-2]
    slope = np.polyfit(points[:, 2], form.roll(np.hypot(points[:, 0], points[:, 1])), 1)[0]
    assert abs(slope) == approx(math.tan(form.beta_b), rel=3e-3)  # bending moves each band a little


def test_double_helical_is_its_own_mirror_image():
    case = gears(*AWKWARD["double helical"], torque=3, mesh={"size": 0.25})
    half, whole = (run(load_case(case, {"load.lead_misalignment": gap})).fem for gap in (0, 1e-9))
    assert whole.dofs > 1.5 * half.dofs and whole.rotation == approx(half.rotation, rel=1e-3)


@pytest.mark.parametrize("teeth", [None, 3])
def test_joined_sectors_equal_the_whole_mesh(teeth):
    case = load_case("fzg-c", PLANE | {"load.position": 12, "mesh.teeth": teeth, "mesh.size": 0.12})
    model = build_mesh(case)
    bodies = tuple(replace(body.expanded()[0], plane=False) for body in model.bodies)
    pairs = tuple(Pair(surfaces=tuple(f"flank {tooth}" for tooth in pair.teeth)) for pair in model.pairs)
    direct = pressed(replace(model, bodies=bodies, pairs=pairs), tooth_analysis_of(case).fe.materials, 130e3)
    joined = solve(case, model).nominal
    assert joined.motions == approx(direct.motions, rel=1e-4) and joined.reactions == approx(direct.reactions, rel=1e-5)
    assert [contact.force for contact in joined.contacts] == approx(
        [contact.force for contact in direct.contacts], rel=1e-3
    )
    nodes = model.bodies[0].expanded()[1][-model.bodies[0].first]
    assert joined.displacements[0][0] == approx(direct.displacements[0][0][nodes], abs=1e-5)


@pytest.mark.parametrize("seed", [3, 5, 7, 13])
def test_random_pairs_solve(seed):
    result = run(random_gear_pair(seed))
    assert result.fem.reaction_torque == approx(result.case.load.torque, rel=1e-6)
    # Hertz, for the line load and the involutes' curvature where the peak lies.
    fem, pair = result.fem, result.case.geometry()
    line_load = np.trapezoid(fem.across_flank.pressures, fem.across_flank.places)
    radius = pair.relative_radius(math.sqrt(fem.contact.radius**2 - pair.pinion.form.base_radius**2))
    assert fem.contact.pressure == approx(math.sqrt(line_load * 206e3 / (2 * 0.91 * math.pi * radius)), rel=0.03)


def test_interfering_tips_give_a_bounded_pressure():
    case = gears(
        {"module": 4},
        {"count": 33, "profile_shift": -0.494, "face_width": 40},
        {"count": 81, "internal": True, "profile_shift": 0.494},
        52,
        mesh={"model": "plane_strain"},
    )
    result = run(load_case(case, {"load.position": "cycle"}))
    assert any("Interference" in warning for warning in result.warnings)
    assert result.fem.contact.pressure < 1.1 * max(result.analytic.hertz.path_pressures)
