"""From FE solutions to figures, for couplings and gear pairs alike."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple, TypedDict

import numpy as np

from ...cases.common import BaseCase
from ...geometry.numerics import Array, arc_lengths
from ...meshing.mesh import Quality
from ...meshing.model import Model
from ...solvers.fem.cholesky import choose_backend
from ...solvers.fem.elasticity import Elastic
from ...solvers.fem.solution import FlankContact, Solution
from ...solvers.fem.stress import FreeSurface, SurfacePeaks
from .figures import RootResult, Trace

POOR_CELL = 0.05  # scaled Jacobian
LEAST_LOADED_NODES = 7  # across the patch: three quadratic elements


class ModelFacts(TypedDict):
    dofs: int
    backend: str
    mesh_size: float
    mesh: dict[str, Quality]


def model_facts(case: BaseCase, solution: Solution) -> ModelFacts:
    return ModelFacts(
        dofs=solution.unknowns,
        backend=choose_backend(case.solver.backend),
        mesh_size=solution.model.size,
        mesh={body.name: body.mesh.quality for body in solution.model.bodies},
    )


def mesh_warnings(model: Model) -> list[str]:
    return [
        f"The {body.name}'s mesh has a poorly shaped cell. Confirm the result with toothpair converge."
        for body in model.bodies
        if body.mesh.quality.least_scaled_jacobian < POOR_CELL
    ]


class FilletPair(NamedTuple):
    loaded: FreeSurface
    other: FreeSurface


class Fillets:
    """Root stress of a model's teeth."""

    def __init__(self, model: Model, materials: Sequence[Elastic]) -> None:
        mirrored = model.symmetry == "mid_face"
        self.surfaces = {
            body.name: FilletPair(
                loaded=FreeSurface(body.mesh, "fillet", material, mirrored),
                other=FreeSurface(body.mesh, "back_fillet", material, mirrored),
            )
            for body, material in zip(model.bodies, materials, strict=True)
        }

    def _displacements(self, solution: Solution, body: str) -> dict[int, Array]:
        return solution.displacements[list(self.surfaces).index(body)]

    def by_tooth(self, solution: Solution) -> dict[str, dict[int, SurfacePeaks]]:
        """In the loaded-side fillets."""
        return {
            body: {tooth: fillets.loaded.peaks(field) for tooth, field in self._displacements(solution, body).items()}
            for body, fillets in self.surfaces.items()
        }

    def greatest_principal(self, solution: Solution) -> dict[str, float]:
        """In the loaded-side fillets of all teeth."""
        by_tooth = self.by_tooth(solution)
        return {body: max(peaks.principal for peaks in teeth.values()) for body, teeth in by_tooth.items()}

    def bending(self, solution: Solution, body: str) -> Array:
        """The signed stress (tooth, point) in the loaded-side fillets."""
        fillet = self.surfaces[body].loaded
        return np.array([fillet.stress_along_rows(field) for field in self._displacements(solution, body).values()])

    def worst(self, solutions: Iterable[Solution]) -> dict[str, RootResult]:
        """Over all teeth of all the solutions."""
        solutions = list(solutions)
        worst = {}
        for body, fillets in self.surfaces.items():
            fields = [field for solution in solutions for field in self._displacements(solution, body).values()]
            loaded = [fillets.loaded.peaks(field) for field in fields]
            other = [fillets.other.peaks(field) for field in fields]
            worst[body] = RootResult(
                principal=max(peaks.principal for peaks in loaded),
                von_mises=max(peaks.von_mises for peaks in loaded),
                other_principal=max(peaks.principal for peaks in other),
                other_compression=min(peaks.compression for peaks in other),
                other_von_mises=max(peaks.von_mises for peaks in other),
            )
        return worst


def trace(places: Array, pressures: Array, mirrored: bool = False) -> Trace:
    if mirrored:
        places = np.append(-places[::-1], places)
        pressures = np.append(pressures[::-1], pressures)
    return Trace(places=places.round(5).tolist(), pressures=pressures.round(3).tolist())


def loaded_length(points: Array, pressures: Array) -> float:
    """Length of a line of nodes that is in contact, to about half a node spacing."""
    places = arc_lengths(points)
    bounds = np.concatenate([places[:1], (places[1:] + places[:-1]) / 2, places[-1:]])
    return float(np.diff(bounds) @ (pressures > 0))


def slipping_share(contact: FlankContact) -> float | None:
    if contact.slipping is None:
        return None
    return float(contact.forces[contact.slipping].sum() / contact.forces.sum())
