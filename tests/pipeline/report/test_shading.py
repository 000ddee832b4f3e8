"""The picture of the parts: its facets against the CAD solids, and its z-buffer against plane geometry."""

import math

import numpy as np
import pytest
from base_cases import gear_pair
from pytest import approx

from toothpair.geometry.facets import part_facets
from toothpair.geometry.parts import part_solid
from toothpair.geometry.solids import cq
from toothpair.pipeline import load_case
from toothpair.pipeline.kinds import analysis_of
from toothpair.pipeline.report.shading import Surface, shaded, view_frame

FRONT = view_frame((0, 0, 1), up=(0, 1, 0))


@pytest.mark.parametrize(
    "changes",
    [{"teeth.helix_angle": -20}, {"teeth.helix_angle": 25, "teeth.double_helical": True, "teeth.helix_gap": 6}],
)
def test_facets_of_the_teeth_lie_on_the_exported_solid(changes):
    blank = analysis_of(gear_pair(changes)).parts().blanks[0]
    corners = part_facets(blank).skin.reshape(-1, 3)
    on_teeth = corners[np.hypot(*corners[:, :2].T) > blank.tooth.form.reference_radius]
    skin = part_solid(blank).Shells()[0]
    for point in np.random.default_rng(0).choice(on_teeth, 8):
        assert skin.distance(cq.Vertex.makeVertex(*point)) < 1e-3


def test_an_opening_takes_whole_teeth_away():
    sleeve = analysis_of(load_case("coupling-480")).parts().blanks[1]
    skin, cuts, _ = part_facets(sleeve, opening=math.pi / 2)
    angles = np.abs(np.arctan2(skin[..., 0], skin[..., 1]))
    assert angles.min() == approx(8.5 * 2 * math.pi / 64)
    assert np.abs(np.arctan2(cuts[..., 0], cuts[..., 1])) == approx(angles.min())


def test_the_nearer_surface_hides_the_other_and_a_notch_stays_open():
    def at_depth(corners, depth):
        return np.array([[(x, y, depth(x)) for x, y in corners]], float)

    notched = [(0, 0), (4, 0), (4, 4), (3, 4), (3, 1), (1, 1), (1, 4), (0, 4)]
    strip = [(0, 2), (4, 2), (4, 3), (0, 3)]
    surfaces = [Surface(at_depth(notched, lambda x: 0), "red"), Surface(at_depth(strip, lambda x: x - 2), "blue")]
    red, green, blue = np.moveaxis(np.array(shaded(surfaces, FRONT, 400), int), -1, 0)
    is_red, is_blue = (red > 100) & (green < 20), (blue > 100) & (green < 20)
    # The strip passes behind the left arm and in front of the right one.
    assert is_red.sum() / 100**2 == approx(9, rel=0.04) and is_blue.sum() / 100**2 == approx(3, rel=0.04)
    assert is_red[150, 50] and is_blue[150, 350] and green[50, 200] == 255
