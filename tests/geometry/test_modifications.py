"""Modifications, measured on the CAD faces and the mesh against their definitions."""

import math
from itertools import pairwise

import numpy as np
import pytest
from base_cases import coupling, gear_pair
from pytest import approx

from toothpair.geometry.numerics import involute
from toothpair.pipeline import InputError, build_mesh, build_solids, load_case
from toothpair.pipeline.exchange.drawings import _modification_rows

BASE = 31.5 * math.cos(math.radians(20))  # of the pinion, as are the next two
TIP = math.sqrt(35.1**2 - BASE**2)
START = 98.0851 * math.sin(math.radians(20.9190)) - math.sqrt(68.9851**2 - (66 * math.cos(math.radians(20))) ** 2)
SHARP_TIP = {"pinion.tip_diameter": 70.2}


def up(roll):
    return (roll - START) / (TIP - START) - 0.5


def behind_involute(tooth, points):
    """Roll length and depth."""
    form = tooth.form
    radius = np.hypot(points[..., 0], points[..., 1])
    exact = form.normal_thickness / (form.module * form.count)
    exact += form.sign * (involute(form.alpha_t) - involute(np.arccos(form.base_radius / radius)))
    return np.sqrt(radius**2 - form.base_radius**2), (
        exact - np.abs(np.arctan2(points[..., 0], points[..., 1]))
    ) * form.base_radius


def face_points(solid, name, places):
    (patch,) = (patch for patch in solid.patches if patch.name == name)
    return np.array([[patch.face.positionAt(t, z).toTuple() for z in places] for t in np.linspace(0, 1, 31)])


def wavy(diameter, z):
    return 0.002 * np.sin(diameter / 3) + 1e-4 * z


MEASURED = [{"diameter": d, "z": z, "deviation": wavy(d, z)} for d in np.linspace(59.5, 71, 24) for z in (-15, 0, 15)]
SHAPES = {
    "parabolic reliefs": (
        {"tip_relief": 0.02, "tip_relief_length": 4, "root_relief": 0.01, "root_relief_length": 3, "end_relief": 0.008},
        lambda roll, z: (
            0.02 * np.maximum(1 - (TIP - roll) / 4, 0) ** 2
            + 0.01 * np.maximum(1 - (roll - START) / 3, 0) ** 2
            + 0.008 * np.maximum(np.abs(z) / 3 - 4, 0) ** 2
        ),
    ),
    "slopes": (
        {"profile_crowning": 0.006, "profile_slope": -0.01, "helix_slope": 0.012, "twist": 0.008},
        lambda roll, z: 0.006 * (2 * up(roll)) ** 2 - 0.01 * up(roll) + (0.012 + 0.008 * up(roll)) * z / 30,
    ),
    "measured": ({"measured_flank": MEASURED}, lambda roll, z: -wavy(2 * np.hypot(roll, BASE), z)),
}


@pytest.mark.parametrize("name", SHAPES)
def test_the_cad_flanks_and_the_mesh_have_the_modification(name):
    keys, depth = SHAPES[name]
    case = gear_pair(SHARP_TIP | {f"pinion.{key}": value for key, value in keys.items()} | {"mesh.size": 1})
    solids = build_solids(case.geometry())
    mesh = build_mesh(case, solids).bodies[0].mesh
    places = np.linspace(-15, 15, 41)
    flanks = [face_points(solids[0], f"flank{side}", places) for side in "+-"]
    for points in (*flanks, mesh.points[mesh.surfaces["flank"].nodes]):
        roll, found = behind_involute(solids[0].tooth, points)
        active = roll >= START
        assert found[active] == approx(depth(roll, points[..., 2])[active], abs=1e-4)
    assert solids[0].solid.isValid()


def test_a_linear_relief_is_straight_beyond_its_blend():
    keys = {"pinion.tip_relief": 0.02, "pinion.tip_relief_length": 5, "pinion.tip_relief_shape": "linear"}
    tooth = gear_pair(SHARP_TIP | keys).geometry().pinion
    roll, found = behind_involute(tooth, tooth.mid_profile.side["flank"](np.linspace(0, 1, 200)))
    outside_blend = np.abs(TIP - roll - 5) > 0.5
    assert found[outside_blend] == approx(0.02 * np.maximum(1 - (TIP - roll[outside_blend]) / 5, 0), abs=1e-9)
    assert np.abs(np.diff(found, 2)).max() < 1.01 * 0.02 / 5 / 1 * np.diff(roll).max() ** 2  # no kink


@pytest.mark.parametrize("form", ["straight", "spherical", "hobbed"])
def test_a_couplings_relief_follows_its_tip_along_the_face(form):
    bare = coupling({"hub.form": form})
    relieved = load_case(bare, {"hub.tip_relief": 0.03, "sleeve.tip_relief": 0.02})
    for plain, tooth, depth in zip(bare.geometry().teeth, relieved.geometry().teeth, (0.03, 0.02), strict=True):
        for z in (0, 12):
            before, after = (
                np.arctan2(*each.profile(z).side["flank"](np.array([0.3, 1])).T) for each in (plain, tooth)
            )
            assert (before - after) * tooth.form.base_radius == approx([0, depth], abs=1e-6)


@pytest.mark.parametrize("chamfer", [0, 0.1])
def test_a_rounded_tip_is_a_tangent_arc_and_meshes(chamfer):
    case = gear_pair({"pinion.tip_rounding": 0.3, "pinion.tip_chamfer": chamfer, "mesh.size": 1})
    solids = build_solids(case.geometry())
    start, middle, end = face_points(solids[0], "round+", [0])[::15, 0]
    sides = [np.linalg.norm(a - b) for a, b in ((start, middle), (middle, end), (end, start))]
    assert math.prod(sides) / (2 * np.linalg.norm(np.cross(middle - start, end - start))) == approx(0.3, rel=0.03)
    profile = solids[0].tooth.mid_profile
    curves = profile.side["flank"], profile.side["round"], profile.side.get("chamfer", profile.tip)
    for first, second in pairwise(curves):
        leaving, arriving = (
            np.diff(first(np.array([1 - 1e-6, 1])), axis=0),
            np.diff(second(np.array([0, 1e-6])), axis=0),
        )
        assert np.arctan2(*leaving.T) == approx(np.arctan2(*arriving.T), abs=1e-4)
    assert build_mesh(case, solids).bodies[0].mesh.quality.least_scaled_jacobian > 0.1


def test_the_drawing_lists_them():
    keys = {"end_relief": 0.008, "end_relief_shape": "linear", "twist": 0.004, "tip_rounding": 0.2}
    rows = dict(
        _modification_rows(
            gear_pair(SHARP_TIP | {f"pinion.{key}": value for key, value in keys.items()}).geometry().pinion
        )
    )
    assert float(rows.pop("Profile modified from diameter")) == approx(2 * math.hypot(BASE, START), abs=2e-3)
    assert rows == {"Linear end relief": "0.008 over 3", "Twist": "0.004", "Radius of the tip edge": "0.2"}


def test_a_measured_flank_is_read_from_a_table_beside_the_case(tmp_path):
    (tmp_path / "flank.csv").write_text("diameter;deviation [µm]\n60;0\n65;1,5\n70;-4\n", encoding="utf-8")
    text = (
        "kind='gear_pair'\n[teeth]\nmodule=3\n[load]\ntorque=9\n[wheel]\ncount=44\n[pinion]\ncount=21\nface_width=30\n"
    )
    (tmp_path / "case.toml").write_text(text + "measured_flank='flank.csv'")
    points = load_case(tmp_path / "case.toml").pinion.measured_flank
    assert [(point.diameter, point.deviation) for point in points] == [
        (60, 0),
        (65, approx(0.0015)),
        (70, approx(-0.004)),
    ]


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"pinion.root_relief": 15}, "pinion.root_relief: .*microns"),
        ({"wheel.twist": -4}, "wheel.twist: .*microns"),
        ({"pinion.end_relief": 0.01, "pinion.end_relief_length": 16}, "pinion.end_relief_length: .*half the face"),
        ({"pinion.tip_relief": 0.01, "pinion.tip_relief_length": 0.05}, "pinion.tip_relief_length: .*is an edge"),
        ({"pinion.tip_rounding": 2}, "pinion.tip_rounding: .*too small for this radius"),
        ({"pinion.measured_flank": MEASURED[:-1]}, "measured_flank: .*every diameter"),
        ({"pinion.measured_flank": MEASURED[:12]}, "pinion.measured_flank: .*span most of the active"),
        ({"pinion.helix_slope": 0.01, "mesh.model": "plane_strain"}, "mesh.model: "),
    ],
)
def test_refusals(changes, reason):
    with pytest.raises(InputError, match=reason):
        gear_pair(changes).geometry()
