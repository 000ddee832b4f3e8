"""gmsh's view of a CAD tooth. Every boundary node of a mesh is evaluated on these faces."""

import ctypes
import signal
import tempfile
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ..geometry.curves import ENDS
from ..geometry.errors import needs_system_libraries
from ..geometry.numerics import Array

if TYPE_CHECKING:
    from ..geometry.solids import ToothSolid

with needs_system_libraries("gmsh"):
    import gmsh

_ONE_AT_A_TIME = threading.RLock()  # gmsh is global state


def _ignore_broken_pipes_again() -> None:
    """gmsh resets SIGPIPE, after which a write to a dead worker would end the process without a word."""
    if hasattr(signal, "SIGPIPE") and signal.getsignal(signal.SIGPIPE) == signal.SIG_IGN:
        set_handler = ctypes.CDLL(None).signal  # Python's own works in the main thread only
        set_handler(int(signal.SIGPIPE), ctypes.c_void_p(int(signal.SIG_IGN)))


@contextmanager
def gmsh_model(name: str) -> Iterator[None]:
    """A model of our own, leaving a caller's gmsh session and current model in place."""
    with _ONE_AT_A_TIME:
        started_here = not gmsh.isInitialized()
        if started_here:
            gmsh.initialize(readConfigFiles=False, interruptible=False)
            gmsh.option.setNumber("General.Terminal", 0)
            _ignore_broken_pipes_again()
        previous = gmsh.model.getCurrent()
        gmsh.model.add(name)
        try:
            yield
        finally:
            gmsh.model.remove()
            if started_here:
                gmsh.finalize()
            else:
                gmsh.model.setCurrent(previous)


class _Face(NamedTuple):
    start: float  # the z from which it holds; a double helix has two faces of each name
    tag: int


def _load(solid: "ToothSolid") -> None:
    """gmsh and CadQuery carry different OpenCASCADE builds, so the shape crosses as a file."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "tooth.brep")
        path.write_bytes(solid.brep())
        gmsh.model.occ.importShapes(str(path))
    gmsh.model.occ.synchronize()


def _centre(tag: int) -> Array:
    """The point in the middle of a face's parameter range."""
    middle = np.mean(gmsh.model.getParametrizationBounds(2, tag), axis=0)
    return np.asarray(gmsh.model.getValue(2, tag, middle))


class CadFaces:
    """The named faces of a solid, loaded into the current gmsh model."""

    def __init__(self, solid: "ToothSolid") -> None:
        _load(solid)
        tags = [tag for _, tag in gmsh.model.getEntities(2) if gmsh.model.getType(2, tag) != "Plane"]
        centres = np.array([_centre(tag) for tag in tags])
        self._faces: dict[str, list[_Face]] = {}
        for patch in solid.patches:
            nearest = int(np.argmin(np.linalg.norm(centres - patch.centre, axis=1)))
            self._faces.setdefault(patch.name, []).append(_Face(patch.span.start, tags[nearest]))

    def __contains__(self, name: str) -> bool:
        return name in self._faces

    def at(self, name: str, t: Array, z: Array) -> Array:
        """Points (z, t, xyz) of a face. A tip's rounding gives its chord: no cell can have a corner on a smooth arc."""
        if name.startswith("round"):
            ends = self._on_face(name, ENDS, z)
            start = ends[:, :1]
            end = ends[:, 1:]
            return start + t[:, None] * (end - start)
        return self._on_face(name, t, z)

    def _on_face(self, name: str, t: Array, z: Array) -> Array:
        grid = np.stack(np.meshgrid(t, z), axis=-1)
        points = np.empty((len(z), len(t), 3))
        for face in self._faces[name]:
            rows = z >= face.start - 1e-12
            if rows.any() and len(t):
                points[rows] = gmsh.model.getValue(2, face.tag, grid[rows].ravel()).reshape(-1, len(t), 3)
        return points

    def mid_face(self, name: str, t: Array) -> Array:
        return self.at(name, t, np.zeros(1))[0, :, :2]
