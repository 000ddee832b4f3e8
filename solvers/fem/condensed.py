"""A body reduced to its compliance between probes."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from ...geometry.numerics import Array
from ...meshing.model import Body, Model
from .cholesky import Backend, factorise
from .elasticity import Elastic, Stiffness, clockwise
from .resources import cores_per_body, require_room, side_by_side
from .sectors import Sectors, loads_by_tooth


@dataclass(frozen=True)
class Options:
    backend: Backend = "auto"
    memory_limit: float | None = None  # gigabytes; by default what is free


class Condensed:
    """Probes are rows over (node, axis) of one sector, in its frame: unit loads, and the displacements they measure."""

    def __init__(self, body: Body, material: Elastic, probes: csr_array, backend: Backend, span: int) -> None:
        """In a ring, loads will act up to `span` teeth away."""
        stiffness = Stiffness(body, material)
        self.body, self._expansion, self._support = body, stiffness.expansion, stiffness.support_torque
        self.unknowns = stiffness.count
        cuts = _cut_probes(body, stiffness.expansion)
        self._cut_turning = cuts @ clockwise(body.mesh.points).ravel()
        on_unknowns = cuts @ stiffness.expansion
        kept = np.unique(on_unknowns.nonzero()[1])
        self._cuts = on_unknowns[:, kept]  # only turns them
        self._factor = factorise(stiffness, kept, probes @ stiffness.expansion, backend, cores_per_body())
        condensed, count = self._factor.condensed, len(kept)
        self.own = -condensed[count:, count:]  # with the cuts held
        self.sectors: Sectors | None = None
        if body.copies > 1:
            cut_stiffness = self._cuts @ (self._cuts @ condensed[:count, :count]).T
            passed = self._cuts @ condensed[:count, count:]
        del condensed, self._factor.condensed
        if body.copies > 1:
            self.sectors = Sectors(body, cut_stiffness, passed, span)

    def compliance(self, rows: Sequence[csr_array], teeth: Sequence[int]) -> Array:
        """The dense compliance between combinations of probes, each block of rows on its own tooth."""
        shapes = [block @ self.sectors.shapes for block in rows] if self.sectors else []

        def between(i: int, j: int) -> Array:
            block = shapes[i] @ self.sectors.link(teeth[i], teeth[j]) @ shapes[j].T if self.sectors else 0.0
            return block + rows[i] @ (rows[j] @ self.own).T if teeth[i] == teeth[j] else np.asarray(block)

        return np.block([[between(i, j) for j in range(len(rows))] for i in range(len(rows))])

    def respond(self, cases: list[dict[int, Array]], teeth: list[int]) -> list[tuple[dict[int, Array], float]]:
        """For each set of probe loads by tooth: the wanted teeth's displacements and the support's clockwise torque."""
        if self.sectors is None:
            outer = -np.array([[loads[self.body.first]] for loads in cases])
        else:
            cuts = np.array([self.sectors.cut_displacements(loads, teeth) for loads in cases])
            forces = np.array([loads_by_tooth(loads, teeth) for loads in cases])
            outer = np.concatenate([[each @ self._cuts for each in cuts], -forces], axis=-1)
        solved = self._factor.extend(outer.reshape(-1, outer.shape[-1])).reshape(*outer.shape[:2], -1)
        torques = solved[:, -1] @ self._support  # the last state is the sum over all teeth
        if self.sectors and not self.body.closed:  # forces on inner cuts cancel in that sum, but not on the held ones
            torques += self.sectors.cut_forces(cuts[:, -1], forces[:, -1]) @ self._cut_turning
        return [
            (
                {tooth: (self._expansion @ state).reshape(-1, 3) for tooth, state in zip(teeth, states, strict=False)},
                float(torque),
            )
            for states, torque in zip(solved, torques, strict=True)
        ]


def _cut_probes(body: Body, expansion: csr_array) -> csr_array:
    """The free directions on the cut behind the tooth, then the same ones on the cut ahead, turned by a pitch."""
    if body.copies == 1:
        return csr_array((0, expansion.shape[0]))
    behind, ahead = body.mesh.node_sets["cut-"], body.mesh.node_sets["cut+"]
    free = (expansion.sum(axis=1) > 0).reshape(-1, 3)[behind]
    if body.plane:
        free &= np.isin(behind, body.mesh.node_sets["first_layer"])[:, None]
    node, axis = np.nonzero(free)
    directions = np.concatenate([np.eye(3)[axis], body.frame(1).T[axis]])
    return direction_rows(np.concatenate([behind[node], ahead[node]]), directions, len(body.mesh.points))


def direction_rows(nodes: Array, directions: Array, node_count: int) -> csr_array:
    """One probe for each node, along its direction."""
    columns = (3 * nodes[:, None] + np.arange(3)).ravel()
    return csr_array((directions.ravel(), columns, 3 * np.arange(len(nodes) + 1)), shape=(len(nodes), 3 * node_count))


def condense(
    model: Model, materials: Sequence[Elastic], probes: Sequence[csr_array], options: Options, span: int
) -> list[Condensed]:
    """Both bodies, side by side where there are two cores. In a ring, loads act up to `span` teeth away."""
    layers = [
        len(body.mesh.points) // len(body.mesh.node_sets["first_layer"]) if body.plane else 1 for body in model.bodies
    ]
    unknowns = [3 * len(body.mesh.points) // count for body, count in zip(model.bodies, layers, strict=True)]
    cuts = [6 * len(body.mesh.node_sets["cut+"]) if body.copies > 1 else 0 for body in model.bodies]
    dense = [rows.shape[0] + cut for rows, cut in zip(probes, cuts, strict=True)]
    require_room(unknowns, dense, options.backend, options.memory_limit)
    return side_by_side(Condensed, model.bodies, materials, probes, [options.backend] * 2, [span] * 2)
