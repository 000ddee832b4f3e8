"""Solved bodies in scikit-fem, meshio and PyVista."""

import numpy as np
import pytest
from pytest import approx
from skfem import Functional
from skfem.helpers import ddot, sym_grad, trace

from toothpair.pipeline import InputError, build_geometry, build_mesh, build_solids, load_case, solve

SEGMENT = load_case("fzg-c", {"mesh.model": "plane_strain", "mesh.teeth": 3, "mesh.force_range": [3000, 5000]})


@pytest.fixture(scope="module")
def model():
    return build_mesh(SEGMENT)


@pytest.fixture(scope="module")
def bodies(model):
    return solve(SEGMENT, model).bodies


def strain_energy(body):
    """N mm on the whole face."""

    @Functional
    def density(w):
        strain = sym_grad(w.u)
        return body.material.shear_modulus * ddot(strain, strain) + body.material.lame / 2 * trace(strain) ** 2

    basis, displacement = body.to_skfem()
    return density.assemble(basis, u=basis.interpolate(displacement)) / body.share


def test_added_strain_energy_is_the_work_of_the_torque(model):
    """On curved flanks the torque is not in proportion to the rotation; the trapezoid rule gives its work."""
    low, high = (solve(load_case(SEGMENT, {"load.torque": torque}), model) for torque in (125, 135))
    stored = [sum(map(strain_energy, solved.bodies.values())) for solved in (low, high)]
    assert stored[1] - stored[0] == approx(130e3 * (high.nominal.rotation - low.nominal.rotation), rel=1e-4)


def test_the_grid_is_the_cad_teeth_joined_and_placed(bodies):
    solids = build_solids(build_geometry(SEGMENT))
    for body, solid, axis in zip(bodies.values(), solids, (0, 91.5), strict=True):
        grid = body.to_pyvista()
        assert grid.connectivity()["RegionId"].max() == 0
        volume = Functional(lambda w: np.ones_like(w.x[0])).assemble(body.to_skfem().basis)
        assert volume / body.share == approx(3 * solid.solid.Volume(), rel=1e-4)
        radii = np.hypot(grid.points[:, 0], grid.points[:, 1] - axis)
        assert 2 * radii.max() == approx(solid.tooth.form.tip_diameter, abs=1e-3)


def test_all_three_forms_hold_the_same_displacements(bodies):
    body = bodies["wheel"].only([0])
    basis, vector = body.to_skfem()
    mesh = body.to_meshio()
    for axis, dofs in enumerate(basis.split_indices()):
        by_place = [np.lexsort(points.round(6).T) for points in (basis.doflocs[:, dofs].T, mesh.points)]
        assert np.array_equal(vector[dofs][by_place[0]], mesh.point_data["displacement"][by_place[1], axis])
    assert np.array_equal(body.to_pyvista()["displacement"], mesh.point_data["displacement"])


def test_teeth_of_a_whole_gear_join_across_tooth_zero():
    case = load_case("fzg-c", {"mesh.model": "plane_strain", "load.position": "hpstc"})
    pinion = solve(case, build_mesh(case)).bodies["pinion"]
    assert pinion.teeth == [0, 1, 15] and pinion.to_pyvista().connectivity()["RegionId"].max() == 0
    with pytest.raises(InputError, match=r"teeth: choose one or more of \[0, 1, 15\]"):
        pinion.only([7])
