"""Every FE figure has an error band, and a check within it says so."""

import pytest
from base_cases import small_ring, spline
from pytest import approx

from toothpair.pipeline import build_mesh, evaluate, load_case, run, solve, sweep
from toothpair.pipeline.descriptions.tables import banded, checks_table, shown
from toothpair.pipeline.kinds import tooth_analysis_of
from toothpair.pipeline.teeth.figures import ContactResult, LoadResult
from toothpair.pipeline.teeth.uncertainty import error_bands as bands_between

pytestmark = pytest.mark.usefixtures("error_bands")
CASE = load_case("fzg-c", {"mesh.model": "plane_strain", "mesh.size": 0.1})
HERTZ = 1096.7


def test_the_bands_hold_hertz_and_a_much_finer_mesh():
    result = run(CASE)
    bands = result.fem.uncertainty
    assert {"contact.peak_pressure", "root.pinion.principal", "root.wheel.von_mises", "rotation"} <= set(bands)
    assert result.fem.contact.peak_pressure == approx(HERTZ, rel=bands["contact.peak_pressure"])
    fine = run(load_case(CASE, {"mesh.size": 0.02, "mesh.uncertainty": False}))
    assert fine.fem.uncertainty == {}
    for key, band in bands.items():
        assert result[f"fem.{key}"] == approx(fine[f"fem.{key}"], rel=band) and result[f"fem.uncertainty.{key}"] == band
    assert evaluate(CASE, solve(CASE, build_mesh(CASE))).fem.uncertainty == bands


def test_a_coarser_mesh_has_wider_bands():
    usual, coarse = (run(load_case(CASE, {"mesh.size": size})).fem.uncertainty for size in (None, 0.19))
    assert coarse["contact.peak_pressure"] > 2 * usual["contact.peak_pressure"]


@pytest.mark.thorough
@pytest.mark.parametrize(
    "case",
    [
        small_ring({"load.engaged_fraction": 1, "load.rated_misalignment": 0}),
        spline({"teeth.count": 12, "hub.face_width": 8, "load.torque": 60}),
    ],
    ids=["coupling", "spline"],
)
def test_a_band_is_its_floor_and_the_change_between_two_runs(case):
    """From the coarser run the change counts 1.5² times: that is how much more error its own mesh has."""
    usual = tooth_analysis_of(load_case(case, {"mesh.size": None})).fe.usual_size()
    fine, coarse = (run(load_case(case, {"mesh.size": size * usual})) for size in (1.2, 1.8))
    for key, floor in {"rotation": 0.015, "contact.edge_line_load": 0.04}.items():
        change = abs(fine[f"fem.{key}"] - coarse[f"fem.{key}"])
        assert change > 1e-3 * fine[f"fem.{key}"]
        for result, factor in ((fine, 1.25), (coarse, 1.25 * 1.5**2)):
            assert result.fem.uncertainty[key] == approx(floor + factor * change / result[f"fem.{key}"], abs=1e-4)


@pytest.mark.parametrize("finer", [False, True])
def test_a_band_holds_an_error_that_goes_with_the_square_of_the_size(finer):
    """Whichever of the two meshes is the finer. The error is a tenth, which is far beyond the floor."""
    contact = ContactResult(pressure=1, edge_pressure=1, radius=1, z=0, half_width=1)
    own, second = (
        LoadResult(contact=contact, root={}, rotation=1 - 0.1 * size**2, reaction_torque=1)
        for size in (1, 1 / 1.5 if finer else 1.5)
    )
    band = own.rotation * bands_between(own, second, second_is_finer=finer)["rotation"]
    assert 0.1 < band < 0.2


@pytest.mark.parametrize(("share", "undecided"), [(1.005, True), (0.995, True), (1.3, False)])
def test_a_margin_inside_the_band_is_said(share, undecided):
    result = run(load_case(CASE, {"material.allowable_pressure": share * HERTZ, "mesh.size": None}))
    (check,) = (check for check in result.checks if check.name == "FE contact pressure")
    assert any("FE contact pressure: its margin" in text for text in result.warnings) == undecided
    assert checks_table([check]).cells[0][-1].endswith("within the band") == undecided


@pytest.mark.thorough
def test_a_sweep_of_the_mesh_turns_them_off():
    assert [result.fem.uncertainty for result in sweep(CASE, {"size": [0.1]}).results] == [{}]


@pytest.mark.parametrize(
    ("value", "band", "text"),
    [
        (470.3, 0.019, "470 ± 9"),
        (470.3, 0.03, "470 ± 15"),
        (1234.5, 0.04, "1230 ± 50"),
        (0.18363, 0.005, "0.1836 ± 0.0010"),
    ],
)
def test_no_more_digits_than_the_band_leaves(value, band, text):
    assert shown(banded(value, band)) == text
