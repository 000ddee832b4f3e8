"""The contact cells of each pair of teeth in one pose of a ring, found only where they are needed."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from ....geometry.numerics import Array
from ....meshing.model import Model, Pair
from ..resources import on_all_cores
from .mortar import Interface, couple, facing_flanks
from .nodal import NodalFlanks

LEFT_OUT = -1.0  # the reach of a tooth that has no cells
SAME_GAP = 1e-9  # mm


class PairCells(NamedTuple):
    """The cells of one pair of teeth."""

    face: Interface
    reach: float  # from its least gap, within which there are cells
    rows: list[csr_array]  # for each body, over its probes
    compliance: Array  # among the cells


class _Original(NamedTuple):
    """The first tooth that meets its mate as another does."""

    tooth: int
    mirrored: bool  # about mid-face


def _same(one: Array, other: Array) -> bool:
    return np.allclose(one, other, rtol=0, atol=SAME_GAP)


class RingCells:
    """Aligned teeth all meet alike. Tilted ones of an even count meet as mirror images of those opposite."""

    def __init__(self, nodal: NodalFlanks, model: Model, pairs: Sequence[Pair]) -> None:
        """`pairs` has one for each tooth, all of the same two surfaces."""
        self.model = model
        self._nodal = nodal
        self._pairs = pairs
        self._surfaces = [probed[name] for probed, name in zip(nodal.surfaces, pairs[0].surfaces, strict=True)]
        self._facing = [facing_flanks(model, pair) for pair in pairs]
        self._originals = [self._original_of(tooth) for tooth in range(len(pairs))]
        self.least_gaps = np.array([flanks.gaps.min() for flanks in self._facing])
        self._by_tooth: dict[int, PairCells] = {}

    @property
    def all(self) -> list[PairCells]:
        return [self._by_tooth[tooth] for tooth in range(len(self._pairs))]

    def _original_of(self, tooth: int) -> _Original:
        gaps = self._facing[tooth].gaps
        if _same(gaps, self._facing[0].gaps):
            return _Original(0, mirrored=False)
        opposite = tooth - len(self._facing) // 2
        if opposite >= 0 and _same(gaps, self._facing[opposite].gaps[:, ::-1]):
            layers = [surface.grid.points[0, :, 2] for surface in self._surfaces]
            if all(_same(z, -z[::-1]) for z in layers):
                return _Original(opposite, mirrored=True)
        return _Original(tooth, mirrored=False)

    def seek(self, reaches: Array) -> None:
        """Gives each tooth at least this reach."""
        wanted: dict[int, float] = {}
        for original, reach in zip(self._originals, reaches, strict=True):
            wanted[original.tooth] = max(reach, wanted.get(original.tooth, LEFT_OUT))
        changed = [
            tooth for tooth in wanted if tooth not in self._by_tooth or self._by_tooth[tooth].reach < wanted[tooth]
        ]
        coupled = on_all_cores(lambda tooth: self._coupled(tooth, wanted[tooth]), changed, "teeth")
        found = dict(zip(changed, coupled, strict=True))
        for tooth, original in enumerate(self._originals):
            if original.tooth in found:
                cells = self._mirrored(found[original.tooth]) if original.mirrored else found[original.tooth]
                self._by_tooth[tooth] = cells._replace(face=replace(cells.face, pair=self._pairs[tooth]))

    def _coupled(self, tooth: int, reach: float) -> PairCells:
        coupled = couple(self.model, self._facing[tooth], reach)
        rows = [own @ surface.to_probes for own, surface in zip(coupled.rows, self._surfaces, strict=True)]
        return PairCells(coupled.face, reach, rows, self._compliance(rows))

    def _compliance(self, rows: list[csr_array]) -> Array:
        bodies = self._nodal.bodies
        return np.asarray(bodies[0].compliance(rows[0]) + bodies[1].compliance(rows[1]))

    def _mirrored(self, cells: PairCells) -> PairCells:
        """The cells keep their numbers."""
        face = replace(
            cells.face,
            cell_of_node=cells.face.cell_of_node[:, ::-1],
            facing=cells.face.facing[:, ::-1],
            node_gaps=cells.face.node_gaps[:, ::-1],
            sharp_ends={-direction: body for direction, body in cells.face.sharp_ends.items()},
            centres=cells.face.centres * (1, 1, -1),
        )
        rows = []
        for own, surface in zip(cells.rows, self._surfaces, strict=True):
            order = np.arange(own.shape[1])
            order[surface.normal] = order[surface.normal].reshape(surface.grid.points.shape[:2])[:, ::-1].ravel()
            rows.append(own[:, order])
        lopsided = any(body.mesh.revolved for body in self.model.bodies)
        return PairCells(face, cells.reach, rows, self._compliance(rows) if lopsided else cells.compliance)
