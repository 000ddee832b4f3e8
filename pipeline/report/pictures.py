"""PyVista pictures, drawn in a process of their own: without OpenGL, VTK can abort, and the result must survive."""

import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ..descriptions.figure import Figure, Scale, png_figure

if TYPE_CHECKING:
    from .scene import PictureScene

TIMEOUT = 120  # seconds
CAPTIONS = {
    "whole": "Greatest principal stress in the whole parts, on the corners of their cells.",
    "mesh": "The mesh of one tooth of each body; a symmetric model is cut at mid-face. "
    "Contact shells are blue, fillet shells orange, and a turned body green.",
    "pressure": "Contact pressure on the driving flank. The scale ends below any singular edge value.",
    "root": "Greatest principal stress, seen from the loaded side. Nodal averages can differ by a few per cent "
    "from the tabled values, which come from the surface strain.",
}
LEFT_OUT = "The 3D pictures are left out because {}. All figures are unaffected."
NO_GL = "no OpenGL could be started (on Debian or Ubuntu run: apt-get install libegl1 libgl1 libgl1-mesa-dri)"
_LOG = "errors.txt"


class Drawn(NamedTuple):
    pictures: list[Figure]
    warnings: list[str]  # in their place


class Painter:
    def __init__(self, folder: Path, process: "subprocess.Popen[bytes]") -> None:
        self._folder = folder
        self._process = process
        self._scales: dict[str, list[Scale]] = {}

    def start(self, scene: "PictureScene") -> None:
        np.savez(self._folder / "scene.npz", **scene)  # type: ignore[arg-type]  # no key is allow_pickle
        roots = [Scale(f"{scene[f'name{index}']!s}, MPa", float(np.max(scene[f"peak{index}"]))) for index in (0, 1)]
        pressure = Scale("MPa", float(np.max(scene["pressure_top"])))
        self._scales = {"whole": roots, "pressure": [pressure], "root": roots}
        assert self._process.stdin
        self._process.stdin.close()  # the signal to begin

    def collect(self) -> Drawn:
        try:
            code = self._process.wait(TIMEOUT)
        except subprocess.TimeoutExpired:
            return Drawn([], [LEFT_OUT.format(f"drawing took more than {TIMEOUT} s")])
        if code:
            return Drawn([], [LEFT_OUT.format(self._cause(code))])
        drawn = [name for name in CAPTIONS if (self._folder / f"{name}.png").exists()]
        return Drawn([self._picture(name) for name in drawn], [])

    def _cause(self, code: int) -> str:
        said = (self._folder / _LOG).read_text(encoding="utf-8", errors="replace")
        if "Traceback" in said:
            return f"drawing failed with {said.strip().splitlines()[-1][:200]}"
        if (self._folder / "loaded").exists() and not (self._folder / "ready").exists():
            return NO_GL
        return f"the process that draws them ended with code {code}; it may have run out of memory"

    def _picture(self, name: str) -> Figure:
        return png_figure(CAPTIONS[name], (self._folder / f"{name}.png").read_bytes(), self._scales.get(name, ()))


@contextmanager
def painter() -> Iterator[Painter]:
    """Open it early: the process loads VTK and OpenGL while the CAD library loads here."""
    with tempfile.TemporaryDirectory(prefix="toothpair-", ignore_cleanup_errors=True) as folder:
        command = [sys.executable, "-P", str(Path(__file__).with_name("render.py")), folder]
        with (
            Path(folder, _LOG).open("wb") as log,
            subprocess.Popen(command, bufsize=0, stdin=subprocess.PIPE, stdout=log, stderr=log) as process,
        ):
            try:
                yield Painter(Path(folder), process)
            finally:
                process.kill()
