"""gmsh's unstructured quadrilaterals inside the shells."""

import numpy as np

from ..geometry.numerics import Array
from .cad import gmsh, gmsh_model

# Surface algorithm and a factor on the sizes. Recombination is a matter of luck, so finer ones follow.
ATTEMPTS = ((5, 1.3), (5, 1.15), (5, 1.0), (6, 1.0), (5, 0.85), (6, 0.85), (1, 0.85), (5, 0.7), (6, 0.6), (8, 0.5))


def mesh_core(polygon: Array, growth: float, largest: float, attempt: int) -> tuple[Array, Array] | None:
    """Vertices (the polygon's first) and quadrilaterals, or None if triangles remain."""
    algorithm, factor = ATTEMPTS[attempt]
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
        mesh.setRecombine(2, surface)
        mesh.setSmoothing(2, surface, 10)
        mesh.setSizeFromBoundary(2, surface, 0)
        mesh.setSizeCallback(size)
        try:
            mesh.generate(2)
        except Exception:  # gmsh raises nothing more specific
            return None
        kinds, _, connectivity = mesh.getElements(2, surface)
        if list(kinds) != [3]:
            return None
        inner_tags, inner, _ = mesh.getNodes(2, surface)
        tags = np.concatenate([[mesh.getNodes(0, corner)[0][0] for corner in corners], inner_tags]).astype(int)
    number = np.full(max(tags.max(), int(connectivity[0].max())) + 1, -1)
    number[tags] = np.arange(len(tags))
    quads = number[connectivity[0].astype(int)].reshape(-1, 4)
    if quads.min() < 0:
        return None
    return np.concatenate([polygon, origin + unit * inner.reshape(-1, 3)[:, :2]]), quads
