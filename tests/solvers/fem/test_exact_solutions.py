"""Exact solutions, through the production solver."""

import numpy as np
import pytest
import verification
from pytest import approx
from scipy.sparse import triu
from scipy.spatial import KDTree
from skfem import Basis, ElementHex2, ElementVector, MeshHex2
from skfem.models.elasticity import linear_elasticity

from toothpair.meshing.lagrange import node_order
from toothpair.pipeline.studies.richardson import estimate
from toothpair.solvers.analytic.hertz import rounded_edge_pressure
from toothpair.solvers.fem.elastic.stiffness import Stiffness
from toothpair.solvers.fem.elastic.unknowns import Unknowns


def within(figures, tolerance):
    assert {name: computed for name, (computed, _) in figures.items()} == approx(
        {name: exact for name, (_, exact) in figures.items()}, rel=tolerance
    )


def test_patch_on_curved_cells():
    within(verification.curved_patch(), 1e-9)


def test_contact_patch_on_unmatched_meshes():
    within(verification.contact_patch(), 1e-4)


def test_order_of_convergence():
    within(verification.convergence_order(), 0.05)


def test_stress_concentration():
    within(verification.hole_in_plate(), 0.01)


@pytest.mark.parametrize("line_load", [35e3, 3.5e3])
def test_nafems_roller(line_load):
    figures = verification.line_contact(line_load)
    del figures["subsurface shear"]  # the block is too small to be a half-space for that; see the next test
    within(figures, 0.01)


def test_line_contact_on_a_half_space():
    within(verification.line_contact(350), 0.01)


def test_point_contact_and_stick_zone():
    figures = verification.point_contact()
    computed, exact = figures.pop("stick radius")
    assert exact == approx(0.5, abs=1e-3) and figures["peak pressure"][1] == approx(4.39, abs=5e-3)
    assert computed == approx(exact, abs=1 / 6)  # one element
    within(figures, 0.01)


def test_elliptical_contact():
    within(verification.elliptical_contact(), 0.01)


def test_flat_punch_with_rounded_corners():
    within(verification.rounded_punch(), 0.015)
    punch = verification.RoundedPunch(flat=0.8, half_width=1, radius=20, modulus=1e5)
    x = np.linspace(-1, 1, 20_000)
    assert np.trapezoid(punch.pressure(x), x) == approx(punch.line_load, rel=1e-4)  # the two closed forms agree
    narrow = punch._replace(flat=0.99)
    intensity = narrow.line_load / (np.pi * np.sqrt(2 * narrow.flat))  # of a flat punch with sharp corners
    assert rounded_edge_pressure(intensity, 20, 1e5) == approx(narrow.peak, rel=2e-3)


@pytest.mark.parametrize("counts", [(2, 3, 4), (3, 4, 6), (4, 8, 16)])
@pytest.mark.parametrize("quantity", ["hoop stress", "displacement"])
def test_error_band_holds_the_exact_answer(counts, quantity):
    values, exact = zip(*(verification.thick_cylinder(count)[quantity] for count in counts), strict=True)
    low, high = estimate([1 / count for count in counts], values).band
    assert low < exact[0] < high < 1.1 * low


def test_stiffness_equals_the_stock_form_on_curved_cells():
    """Entry by entry, against scikit-fem's `linear_elasticity` on a mesh that it numbers and integrates itself."""
    mesh = verification.block(
        [0, 0.4, 1], [0, 1], [0, 1], lambda x, y, z: (x + 0.1 * y * z, y + 0.1 * x * x, z + 0.1 * np.sin(x + y))
    )
    upper = Stiffness(Unknowns(verification.body(mesh)), verification.STEEL).upper
    other = MeshHex2(mesh.points.T.copy(), mesh.cells[:, node_order(2 * ElementHex2.doflocs)].T.copy())
    basis = Basis(other, ElementVector(ElementHex2()), intorder=5)
    stock = linear_elasticity(verification.STEEL.lame, verification.STEEL.shear_modulus).assemble(basis).toarray()
    unknowns = np.empty(3 * len(mesh.points), dtype=int)
    for axis, dofs in enumerate(basis.split_indices()):
        unknowns[3 * KDTree(mesh.points).query(basis.doflocs[:, dofs].T)[1] + axis] = dofs
    ours = (upper + triu(upper, 1).T).toarray()
    assert ours == approx(stock[np.ix_(unknowns, unknowns)], abs=1e-12 * stock.max())


def test_a_turning_punch_wears_to_a_pressure_of_one_over_the_radius():
    within(verification.turning_punch(), 0.02)
