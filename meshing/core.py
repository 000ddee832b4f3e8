"""gmsh's unstructured cells inside a polygon: a tooth's core, or a body's half section."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..geometry.errors import NoSolutionError
from ..geometry.half_section import turns
from ..geometry.numerics import Array
from .cad import gmsh, gmsh_model

# gmsh's surface algorithms.
MESH_ADAPT = 1
DELAUNAY = 5
FRONTAL = 6
FRONTAL_FOR_QUADS = 8

CORNERS = {2: 3, 3: 4}  # by gmsh's type of element
SMOOTHING_STEPS = 10
MOST_SKEW = np.radians(60)  # from a right angle


class Attempt(NamedTuple):
    algorithm: int
    size_factor: float


# Recombination is a matter of luck, so finer ones follow.
ATTEMPTS = (
    Attempt(DELAUNAY, 1.3),
    Attempt(DELAUNAY, 1.15),
    Attempt(DELAUNAY, 1.0),
    Attempt(FRONTAL, 1.0),
    Attempt(DELAUNAY, 0.85),
    Attempt(FRONTAL, 0.85),
    Attempt(MESH_ADAPT, 0.85),
    Attempt(DELAUNAY, 0.7),
    Attempt(FRONTAL, 0.6),
    Attempt(FRONTAL_FOR_QUADS, 0.5),
)
TRIANGLE_ATTEMPTS = (Attempt(FRONTAL, 1.2), Attempt(DELAUNAY, 1.2), Attempt(MESH_ADAPT, 1.2))


class Core(NamedTuple):
    vertices: Array  # the polygon's first
    quads: Array  # (cell, 4)


class Cells(NamedTuple):
    vertices: Array  # the polygon's first
    blocks: list[Array]  # one each of triangles and of quadrilaterals, where there are any


class _Surface(NamedTuple):
    """gmsh's tags."""

    surface: int
    corners: list[int]


class _Neighbours(NamedTuple):
    """Two triangles that share an edge."""

    triangles: set[int]
    quad: list[int]  # that they would make
    skew: float  # of its worst corner


def mesh_core(polygon: Array, growth: float, largest: float, attempt: Attempt) -> Core | None:
    """None if triangles remain."""
    cells = _filled(polygon, growth, largest, attempt, recombine=True)
    if cells is None or [block.shape[1] for block in cells.blocks] != [4]:
        return None
    return Core(cells.vertices, cells.blocks[0])


def mixed_cells(polygon: Array, growth: float, largest: float) -> Cells:
    """Quadrilaterals where they are well shaped, and triangles elsewhere."""
    for attempt in TRIANGLE_ATTEMPTS:
        if triangles := _filled(polygon, growth, largest, attempt, recombine=False):
            return Cells(triangles.vertices, _paired(triangles.vertices, triangles.blocks[0]))
    raise NoSolutionError("gmsh could not mesh a body's half section. Remove its smallest steps and chamfers.")


def _filled(polygon: Array, growth: float, largest: float, attempt: Attempt, recombine: bool) -> Cells | None:
    """Cells grow with the distance from the polygon's edges. gmsh sees it centred, and scaled to a size of one."""
    following = np.roll(polygon, -1, axis=0)
    edge_lengths = np.linalg.norm(following - polygon, axis=1)
    origin = polygon.mean(axis=0)
    unit = float(np.ptp(polygon, axis=0).max())
    edge_middles = (polygon + following) / 2 - origin

    def size(x: float, y: float) -> float:
        distances = np.hypot(*(edge_middles - (x * unit, y * unit)).T)
        grown = float(np.min(edge_lengths + growth * distances))
        return attempt.size_factor * min(grown, largest) / unit

    with gmsh_model("core"):
        tags = _add_polygon((polygon - origin) / unit)
        if not _generate(tags.surface, size, attempt.algorithm, recombine):
            return None
        blocks = _read_blocks(tags)
        inner = _inner_points(tags.surface)
    if not blocks:
        return None
    return Cells(np.concatenate([polygon, origin + unit * inner]), blocks)


def _add_polygon(polygon: Array) -> _Surface:
    """Each of its edges will be the edge of one cell."""
    geo = gmsh.model.geo
    corners = [geo.addPoint(x, y, 0) for x, y in polygon]
    lines = [geo.addLine(start, end) for start, end in zip(corners, corners[1:] + corners[:1], strict=True)]
    surface = geo.addPlaneSurface([geo.addCurveLoop(lines)])
    geo.synchronize()
    for line in lines:
        gmsh.model.mesh.setTransfiniteCurve(line, 2)
    return _Surface(surface, corners)


def _generate(surface: int, size: Callable[[float, float], float], algorithm: int, recombine: bool) -> bool:
    """Whether gmsh succeeded."""
    mesh = gmsh.model.mesh
    mesh.setAlgorithm(2, surface, algorithm)
    if recombine:
        mesh.setRecombine(2, surface)
    mesh.setSmoothing(2, surface, SMOOTHING_STEPS)
    mesh.setSizeFromBoundary(2, surface, 0)
    mesh.setSizeCallback(lambda _dim, _tag, x, y, _z, _size: size(x, y))
    try:
        mesh.generate(2)
    except Exception:  # gmsh raises nothing more specific
        return False
    return True


def _inner_points(surface: int) -> Array:
    _, coordinates, _ = gmsh.model.mesh.getNodes(2, surface)
    return np.asarray(coordinates).reshape(-1, 3)[:, :2]


def _read_blocks(tags: _Surface) -> list[Array]:
    """With the corners numbered first, then the inner nodes. Empty if gmsh made no cells, or used other nodes."""
    mesh = gmsh.model.mesh
    kinds, _, connectivity = mesh.getElements(2, tags.surface)
    if not len(kinds):
        return []
    corner_nodes = [mesh.getNodes(0, corner)[0][0] for corner in tags.corners]
    inner_nodes = mesh.getNodes(2, tags.surface)[0]
    known = np.concatenate([corner_nodes, inner_nodes]).astype(int)
    used = [nodes.astype(int).reshape(-1, CORNERS[kind]) for kind, nodes in zip(kinds, connectivity, strict=True)]
    highest = max(nodes.max() for nodes in (known, *used))
    number = np.full(highest + 1, -1)
    number[known] = np.arange(len(known))
    blocks = [number[nodes] for nodes in used]
    return blocks if all(block.min() >= 0 for block in blocks) else []


def _paired(vertices: Array, triangles: Array) -> list[Array]:
    """Joins neighbours, the squarest first. gmsh's own pairing would force every one, however poor the cell."""
    used: set[int] = set()
    quads = []
    for pair in sorted(_neighbours(vertices, triangles), key=lambda pair: pair.skew):
        if pair.skew < MOST_SKEW and used.isdisjoint(pair.triangles):
            used |= pair.triangles
            quads.append(pair.quad)
    left_over = np.delete(triangles, sorted(used), axis=0)
    return [block for block in (np.array(quads), left_over) if len(block)]


def _neighbours(vertices: Array, triangles: Array) -> list[_Neighbours]:
    beside_edge = {}  # from a to b: the triangle, and its third vertex
    for number, triangle in enumerate(triangles):
        for step in range(3):
            a, b, c = np.roll(triangle, step).tolist()
            beside_edge[a, b] = (number, c)
    found = []
    for (a, b), (number, c) in beside_edge.items():
        if a < b and (b, a) in beside_edge:
            other, d = beside_edge[b, a]
            quad = [a, d, b, c]
            skew = np.abs(turns(vertices[quad]) - np.pi / 2).max()
            found.append(_Neighbours({number, other}, quad, skew))
    return found
