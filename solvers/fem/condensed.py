"""A body reduced to its compliance between probes."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array, vstack

from ...geometry.numerics import Array, turn
from ...meshing.model import Body, Model
from ..progress import Tally
from .cholesky import Backend, factorise
from .elasticity import Elastic, Stiffness, clockwise, fields_of, spin_forces
from .frontal import Advance
from .resources import cores_per_body, require_room, side_by_side
from .sectors import Sectors, loads_by_tooth


@dataclass(frozen=True)
class Options:
    backend: Backend = "auto"
    memory_limit: float | None = None  # gigabytes; by default what is free


class Loading(NamedTuple):
    loads: dict[int, Array]  # on the probes, by tooth
    teeth: list[int]  # whose displacements are wanted


class Displaced(NamedTuple):
    fields: dict[int, Array]  # (node, xyz) by tooth
    torque: float  # the support's, clockwise


class Condensed:
    """Probes are rows over (node, axis) of one sector, in its frame: unit loads, and the displacements they measure."""

    def __init__(
        self, body: Body, material: Elastic, probes: csr_array, backend: Backend, span: int, advance: Advance
    ) -> None:
        """In a ring, loads will act up to `span` teeth away."""
        stiffness = Stiffness(body, material)
        self.body, self._fields, self._support = (
            body,
            partial(fields_of, stiffness.numbers, stiffness.angles),
            stiffness.support_torque,
        )
        self.probes, self.unknowns = probes, stiffness.count
        cuts = _cut_probes(body, stiffness)
        self._cut_turning = cuts @ clockwise(body.mesh.points).ravel()
        on_unknowns = cuts @ stiffness.expansion
        kept = np.unique(on_unknowns.nonzero()[1])
        self._cuts = on_unknowns[:, kept]  # only turns them
        spin = csr_array(spin_forces(body.mesh).reshape(1, -1)) if len(body.guided) else probes[:0]
        self._spin_sizes = abs(spin).sum(axis=1)  # its probe is of unit size, as the others are
        loads = vstack([probes, spin.multiply(1 / self._spin_sizes[:, None])], format="csr") @ stiffness.expansion
        self._factor = factorise(stiffness, kept, loads, backend, cores_per_body(), advance)
        condensed, count, end = self._factor.condensed, len(kept), len(kept) + probes.shape[0]
        self.own = -condensed[count:end, count:end]  # with the cuts held
        cut_stiffness = self._cuts @ (self._cuts @ condensed[:count, :count]).T
        passed = self._cuts @ condensed[:count, count:end]
        self._spin_passed = self._cuts @ condensed[:count, end:]
        del condensed, self._factor.condensed
        thrust = cuts @ np.outer(body.thrust, [0, 0, 1]).ravel() if len(body.thrust) else np.zeros(cuts.shape[0])
        self.sectors = Sectors(body, cut_stiffness, passed, span, thrust) if count else None

    @cached_property
    def spun(self) -> Array:
        """A turned body's displacements, for a unit of density times the square of the speed."""
        cuts = self.sectors.evenly(self._spin_passed[:, 0]) @ self._cuts if self.sectors else np.zeros(0)
        outer = np.concatenate([cuts, np.zeros(len(self.own)), [-1.0]])
        return np.asarray(self._spin_sizes[0] * self._fields(self._factor.extend(outer[None]))[0])

    def compliance(self, rows: csr_array, teeth: Sequence[int] = (0,), counts: Sequence[int] | None = None) -> Array:
        """The dense compliance between combinations of probes. The rows lie on these teeth, `counts` on each."""
        bounds = np.cumsum([0, *(counts or [rows.shape[0]])])
        parts = [slice(start, end) for start, end in pairwise(bounds)]
        moved = rows @ self.own
        shapes = rows @ self.sectors.shapes if self.sectors else None
        compliance = np.zeros((rows.shape[0],) * 2)
        for tooth, part in zip(teeth, parts, strict=True):
            for other, columns in zip(teeth, parts, strict=True):
                if self.sectors and shapes is not None:
                    compliance[part, columns] = shapes[part] @ self.sectors.link(tooth, other) @ shapes[columns].T
                if tooth == other:
                    compliance[part, columns] += rows[part] @ moved[columns].T
        return compliance

    def _outer(self, case: Loading) -> Array:
        """A row for each wanted tooth; the last is the sum over all the teeth."""
        if self.sectors is None:
            return -case.loads[self.body.first][None]
        return np.hstack([self.sectors.cut_displacements(*case) @ self._cuts, -loads_by_tooth(*case)])

    def respond(self, cases: Sequence[Loading]) -> list[Displaced]:
        outers = [self._outer(case) for case in cases]
        at_rest = np.pad(np.vstack(outers), ((0, 0), (0, len(self._spin_sizes))))
        states = np.split(self._factor.extend(at_rest), np.cumsum([len(outer) for outer in outers])[:-1])
        answers = []
        for case, outer, own in zip(cases, outers, states, strict=True):
            torque = own[-1] @ self._support
            if self.sectors and not self.body.closed:
                # Forces on inner cuts cancel in the sum, but not those on the two held ones.
                cuts, loads = np.split(outer[-1], [self._cuts.shape[1]])
                torque += self.sectors.cut_forces(self._cuts @ cuts, -loads) @ self._cut_turning
            fields = self._fields(own[: len(case.teeth)])
            answers.append(Displaced(dict(zip(case.teeth, fields, strict=True)), float(torque)))
        return answers


def _cut_probes(body: Body, stiffness: Stiffness) -> csr_array:
    """The free directions on the cut behind the tooth, then the same ones on the cut ahead, turned by a pitch."""
    if body.copies == 1:
        return csr_array((0, body.mesh.points.size))
    behind, ahead = body.mesh.node_sets["cut-"], body.mesh.node_sets["cut+"]
    free = stiffness.numbers[behind] < stiffness.count
    if body.plane:
        free &= np.isin(behind, body.mesh.node_sets["first_layer"])[:, None]
    node, axis = np.nonzero(free)
    nodes = np.concatenate([behind[node], ahead[node]])
    if stiffness.angles is None:
        directions = np.concatenate([np.eye(3)[axis], body.frame(1).T[axis]])
    else:
        directions = turn(np.eye(3)[np.tile(axis, 2)], stiffness.angles[nodes])
    return direction_rows(nodes, directions, len(body.mesh.points))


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
    done, tally = np.zeros(2), Tally()
    advances = [partial(done.put, index) for index in range(2)]
    return side_by_side(
        Condensed,
        model.bodies,
        materials,
        probes,
        [options.backend] * 2,
        [span] * 2,
        advances,
        meanwhile=lambda: tally.tell(f"{done.mean():.0%}", float(done.mean())),
    )
