"""The mesh and the factors that one solve leaves for the next."""

from __future__ import annotations

from contextlib import nullcontext
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple, Protocol, TypeVar

from ..results import Result

if TYPE_CHECKING:
    from collections.abc import Hashable

    from ...geometry.solids import ToothSolid
    from ...geometry.tooth import ToothPair
    from ...meshing.model import Model
    from ...solvers.fem.contact.solver import ContactSolver
    from ..progress import Stopwatch
    from .fe import FeAnalysis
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


class _Factored(NamedTuple):
    key: Hashable
    model: Model
    solver: ContactSolver


def solids_of(geometry: ToothPair) -> tuple[ToothSolid, ToothSolid]:
    from ...geometry.solids import tooth_solid

    driver, driven = geometry.teeth
    return tooth_solid(driver), tooth_solid(driven)


class Workspace:
    """Keeps the last meshes and condensed models, for the next case that differs only in load or in its gaps."""

    def __init__(self, once: bool = False) -> None:
        """With `once`, factors are let go as soon as they have served."""
        self._once = once
        self.clear()

    def clear(self) -> None:
        self._solids: tuple[ToothSolid, ToothSolid] | None = None
        self._first: _Factored | None = None
        self._second: _Factored | None = None

    def solve(self, analysis: Solvable[R], watch: Stopwatch) -> SolvedWithSolids:
        with watch.stage("libraries"):
            fe = analysis.fe
            key = fe.reuse_key()
            fe.require_room()
            from ...geometry import solids as _  # noqa: F401  # so that loading CadQuery is timed here
        if self._solids is None or self._first is None or self._first.key != key:
            self.clear()  # before the new factors take their memory
            with watch.stage("solids"):
                self._solids = solids_of(analysis.geometry)
            with watch.stage("mesh"):
                model = fe.build_model(self._solids)
            with watch.stage("factorisation"):
                self._first = _Factored(key, model, fe.make_solver(model))
        return SolvedWithSolids(self._solve(fe, self._solids, watch), self._solids)

    def _solve(self, fe: FeAnalysis[R], solids: tuple[ToothSolid, ToothSolid], watch: Stopwatch) -> Solved:
        from ...solvers.fem.resources import in_background

        second = fe.second()
        if second is None:
            return self._solve_first(fe, watch)
        with watch.stage("mesh"):
            model = self._second.model if self._second else second.build_model(solids)

        def factor() -> _Factored:
            return self._second or _Factored(None, model, second.make_solver(model))

        with in_background(factor) if fe.solves_many else nullcontext(factor) as factored:
            solved = self._solve_first(fe, watch)
            with watch.stage("error bands"):
                self._second = factored()
                return replace(solved, second=second.solve_again(model, self._second.solver, solved))

    def _solve_first(self, fe: FeAnalysis[R], watch: Stopwatch) -> Solved:
        assert self._first
        with watch.stage("contact"):
            solved = fe.solve(self._first.model, self._first.solver)
        if self._once:
            self._first = None
        return solved
