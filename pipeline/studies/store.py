"""Finished points on disk, each under a key made of its inputs and the product's version."""

import hashlib
import json
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from ...cases.common import BaseCase
from ..folders import write_atomically
from ..stored import library_versions


@dataclass(frozen=True)
class Outcome:
    result: dict[str, Any] | None = None  # as in result.json
    reason: str = ""  # why there is none


class Finished(NamedTuple):
    job: str
    outcome: Outcome


@cache
def product_version() -> str:
    """The version with a digest of the code, since an install from git changes without a new version."""
    root = Path(__file__).parents[2]
    digest = hashlib.sha256()
    for folder in ("cases", "geometry", "meshing", "pipeline", "solvers"):
        for path in sorted((root / folder).rglob("*.py")):
            digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return f"{library_versions().get('toothpair', '')}+{digest.hexdigest()[:12]}"


def job_of(case: BaseCase, fem: bool) -> str:
    """All that a worker needs, as one line of JSON."""
    return json.dumps(
        {"version": product_version(), "fem": fem, "case": case.model_dump(mode="json", exclude_none=True)}
    )


def key_of(job: str) -> str:
    return hashlib.sha256(job.encode()).hexdigest()[:24]


def _checksum(body: object) -> str:
    return hashlib.sha256(json.dumps(body).encode()).hexdigest()


class Store:
    """With no folder, nothing is kept."""

    def __init__(self, study_folder: Path | None) -> None:
        self.folder = study_folder / "points" if study_folder else None

    def get(self, key: str) -> Outcome | None:
        """None for a point that is missing, cut short or altered."""
        if self.folder is None:
            return None
        try:
            stored = json.loads((self.folder / f"{key}.json").read_bytes())
            return Outcome(**stored["outcome"]) if stored["checksum"] == _checksum([key, stored["outcome"]]) else None
        except (OSError, ValueError, KeyError, TypeError):
            return None

    def put(self, key: str, outcome: Outcome) -> None:
        if self.folder:
            self.folder.mkdir(exist_ok=True)
            stored = {"checksum": _checksum([key, vars(outcome)]), "outcome": vars(outcome)}
            write_atomically(self.folder / f"{key}.json", json.dumps(stored).encode())
