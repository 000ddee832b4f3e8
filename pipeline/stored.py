"""What every stored result and study records about its origin: a format number and the libraries' versions."""

import json
from contextlib import suppress
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any

from ..cases.text import read_bytes
from ..geometry.errors import InputError

RESULT_FORMAT = 1
STUDY_FORMAT = 1
LARGEST_FILE = 200_000_000  # bytes
LIBRARIES = ("toothpair", "numpy", "scipy", "scikit-fem", "gmsh", "cadquery", "meshio", "pyvista", "mkl")


@cache
def library_versions() -> dict[str, str]:
    versions = {}
    for name in LIBRARIES:
        with suppress(metadata.PackageNotFoundError):
            versions[name] = metadata.version(name)
    return versions


def read_stored(path: Path, newest: int) -> dict[str, Any]:
    """The JSON of a stored result or study, unless its format is past the `newest` that we read."""
    tree = json.loads(read_bytes(path, LARGEST_FILE))
    if tree["format"] > newest:
        raise InputError(
            f"{path}: it has format {tree['format']}, and this toothpair reads up to {newest}. Upgrade toothpair."
        )
    return tree
