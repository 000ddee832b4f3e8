"""The mesh and the factors that one solve leaves for the next."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple, Protocol, TypeVar

from ..results import Result

if TYPE_CHECKING:
    from collections.abc import Hashable

    from ...geometry.solids import ToothSolid
    from ...geometry.tooth import ToothPair
    from ...meshing.model import Model
    from ..progress import Stopwatch
    from .fe import FeAnalysis, Solver
    from .solved import Solved

R = TypeVar("R", bound=Result)


class Solvable(Protocol[R]):
    @property
    def geometry(self) -> ToothPair: ...
    @property
    def fe(self) -> FeAnalysis[R]: ...


class SolvedWithSolids(NamedTuple):
    solved: Solved
    solids: tuple[ToothSolid, ToothSolid]


class _Kept(NamedTuple):
    key: Hashable
    solids: tuple[ToothSolid, ToothSolid]
    model: Model
    solver: Solver


def solids_of(geometry: ToothPair) -> tuple[ToothSolid, ToothSolid]:
    from ...geometry.solids import tooth_solid

    driver, driven = geometry.teeth
    return tooth_solid(driver), tooth_solid(driven)


class Workspace:
    """Keeps the last mesh and condensed model, for the next case that differs only in load."""

    def __init__(self) -> None:
        self._kept: _Kept | None = None

    def clear(self) -> None:
        self._kept = None

    def solve(self, analysis: Solvable[R], watch: Stopwatch) -> SolvedWithSolids:
        with watch.stage("libraries"):
            fe = analysis.fe
            key = fe.reuse_key()
            fe.require_room()
            from ...geometry import solids as _  # noqa: F401  # so that loading CadQuery is timed here
        if self._kept is None or self._kept.key != key:
            self.clear()  # before the new factors take their memory
            with watch.stage("solids"):
                solids = solids_of(analysis.geometry)
            with watch.stage("mesh"):
                model = fe.build_model(solids)
            with watch.stage("factorisation"):
                self._kept = _Kept(key, solids, model, fe.make_solver(model))
        with watch.stage("contact"):
            return SolvedWithSolids(fe.solve(self._kept.model, self._kept.solver), self._kept.solids)
