"""Bodies condensed to the normals of all their flank nodes, so that one factorisation serves every position."""

from collections.abc import Sequence

import numpy as np

from ...meshing.model import Model
from .condensed import Options, condense, direction_rows
from .elasticity import Elastic
from .mortar import rigid_fields
from .surfaces import Grid, unit


class NodalFlanks:
    def __init__(
        self, model: Model, materials: Sequence[Elastic], options: Options | None, span: int, tip_tangents: bool = False
    ) -> None:
        """`tip_tangents` adds a probe along the profile at each node of the tip edge."""
        self.grids, self.normals = [], []
        for body, way in zip(model.bodies, (1, -1), strict=True):
            surface = body.mesh.surfaces["flank"]
            grid = Grid(body.mesh.points[surface.nodes], surface.outward)
            nodes, normals = surface.nodes.ravel(), way * grid.node_normals  # both point from driver to driven
            if tip_tangents:
                on_tip = grid.sample(grid.node_places[-surface.nodes.shape[1] :])
                nodes, normals = np.append(nodes, surface.nodes[-1]), np.vstack([normals, unit(on_tip.frame[:, 1])])
            self.grids.append(grid)
            self.normals.append(direction_rows(nodes, normals, len(body.mesh.points)))
        self.bodies = condense(model, materials, self.normals, options or Options(), span)
        self.sectors = [body.sectors for body in self.bodies if body.sectors]
        self.levers = self.normals[0] @ rigid_fields(model, 0)  # a turn about the axis is the same on every tooth
        self.unknowns = sum(body.unknowns for body in self.bodies)
