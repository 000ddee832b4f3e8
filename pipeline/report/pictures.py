"""PyVista pictures, drawn in a process of their own: without OpenGL, VTK can abort, and the result must survive."""

import base64
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from .figure import Figure

if TYPE_CHECKING:
    from .scene import PictureScene

TIMEOUT = 120  # seconds
CAPTIONS = {
    "mesh": "The mesh of one tooth of each body; a symmetric model is cut at mid-face. "
    "Contact shells are blue, fillet shells orange, and a turned body green.",
    "pressure": "Contact pressure on the driving flank. The scale ends below any singular edge value.",
    "root": "Greatest principal stress, seen from the loaded side. Nodal averages can differ by a few per cent "
    "from the tabled values, which come from the surface strain.",
}
NO_GL = (
    "The 3D pictures are left out because no OpenGL could be started; all figures are unaffected. "
    "On Debian or Ubuntu run: apt-get install libegl1 libgl1 libgl1-mesa-dri"
)


class Drawn(NamedTuple):
    pictures: list[Figure]
    warnings: list[str]  # in their place


class Painter:
    def __init__(self, folder: Path, process: "subprocess.Popen[bytes]") -> None:
        self._folder = folder
        self._process = process

    def start(self, scene: "PictureScene") -> None:
        np.savez(self._folder / "scene.npz", **scene)  # type: ignore[arg-type]  # no key is allow_pickle
        assert self._process.stdin
        self._process.stdin.close()  # the signal to begin

    def collect(self) -> Drawn:
        with suppress(subprocess.TimeoutExpired, OSError):
            if self._process.wait(TIMEOUT) == 0:
                return Drawn([self._picture(name) for name in CAPTIONS], [])
        return Drawn([], [NO_GL])

    def _picture(self, name: str) -> Figure:
        data = base64.b64encode((self._folder / f"{name}.png").read_bytes()).decode()
        return Figure(CAPTIONS[name], f"data:image/png;base64,{data}")


@contextmanager
def painter() -> Iterator[Painter]:
    """Open it early: the process loads VTK and OpenGL while the CAD library loads here."""
    with tempfile.TemporaryDirectory(prefix="toothpair-") as folder:
        command = [sys.executable, "-P", str(Path(__file__).with_name("render.py")), folder]
        quiet = subprocess.DEVNULL
        with subprocess.Popen(command, bufsize=0, stdin=subprocess.PIPE, stdout=quiet, stderr=quiet) as process:
            try:
                yield Painter(Path(folder), process)
            finally:
                process.kill()
