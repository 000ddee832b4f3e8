"""Bodies condensed to the normals of all their flank nodes, so that one factorisation serves every pose."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array, eye_array, vstack

from ....geometry.numerics import Array
from ....meshing.model import Model
from ..elastic.backends import Options
from ..elastic.condensed import condense, direction_probes
from ..elastic.material import Elastic
from ..indexing import consecutive
from ..surfaces import Grid, unit
from .mortar import rigid_motions
from .sliding import Tractions, tractions_on


class ProbedSurface(NamedTuple):
    """One surface of a body, and where its probes lie among the body's."""

    grid: Grid
    normal: slice
    to_probes: csr_array  # from rows over (node, axis) to rows over all the body's probes
    friction: slice  # empty without it
    fit: Array  # of `Tractions`


class _ProbedBody(NamedTuple):
    probes: csr_array
    surfaces: dict[str, ProbedSurface]


def _normal_probes(grid: Grid, nodes: Array, node_count: int, sign: int, tip_tangents: bool) -> csr_array:
    probed = nodes.ravel()
    directions = sign * grid.node_normals
    if tip_tangents:
        on_tip = grid.sample(grid.node_places[-nodes.shape[1] :])
        probed = np.append(probed, nodes[-1])
        directions = np.vstack([directions, unit(on_tip.frame[:, 1])])
    return direction_probes(probed, directions, node_count)


def _probed(model: Model, body: int, tip_tangents: bool, friction: bool) -> _ProbedBody:
    """Each surface's normals, and after them its tractions."""
    mesh = model.bodies[body].mesh
    names = list(dict.fromkeys(["flank", *(pair.surfaces[body] for pair in model.stops)]))
    grids = []
    blocks = []
    fits = []
    for name in names:
        nodes = mesh.surfaces[name].nodes
        grid = Grid(mesh.points[nodes], mesh.surfaces[name].outward)
        normals = _normal_probes(grid, nodes, len(mesh.points), -1 if body else 1, tip_tangents)
        none = Tractions(normals[:0], np.zeros((0, 3 * nodes.size)))
        tractions = tractions_on(grid, nodes, len(mesh.points)) if friction else none
        grids.append(grid)
        blocks += [normals, tractions.probes]
        fits.append(tractions.fit)
    parts = consecutive([block.shape[0] for block in blocks])
    surfaces = {}
    for index, name in enumerate(names):
        normals = blocks[2 * index]
        to_probes = normals.T @ eye_array(normals.shape[0], parts[-1].stop, k=parts[2 * index].start)
        surfaces[name] = ProbedSurface(
            grids[index], parts[2 * index], to_probes.tocsr(), parts[2 * index + 1], fits[index]
        )
    return _ProbedBody(vstack(blocks, format="csr"), surfaces)


class NodalFlanks:
    """Normals point from driver to driven, on both bodies. Those of the flanks are the first probes."""

    def __init__(
        self,
        model: Model,
        materials: Sequence[Elastic],
        options: Options | None,
        span: int,
        tip_tangents: bool = False,
        friction: bool = False,
    ) -> None:
        """`tip_tangents` adds a probe along the profile at each node of the tip edge."""
        probed = [_probed(model, body, tip_tangents, friction) for body in (0, 1)]
        self.probes = [each.probes for each in probed]
        self.surfaces = [each.surfaces for each in probed]
        self.grids = [surfaces["flank"].grid for surfaces in self.surfaces]
        self.bodies = condense(model, materials, self.probes, options or Options(), span)
        self.sectors = [body.sectors for body in self.bodies if body.sectors]
        self.levers = self.probes[0] @ rigid_motions(model, 0)  # a turn about the axis is the same on every tooth
