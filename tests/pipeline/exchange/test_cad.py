"""Exported files, read back."""

import math
import re

import cadquery as cq
import ezdxf
import numpy as np
import pytest
import pyvista
from ezdxf import bbox
from ezdxf.fonts import fonts
from ezdxf.math import BoundingBox
from OCP.BRepAdaptor import BRepAdaptor_Surface
from OCP.BRepExtrema import BRepExtrema_DistShapeShape
from published import AWKWARD, gears
from pytest import approx
from random_cases import random_gear_pair
from solid_checks import overlap, read_with_gmsh

from toothpair.geometry.numerics import involute, turn
from toothpair.geometry.parts import part_solid
from toothpair.geometry.step import Part, Placed
from toothpair.pipeline import InputError, export, load_case, run
from toothpair.pipeline.couplings.parts import coupling_kit
from toothpair.pipeline.kinds import analysis_of

NAME = "Kolo č. 'A' \\ <b> %%d ^J \\U+0041 😀"
COUPLING = {
    "kind": "coupling",
    "name": NAME,
    "teeth": {"module": 3, "count": 36, "backlash": 0.3, "tip_fit": "H8/c8"},
    "hub": {"face_width": 24, "connection": "spline", "bore": 59.4, "spline_module": 3, "bore_fit": "H11"},
    "sleeve": {"dedendum": 1.1},
    "load": {"torque": 3000, "misalignment": 1},
    "assembly": {"second_count": 38},
}


def toothed_volume(tooth):
    """Inside the teeth's outline, by the shoelace formula and Gauss's rule along the face."""
    places, weights = np.polynomial.legendre.leggauss(1 if tooth.uniform else 5)
    halves = [np.vstack([[0, 0], tooth.profile(abs(z) * tooth.face_width / 2).sample(400)]).T for z in places]
    areas = [abs(x @ np.roll(y, 1) - y @ np.roll(x, 1)) * tooth.form.count for x, y in halves]
    return weights @ areas * tooth.face_width / 2


def read_solid(path):
    (solid,) = cq.importers.importStep(str(path)).solids().vals()
    assert solid.isValid() and solid.Shells()[0].wrapped.Closed()
    return solid


def check_teeth(solid, tooth, sizes):
    """Each flank is one face on the exact helicoid, and the ball of the over-pin size touches both."""
    form, centre = tooth.form, (sizes.over_pins - tooth.form.sign * sizes.pin_diameter) / 2
    centre /= math.cos(math.pi / (2 * form.count)) if form.count % 2 else 1
    z = tooth.face_width / 4 * tooth.double_helical
    ball = cq.Vertex.makeVertex(*turn(np.array([0, centre, z]), form.pitch_angle / 2 + tooth.twist(z)))
    near = [
        face
        for face in solid.Faces()
        if face.geomType() == "BSPLINE" and (face.positionAt(0.5, z) - ball.Center()).Length < 3 * form.module
    ]
    flanks = sorted(near, key=lambda face: BRepExtrema_DistShapeShape(ball.wrapped, face.wrapped).Value())[:2]
    for face in flanks:
        if not tooth.modified_by:  # 0.3 µm on the flank is 2 µm over the balls
            assert BRepExtrema_DistShapeShape(ball.wrapped, face.wrapped).Value() == approx(
                sizes.pin_diameter / 2, abs=3e-4
            )
        surface = BRepAdaptor_Surface(face.wrapped)
        places = np.linspace(surface.FirstVParameter(), surface.LastVParameter(), 12) if tooth.uniform else [0.0]
        x, y, height = np.array([surface.Value(t, v).Coord() for t in np.linspace(0, 1, 23) for v in places]).T
        radius = np.hypot(x, y)
        assert (radius.min(), radius.max()) == approx(
            sorted([sizes.form_diameter / 2, form.flank_tip_radius]), abs=1e-3
        )
        along = np.abs(height) if tooth.double_helical else height
        angle = np.arctan2(x, y) + along * math.tan(math.radians(form.helix_angle)) / form.reference_radius
        off_centre = np.abs((angle + form.pitch_angle / 2) % form.pitch_angle - form.pitch_angle / 2)
        exact = form.normal_thickness / (form.module * form.count) + form.sign * (
            involute(form.alpha_t) - involute(np.arccos(np.minimum(form.base_radius / radius, 1)))
        )
        relief = tooth.modifications.tip_relief
        into = np.maximum(1 - np.abs(form.roll(form.flank_tip_radius) - form.roll(radius)) / relief.length, 0)
        assert (exact - off_centre) * form.base_radius == approx(relief.depth * into**2, abs=1e-3)


def gear_cases():
    for name, pair in AWKWARD.items():
        slow = name.startswith(("base circle", "internal, all but", "helical with shift"))
        yield pytest.param(gears(*pair), id=name, marks=[pytest.mark.thorough] if slow else [])
    for seed in (2, 4, 19):
        case = load_case(random_gear_pair(seed))
        fewer = {"wheel.count": case.pinion.count + 24, "wheel.thickness_allowance": -0.12 * case.teeth.module}
        yield pytest.param(load_case(case, fewer), id=f"seed {seed}", marks=pytest.mark.thorough)


@pytest.mark.parametrize("case", list(gear_cases()))
def test_gear_pairs(case, tmp_path):
    case = load_case(case, {"pinion.connection": "plain", "wheel.connection": "plain"})
    exported, kit = export(case, tmp_path, formats=["step"]), analysis_of(case).parts()
    parts = []
    for blank in kit.blanks:
        solid, tooth = read_solid(tmp_path / f"{blank.name}.step"), blank.tooth
        back = blank.outside_diameter if tooth.form.internal else blank.bore.diameter if blank.bore else 0
        plain = math.pi / 4 * back**2 * tooth.face_width
        assert (solid.Volume(), exported.parts[blank.name].volume) == approx(
            [abs(toothed_volume(tooth) - plain)] * 2, rel=1e-3
        )
        assert sum(face.geomType() == "PLANE" for face in solid.Faces()) == 2
        radii = np.array([math.hypot(vertex.X, vertex.Y) for vertex in solid.Vertices()])
        assert all(
            np.isclose(2 * radii, size, atol=1e-4).any() for size in (tooth.form.tip_diameter, tooth.form.root_diameter)
        )
        check_teeth(solid, tooth, kit.teeth[blank.name])
        parts.append(Part(blank.name, solid))
    names = read_with_gmsh(tmp_path / "assembly-gear-pair.step")
    assert [name.rsplit("/", 1)[-1] for name in names] == ["pinion", "wheel"]

    pair = case.geometry()
    if not any("Interference" in warning for warning in exported.warnings):
        for share, error in ((0, 0), (0.3, 0), (0.65, 0), (0, 0.2)):  # the last one is out of step, and must be caught
            angle = share * pair.pinion.form.pitch_angle
            turns = angle, pair.centred_wheel_turn(angle) + error * pair.wheel.form.pitch_angle
            placed = [
                Placed(part, turn(np.eye(3), each).T, origin)
                for part, each, origin in zip(parts, turns, (np.zeros(3), pair.wheel_centre), strict=True)
            ]
            assert overlap(*placed, pair.backlash / 5) == bool(error)


@pytest.fixture(scope="module")
def coupling(tmp_path_factory):
    folder = tmp_path_factory.mktemp("coupling")
    return folder, export(COUPLING, folder), coupling_kit(load_case(COUPLING))


def test_coupling_parts(coupling):
    folder, exported, kit = coupling
    for blank in kit.blanks:
        if blank.tooth:
            solid, tooth = read_solid(folder / f"{blank.name}.step"), blank.tooth
            check_teeth(solid, tooth, kit.teeth[blank.name])
            (radius, z), (next_radius, next_z) = np.array(blank.contour).T, np.roll(blank.contour, -1, axis=0).T
            turned = abs(np.sum(math.pi * radius * next_radius * (next_z - z)))
            teeth = abs(toothed_volume(tooth) - math.pi / 4 * tooth.deepest_root_diameter**2 * tooth.face_width)
            if blank.holes:
                removed = blank.holes.count * math.pi / 4 * blank.holes.diameter**2 * np.ptp(z[radius == radius.max()])
            else:
                spline = type(kit.blanks[1].tooth)(blank.bore.spline, np.ptp(z), 1e3)
                removed = toothed_volume(spline) - math.pi / 4 * blank.bore.diameter**2 * np.ptp(z)
            assert solid.Volume() == approx(turned + teeth - removed, rel=1e-3)
            stl = pyvista.read(folder / f"{blank.name}.stl")
            assert stl.n_open_edges == 0 and stl.volume == approx(solid.Volume(), rel=1e-3)
    assert (folder / "assembly.glb").read_bytes()[:4] == b"glTF"
    assert 0.005 < exported.grease_volume < 0.2


def test_mass_and_inertia_of_the_spacer(coupling):
    _, exported, kit = coupling
    spacer = next(blank for blank in kit.blanks if blank.name == "spacer")
    (inner, _), (rim, _), (_, thickness), (outer, _) = spacer.contour[:4]
    holes, length = spacer.holes, spacer.extent[1]
    hole = holes.count * 2 * thickness * math.pi / 4 * holes.diameter**2
    volume, inertia = (
        math.pi / (power / 2) * ((outer**power - inner**power) * length + (rim**power - outer**power) * 2 * thickness)
        for power in (2, 4)
    )
    assert exported.parts["spacer"].mass == approx(7.85e-6 * (volume - hole), rel=1e-6)
    assert exported.parts["spacer"].inertia == approx(
        7.85e-12 * (inertia - hole * (holes.circle**2 / 4 + holes.diameter**2 / 8)), rel=1e-6
    )


@pytest.mark.thorough
def test_double_coupling_is_named_coloured_and_instanced(coupling):
    folder, exported, _ = coupling
    path, bolts = folder / "assembly-double-coupling.step", exported.parts["bolt"].quantity
    text = path.read_text(encoding="ascii")
    assert (
        text.count("MANIFOLD_SOLID_BREP") == 7
        and "COLOUR_RGB" in text
        and "AP242" in text
        and ".MILLI.,.METRE." in text
    )
    names = read_with_gmsh(path)
    assert len(names) == 5 + 2 * bolts and sum(name.endswith("/bolt") for name in names) == bolts
    assert all(NAME in name for name in names)
    solids = cq.importers.importStep(str(path)).solids().vals()
    assert len(solids) == len(names) and all(solid.isValid() for solid in solids)


@pytest.mark.parametrize("position", [0, 55])
@pytest.mark.thorough
def test_misaligned_halves_do_not_overlap(position):
    kit = coupling_kit(
        load_case(COUPLING, {"load.ring_position": position, "hub.connection": "keyway", "hub.spline_module": None})
    )
    items = [item for item in kit.assemblies["double-coupling"] if item.blank.tooth]
    placed = [Placed(Part("", part_solid(item.blank)), item.rotation, item.origin) for item in items]
    assert math.degrees(math.acos(placed[0].rotation[2, 2])) == approx(1)
    assert not overlap(*placed[:2], 0.04) and not overlap(*placed[2:], 0.04)


def text_box(text):
    if text.dxftype() == "TEXT":
        return bbox.extents([text])
    half = (
        np.array(
            [
                fonts.make_font("DejaVuSans.ttf", text.dxf.char_height).text_width(text.plain_text()),
                text.dxf.char_height,
            ]
        )
        / 2
    )
    half, centre = half[:: -1 if text.get_rotation() else 1], np.array(text.dxf.insert)[:2]
    return BoundingBox([centre - half, centre + half])


def test_drawings(coupling):
    folder, _, kit = coupling
    for name in ("hub", "sleeve", "assembly"):
        document = ezdxf.readfile(folder / f"{name}-drawing.dxf")
        assert not document.audit().has_errors and (folder / f"{name}-drawing.pdf").read_bytes().startswith(b"%PDF")
        space = document.modelspace()
        texts = [
            *space.query("TEXT"),
            *(
                part
                for dimension in space.query("DIMENSION")
                for part in dimension.virtual_entities()
                if part.dxftype() == "MTEXT"
            ),
        ]
        boxes = [text_box(text) for text in texts]
        assert not [
            (texts[i].plain_text(), texts[j].plain_text())
            for i in range(len(texts))
            for j in range(i)
            if boxes[i].has_overlap(boxes[j])
        ]
        words = " ".join(text.plain_text() for text in texts)
        assert "Kolo č. 'A'" in words
        if name != "assembly":
            assert f"{kit.teeth[name].over_pins:.3f}" in words
            assert ("c8 (-0.180 / -0.234)" if name == "hub" else "H8 (+0.054 / 0)") in words
            assert any(dimension.get_measurement() == approx(24) for dimension in space.query("DIMENSION"))


def test_profile_dxf(tmp_path):
    case = load_case("fzg-c", {"pinion.bore": 30})
    export(case, tmp_path, formats=["dxf", "step"], step_schema="AP214")
    assert "AUTOMOTIVE_DESIGN" in (tmp_path / "pinion.step").read_text()
    areas = []
    for outline in ezdxf.readfile(tmp_path / "pinion-profile.dxf").modelspace():
        x, y, _ = np.array(list(ezdxf.path.make_path(outline).flattening(1e-4))).T
        areas.append(abs(x @ np.roll(y, 1) - y @ np.roll(x, 1)) / 2)
        assert outline.closed
    assert areas[0] * 14 == approx(toothed_volume(case.geometry().pinion), rel=2e-5)
    assert (areas[0] - areas[1]) * 14 == approx(read_solid(tmp_path / "pinion.step").Volume(), rel=1e-3)
    assert areas[1] == approx(math.pi * 225 + 8 * 3.3, rel=3e-3)  # an 8 mm keyway
    assert run(case, fem=False).geometry.pinion.rim_diameter == 30


@pytest.mark.parametrize(
    ("changes", "key"),
    [
        ({"hub.bore": 100, "hub.spline_module": None}, "hub.bore"),
        ({"sleeve.bolt_circle": 140}, "sleeve.bolt_circle"),
        ({"hub.length": 10}, "hub.length"),
        ({"hub.spline_count": 30}, "hub.spline_count"),
    ],
)
def test_impossible_parts_are_refused(changes, key, tmp_path):
    with pytest.raises(InputError, match=re.escape(key)):
        export(load_case(COUPLING, changes), tmp_path / "out")
    assert not (tmp_path / "out").exists()
