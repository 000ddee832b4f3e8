"""A drive's exported parts."""

import math
from itertools import combinations

import numpy as np
import pytest
from pytest import approx
from solid_checks import overlap, read_with_gmsh

from toothpair.geometry.numerics import turning
from toothpair.geometry.parts import part_solid
from toothpair.geometry.step import Part, Placed
from toothpair.geometry.worm import WormPair
from toothpair.geometry.worm_solids import worm_solid
from toothpair.pipeline import export, load_case
from toothpair.pipeline.drives.parts import drive_kit


@pytest.mark.thorough
def test_long_worm_is_valid():
    pair = WormPair(8, 2, 32, 8, 160, 450, 60)
    solid, radii = worm_solid(pair, "worm", 30), np.linspace(22, 40, 2001)
    threads = np.trapezoid(2 * pair.half_thread(radii) / (math.pi * pair.axial_module) * 2 * math.pi * radii, radii)
    assert solid.isValid() and solid.Volume() == approx(450 * (math.pi * (22**2 - 15**2) + threads), rel=1e-3)


@pytest.mark.parametrize("hand", ["right", "left"])
@pytest.mark.thorough
def test_worm_and_wheel_do_not_overlap(hand):
    kit = drive_kit(
        load_case("conveyor-drive", {"stages.2.hand": hand, "stages.2.length": 110, "stages.2.direction": 40})
    )
    items = [item for item in kit.assemblies["drive"] if item.blank.name in kit.solids]
    parts = [Part("", kit.solids[item.blank.name]()) for item in items]
    assert all(part.solid.isValid() for part in parts)
    for angle, error in ((0, 0), (1.1, 0), (2.3, 0), (0, 0.005)):  # the last turns the wheel 0.66 mm, past its backlash
        turns = angle, angle / 16 * (1 if hand == "right" else -1) + error
        placed = [
            Placed(part, item.rotation @ turning(turn), item.origin)
            for part, item, turn in zip(parts, items, turns, strict=True)
        ]
        assert overlap(*placed, 0.08) == bool(error)


def test_planets_mesh_with_sun_and_ring():
    play = {f"stages.0.{gear}.thickness_allowance": -0.2 for gear in ("sun", "planet", "ring")}
    kit = drive_kit(
        load_case("planetary-gearbox", play | {"stages.0.ring.addendum": 0.75, "stages.0.planet.addendum": 0.9})
    )
    parts = {blank.name: Part("", part_solid(blank)) for blank in kit.blanks if blank.tooth}
    placed = [
        Placed(parts[item.blank.name], item.rotation, item.origin)
        for item in kit.assemblies["drive"]
        if item.blank.tooth
    ]
    assert len(placed) == 5 and not any(overlap(*pair, 0.04) for pair in combinations(placed, 2))


def test_export_of_a_drive(tmp_path):
    export("gear-pump", tmp_path, formats=["step", "dxf"])
    names = {name.rsplit("/", 1)[1] for name in read_with_gmsh(tmp_path / "assembly-drive.step")}
    assert names == {"Pump gears pinion", "Pump gears wheel", "shaft driving", "shaft idler"}
