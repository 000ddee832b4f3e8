"""The friction on every cell of two turning rings, as loads on their probes."""

from typing import NamedTuple

import numpy as np

from ....geometry.numerics import Array
from ....meshing.model import Model
from ..surfaces import dot, unit
from .mortar import tooth_pose
from .nodal import NodalFlanks
from .ring_cells import PairCells
from .ring_compliance import RingCompliance
from .sliding import friction_reached, relative_spin, sliding_at

AT_REST = 1e-12  # mm in a radian


class FrictionLoads(NamedTuple):
    on_probes: list[Array]  # of each body, as (tooth, probe)
    work: float = 0.0  # N mm in a radian


def no_friction(nodal: NodalFlanks, count: int) -> FrictionLoads:
    return FrictionLoads([np.zeros((count, probes.shape[0])) for probes in nodal.probes])


def sliding_on(nodal: NodalFlanks, model: Model, cells: PairCells, spin: Array) -> Array:
    """(cell, xyz), in the frame of the driver's sector."""
    pair = cells.face.pair
    surface = nodal.surfaces[0][pair.surfaces[0]]
    normals = unit(cells.rows[0][:, surface.normal] @ surface.grid.node_normals)
    return sliding_at(cells.face.centres, normals, spin @ tooth_pose(model, pair, 0).rotation)


class RingFriction:
    def __init__(self, nodal: NodalFlanks, model: Model, compliance: RingCompliance, coefficient: float) -> None:
        self._nodal = nodal
        self._model = model
        self._compliance = compliance
        self._coefficient = coefficient
        self._spin = relative_spin(model)
        self._sliding = [sliding_on(nodal, model, cells, self._spin) for cells in compliance.pairs]

    def under(self, forces: Array) -> FrictionLoads:
        """Of these normal forces."""
        count = self._model.bodies[0].count
        # Teeth deflect about as much along the face as across it.
        stick = self._coefficient * float(forces @ self._compliance.apply(forces) / forces.sum())
        loads = no_friction(self._nodal, count).on_probes
        work = 0.0
        for (cells, normal), sliding in zip(self._compliance.by_pair(forces), self._sliding, strict=True):
            if not normal.any():
                continue
            pair = cells.face.pair
            frames = [tooth_pose(self._model, pair, body).rotation for body in (0, 1)]
            sizes = self._coefficient * normal * friction_reached(cells.face.centres, self._spin @ frames[0], stick)
            speeds = np.sqrt(dot(sliding, sliding))
            work += float(sizes @ speeds)
            drags = (sizes / (speeds + AT_REST))[:, None] * sliding @ frames[0].T
            for body, frame in enumerate(frames):
                surface = self._nodal.surfaces[body][pair.surfaces[body]]
                on_nodes = (cells.rows[body].T @ (drags @ frame))[surface.normal]
                loads[body][pair.teeth[body] % count, surface.friction] += surface.fit @ on_nodes.ravel()
        return FrictionLoads(loads, work)
