"""What the FE solver is given: two bodies, their supports, and the flanks that may touch."""

from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

import numpy as np

from ..geometry.half_section import RADIUS, Z
from ..geometry.numerics import Array, turn, turning
from ..geometry.turned import AXIAL, ROUND, TurnedBody
from .mesh import Mesh, Surface

Symmetry = Literal["none", "mid_face", "plane_strain"]
TurnedBodies = tuple[TurnedBody | None, TurnedBody | None]  # None for a tooth on a rigid rim


class Expanded(NamedTuple):
    body: "Body"
    numbers: Array  # (copy, node): its number in that body's mesh


@dataclass(frozen=True)
class Body:
    """A mesh in its own frame, or `copies` of it joined at their cut faces, clockwise about z."""

    name: str
    mesh: Mesh
    held: Array  # nodes that follow the support rigidly
    sliding: Array = field(default_factory=lambda: np.zeros((0, 2), dtype=int))  # (node, axis) held on a mirror plane
    copies: int = 1
    count: int = 1  # copies in a closed ring; with fewer, the two outer cut faces are held
    first: int = 0  # number of the first copy
    plane: bool = False  # all layers of nodes move alike, in their plane
    guided: Array = field(default_factory=lambda: np.zeros((0, 2), dtype=int))  # (node, ROUND, RADIAL or AXIAL) held
    periodic: bool = False  # one sector of a ring whose teeth are all loaded alike
    thrust: Array = field(default_factory=lambda: np.zeros(0))  # node weights, whose mean axial motion is held

    @property
    def closed(self) -> bool:
        return self.copies == self.count

    @property
    def teeth(self) -> range:
        return range(self.first, self.first + self.copies)

    def tooth_number(self, tooth: int) -> int:
        """In a closed ring the numbers wrap round."""
        return tooth % self.count if self.closed else tooth

    def _angle(self, tooth: int) -> float:
        return 2 * np.pi * tooth / self.count

    def frame(self, tooth: int) -> Array:
        """Rotation from the mesh to a copy."""
        return turning(self._angle(tooth))

    def expanded(self) -> Expanded:
        """The same body as one mesh. Surfaces become "flank 0" and so on."""
        kept, numbers = np.unique(self._joined_numbers(), return_inverse=True)
        all_points = np.concatenate([turn(self.mesh.points, self._angle(tooth)) for tooth in self.teeth])
        thrust = self.thrust
        if len(thrust):
            thrust = np.bincount(numbers.ravel(), np.tile(thrust, self.copies))
        whole = Body(
            self.name,
            self._whole_mesh(all_points[kept], numbers),
            held=self._all_held(numbers),
            sliding=_in_every_copy(self.sliding, numbers),
            plane=self.plane,
            guided=_in_every_copy(self.guided, numbers),
            thrust=thrust,
        )
        return Expanded(whole, numbers)

    def _joined_numbers(self) -> Array:
        """(copy, node), counted straight through; but a node on a cut takes its number in the copy behind."""
        numbers = np.arange(self.copies * len(self.mesh.points)).reshape(self.copies, -1)
        if self.copies > 1:
            ahead = self.mesh.node_sets["cut+"]
            behind = self.mesh.node_sets["cut-"]
            numbers[1:, behind] = numbers[:-1, ahead]
            if self.closed:
                numbers[0, behind] = numbers[-1, ahead]
        return numbers

    def _all_held(self, numbers: Array) -> Array:
        held = [numbers[:, self.held].ravel()]
        if self.copies > 1 and not self.closed:
            held.append(numbers[0, self.mesh.node_sets["cut-"]])
            held.append(numbers[-1, self.mesh.node_sets["cut+"]])
        return np.unique(np.concatenate(held))

    def _whole_mesh(self, points: Array, numbers: Array) -> Mesh:
        mesh = self.mesh
        surfaces = {
            f"{name} {tooth}": Surface(own_numbers[surface.nodes], surface.outward)
            for name, surface in mesh.surfaces.items()
            for tooth, own_numbers in zip(self.teeth, numbers, strict=True)
        }
        first_cells = len(mesh.cells) * np.arange(self.copies)[:, None]
        regions = {name: (cells + first_cells).ravel() for name, cells in mesh.regions.items()}
        return Mesh(points, numbers[:, mesh.cells].reshape(-1, 27), surfaces, regions=regions)


def _in_every_copy(constraints: Array, numbers: Array) -> Array:
    """Rows (node, direction) of one copy, for them all."""
    nodes, directions = constraints.T
    rows = np.column_stack([numbers[:, nodes].ravel(), np.tile(directions, len(numbers))])
    return np.unique(rows, axis=0)


@dataclass(frozen=True)
class Pose:
    """From a body's frame to the model's."""

    rotation: Array = field(default_factory=lambda: np.eye(3))
    origin: Array = field(default_factory=lambda: np.zeros(3))

    def apply(self, points: Array) -> Array:
        return points @ self.rotation.T + self.origin

    def then(self, body: Body, tooth: int) -> "Pose":
        """The pose of one copy of the body."""
        return Pose(self.rotation @ body.frame(tooth), self.origin)


@dataclass(frozen=True)
class Pair:
    """Two surfaces that may touch."""

    teeth: tuple[int, int] = (0, 0)
    surfaces: tuple[str, str] = ("flank", "flank")
    clearance: float = 0.0  # between those of a ring's stop, beyond what the meshes have
    shared: bool = False  # the driver's surface faces a further one, which takes the cells that lie more on it


TURN_CLOCKWISE = np.array([[0.0, 0.0, 0.0, 0.0, 0.0, -1.0]])


@dataclass(frozen=True)
class Model:
    """The first body drives: its support moves in `modes`. The second body's support stands still."""

    bodies: tuple[Body, Body]
    poses: tuple[Pose, Pose] = (Pose(), Pose())
    pairs: tuple[Pair, ...] = (Pair(),)
    modes: Array = field(default_factory=TURN_CLOCKWISE.copy)  # (mode, translation and rotation), driver's frame
    symmetry: Symmetry = "none"
    share: float = 1.0  # of the whole face width that the meshes carry
    size: float = 0.0  # of the elements in the contact shell
    reach: float = np.inf  # contact is first sought where the gap is within this of the least in its flank
    from_solids: tuple[Pose, Pose] = (Pose(), Pose())  # from each CAD tooth's frame to its mesh's
    stops: tuple[Pair, ...] = ()  # of a ring: back flanks and tips, which come into contact once their play is used up


def tooth_body(name: str, mesh: Mesh, symmetry: Symmetry, count: int, copies: int = 1, first: int = 0) -> Body:
    """A tooth held on its rim, and on the outer cut faces unless the copies close into a ring.

    One with a turned body is held at that body's support instead.
    """
    if mesh.revolved:
        return _held_by_its_body(Body(name, mesh, np.zeros(0, int), copies=copies, count=count), symmetry)
    sets = mesh.node_sets
    held = sets["rim"] if copies > 1 else np.unique(np.concatenate([sets["rim"], sets["cut+"], sets["cut-"]]))
    staying_in_plane = {
        "none": np.zeros(0, int),
        "mid_face": sets["first_layer"],
        "plane_strain": np.arange(len(mesh.points)),
    }
    sliding = _held_along_z(staying_in_plane[symmetry])
    return Body(name, mesh, held, sliding, copies, count, first, plane=symmetry == "plane_strain")


def _held_along_z(nodes: Array) -> Array:
    """Rows (node, axis)."""
    return np.column_stack([nodes, np.full(len(nodes), 2)])


def _held_by_its_body(body: Body, symmetry: Symmetry) -> Body:
    mesh = body.mesh
    revolved = mesh.revolved
    assert revolved
    holds = revolved.body.holds(revolved.section)
    by_node = np.zeros((len(mesh.points), 3), dtype=bool)
    by_node[revolved.nodes] = holds[:, None]
    body = replace(body, guided=np.argwhere(by_node), periodic=body.copies == 1)
    if symmetry == "mid_face":
        in_mid_face = revolved.nodes[revolved.section[:, Z] == 0]
        mirror = np.union1d(mesh.node_sets["first_layer"], in_mid_face)
        body = replace(body, sliding=_held_along_z(mirror))
    if not holds[:, AXIAL].any():
        end_face = np.flatnonzero(holds[:, ROUND])
        end_face = end_face[np.argsort(revolved.section[end_face, RADIUS])]
        thrust = np.zeros(len(mesh.points))
        thrust[revolved.nodes[end_face, -1]] = _area_weights(revolved.section[end_face, RADIUS])
        body = replace(body, thrust=thrust)
    return body


def _area_weights(radii: Array) -> Array:
    """For the nodes of quadratic edges across an end face: r Δr, and twice that in the middle of an edge."""
    is_middle = np.arange(len(radii)) % 2
    return radii * np.gradient(radii) * np.where(is_middle, 2, 1)
