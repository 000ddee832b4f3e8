"""Checks on solids that do not go through the code that made them."""

import tempfile
from functools import lru_cache

import gmsh
import numpy as np
import pyvista
from OCP.BRepMesh import BRepMesh_IncrementalMesh
from OCP.StlAPI import StlAPI_Writer


@lru_cache(maxsize=4)
def _facets(part, tolerance):
    BRepMesh_IncrementalMesh(part.solid.wrapped, tolerance, False, 1.5, False)
    with tempfile.NamedTemporaryFile() as file:
        writer = StlAPI_Writer()
        writer.ASCIIMode = False
        writer.Write(part.solid.wrapped, file.name)
        corners = np.fromfile(
            file.name, [("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("spare", "<u2")], offset=84
        )["corners"]
    # End faces are left out: two gears share their planes without overlapping.
    return corners[np.ptp(corners[..., 2], axis=1) > 1e-5].astype(float)


def overlap(first, second, tolerance):
    """Whether the surfaces of two placed parts cross, on facets within `tolerance` of them."""
    both = [_facets(placed.part, tolerance) @ placed.rotation.T + placed.origin for placed in (first, second)]
    low, high = (
        np.max([each.min(axis=(0, 1)) for each in both], axis=0),
        np.min([each.max(axis=(0, 1)) for each in both], axis=0),
    )
    near = [each[np.all((each.max(axis=1) >= low) & (each.min(axis=1) <= high), axis=1)] for each in both]
    if not all(map(len, near)):
        return False
    one, other = (
        pyvista.PolyData.from_regular_faces(each.reshape(-1, 3), np.arange(3 * len(each)).reshape(-1, 3))
        for each in near
    )
    return one.collision(other, contact_mode=1, box_tolerance=0, n_cells_per_node=8)[1] > 0


def read_with_gmsh(path):
    """The names of a STEP file's solids. Each must be closed."""
    gmsh.initialize(interruptible=False)
    try:
        gmsh.option.setNumber("General.Terminal", 0)
        gmsh.model.occ.importShapes(str(path))
        gmsh.model.occ.synchronize()
        volumes = gmsh.model.getEntities(3)
        assert all(len(gmsh.model.getAdjacencies(*face)[0]) == 1 for face in gmsh.model.getEntities(2))
        return [gmsh.model.getEntityName(*volume) for volume in volumes]
    finally:
        gmsh.finalize()
