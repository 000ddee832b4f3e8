"""gmsh's unstructured cells inside a polygon: a tooth's core, or a body's half section."""

import numpy as np

from ..geometry.errors import NoSolutionError
from ..geometry.half_section import turns
from ..geometry.numerics import Array
from .cad import gmsh, gmsh_model

# Surface algorithm and a factor on the sizes. Recombination is a matter of luck, so finer ones follow.
ATTEMPTS = ((5, 1.3), (5, 1.15), (5, 1.0), (6, 1.0), (5, 0.85), (6, 0.85), (1, 0.85), (5, 0.7), (6, 0.6), (8, 0.5))
CORNERS = {2: 3, 3: 4}  # by gmsh's type of element
MOST_SKEW = np.radians(60)  # from a right angle


def mesh_core(polygon: Array, growth: float, largest: float, attempt: int) -> tuple[Array, Array] | None:
    """Vertices (the polygon's first) and quadrilaterals, or None if triangles remain."""
    found = _filled(polygon, growth, largest, *ATTEMPTS[attempt], any_parity=False)
    if found is None or [block.shape[1] for block in found[1]] != [4]:
        return None
    return found[0], found[1][0]


def mixed_cells(polygon: Array, growth: float, largest: float) -> tuple[Array, list[Array]]:
    """Vertices (the polygon's first), and a block each of triangles and of quadrilaterals where there are any."""
    for algorithm in (6, 5, 1):
        if found := _filled(polygon, growth, largest, algorithm, 1.2, any_parity=True):
            return found
    raise NoSolutionError("gmsh could not mesh a body's half section. Remove its smallest steps and chamfers.")


def _filled(
    polygon: Array, growth: float, largest: float, algorithm: int, factor: float, any_parity: bool
) -> tuple[Array, list[Array]] | None:
    following = np.roll(polygon, -1, axis=0)
    middles, sizes = (polygon + following) / 2, np.linalg.norm(following - polygon, axis=1)
    origin, unit = polygon.mean(axis=0), float(np.ptp(polygon, axis=0).max())

    def size(_dim: int, _tag: int, x: float, y: float, _z: float, _size: float) -> float:
        distances = np.hypot(*(middles - origin - (x * unit, y * unit)).T)
        return factor * min(float(np.min(sizes + growth * distances)), largest) / unit

    with gmsh_model("core"):
        geo, mesh = gmsh.model.geo, gmsh.model.mesh
        corners = [geo.addPoint(x, y, 0) for x, y in (polygon - origin) / unit]
        lines = [geo.addLine(a, b) for a, b in zip(corners, corners[1:] + corners[:1], strict=True)]
        surface = geo.addPlaneSurface([geo.addCurveLoop(lines)])
        geo.synchronize()
        for line in lines:
            mesh.setTransfiniteCurve(line, 2)
        mesh.setAlgorithm(2, surface, algorithm)
        if not any_parity:
            mesh.setRecombine(2, surface)
        mesh.setSmoothing(2, surface, 10)
        mesh.setSizeFromBoundary(2, surface, 0)
        mesh.setSizeCallback(size)
        try:
            mesh.generate(2)
        except Exception:  # gmsh raises nothing more specific
            return None
        kinds, _, connectivity = mesh.getElements(2, surface)
        inner_tags, inner, _ = mesh.getNodes(2, surface)
        tags = np.concatenate([[mesh.getNodes(0, corner)[0][0] for corner in corners], inner_tags]).astype(int)
    if not len(kinds):
        return None
    number = np.full(max(tags.max(), *(int(nodes.max()) for nodes in connectivity)) + 1, -1)
    number[tags] = np.arange(len(tags))
    blocks = [
        number[nodes.astype(int)].reshape(-1, CORNERS[kind]) for kind, nodes in zip(kinds, connectivity, strict=True)
    ]
    if min(block.min() for block in blocks) < 0:
        return None
    vertices = np.concatenate([polygon, origin + unit * inner.reshape(-1, 3)[:, :2]])
    return vertices, _paired(vertices, blocks[0]) if any_parity else blocks


def _paired(vertices: Array, triangles: Array) -> list[Array]:
    """Joins neighbours, the squarest first. gmsh's own pairing would force every one, however poor the cell."""
    opposite = {(a, b): (number, c) for number, cell in enumerate(triangles) for a, b, c in _rotations(cell)}
    found = []
    for (a, b), (number, c) in opposite.items():
        if a < b and (b, a) in opposite:
            other, d = opposite[b, a]
            skew = np.abs(turns(vertices[[a, d, b, c]]) - np.pi / 2).max()
            found.append((skew, {number, other}, [a, d, b, c]))
    used: set[int] = set()
    quads = []
    for skew, both, quad in sorted(found, key=lambda entry: entry[0]):
        if skew < MOST_SKEW and not both & used:
            used |= both
            quads.append(quad)
    return [block for block in (np.array(quads), np.delete(triangles, sorted(used), axis=0)) if len(block)]


def _rotations(cell: Array) -> list[list[int]]:
    return [np.roll(cell, step).tolist() for step in range(3)]
