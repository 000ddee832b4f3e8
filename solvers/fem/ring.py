"""Every tooth of two closed rings in contact at once, frictionless."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from ...geometry.errors import NoSolutionError
from ...geometry.numerics import Array
from ...meshing.model import Model
from .active_set import factored, first_touch, solve_frictionless
from .condensed import Options
from .contact import ExtraGaps, probe_loads, respond
from .elasticity import Elastic
from .mortar import Interface, couple
from .nodal import NodalFlanks
from .pressure import flank_contact
from .resources import few_threads, usable_cores
from .solution import FlankContact, Solution


class _RingCompliance:
    """A dense block for each tooth, and the weaker coupling through the rims applied by FFT."""

    def __init__(self, flanks: NodalFlanks, spectra: list[Array], rows: list[list[csr_array]]) -> None:
        self._spectra = spectra
        self._blocks = [
            sum(body.compliance([own[t]], [0]) for body, own in zip(flanks.bodies, rows, strict=True))
            for t in range(len(rows[0]))
        ]
        self._shapes = [[block @ ring.shapes for block in own] for ring, own in zip(flanks.sectors, rows, strict=True)]
        self.splits = np.cumsum([block.shape[0] for block in rows[0]])[:-1]

    def diagonal(self) -> Array:
        return np.concatenate([np.diagonal(block) for block in self._blocks])

    def apply(self, forces: Array) -> Array:
        parts = np.split(forces.reshape(len(forces), -1), self.splits)
        moved = [block @ part for block, part in zip(self._blocks, parts, strict=True)]
        for shapes, spectrum in zip(self._shapes, self._spectra, strict=True):
            amounts = np.array([shape.T @ part for shape, part in zip(shapes, parts, strict=True)])
            passed = np.fft.irfft(spectrum @ np.fft.rfft(amounts, axis=0), len(parts), axis=0)
            moved = [own + shape @ other for own, shape, other in zip(moved, shapes, passed, strict=True)]
        return np.concatenate(moved).reshape(forces.shape)

    def solve(self, active: Array, displacements: Array) -> Array:
        """Conjugate gradients on all columns at once, with each tooth's own block as the preconditioner."""
        masks = [mask for mask in np.split(active, self.splits) if mask.any()]
        blocks = [block for block, mask in zip(self._blocks, np.split(active, self.splits), strict=True) if mask.any()]
        solvers = [factored(np.asarray(block)[np.ix_(mask, mask)]) for block, mask in zip(blocks, masks, strict=True)]
        splits = np.cumsum([mask.sum() for mask in masks])[:-1]
        forces, residual = np.zeros_like(displacements), displacements.copy()
        direction, previous, first = np.zeros_like(displacements), np.ones(displacements.shape[1]), None
        spread = np.zeros((len(active), displacements.shape[1]))
        for _ in range(200):
            guess = np.concatenate(
                [solve(part) for solve, part in zip(solvers, np.split(residual, splits), strict=True)]
            )
            energy = np.sum(residual * guess, axis=0) + 1e-300
            first = energy if first is None else first
            if np.all(energy <= 1e-16 * first + 2e-300):
                return forces
            direction, previous = guess + energy / previous * direction, energy
            spread[active] = direction
            moved = self.apply(spread)[active]
            length = energy / (np.sum(direction * moved, axis=0) + 1e-300)
            forces, residual = forces + length * direction, residual - length * moved
        raise NoSolutionError("The ring's contact solve did not converge. Check the rim diameters.")


class _Touch(NamedTuple):
    forces: list[Array]  # on each tooth's cells
    motions: Array
    first_touch: float
    contacts: list[FlankContact]


class RingSolver:
    """One sector of each ring is factored; poses, loads and pitch errors then change at little cost."""

    def __init__(self, model: Model, materials: Sequence[Elastic], options: Options | None = None) -> None:
        count = model.bodies[0].count
        self._flanks = NodalFlanks(model, materials, options, count)
        self._spectra = [
            np.fft.rfft([ring.link(offset, 0) * (offset > 0) for offset in range(count)], axis=0)
            for ring in self._flanks.sectors
        ]
        self._posed: Model | None = None
        self._touching: list[Array] | None = None

    def _couple(self, model: Model, reaches: Array) -> None:
        def one(tooth: int) -> Interface:
            kept = self._posed is model and reaches[tooth] == self._reaches[tooth]
            return self._faces[tooth] if kept else couple(model, model.pairs[tooth], reaches[tooth])

        with few_threads(), ThreadPoolExecutor(usable_cores()) as pool:
            faces = list(pool.map(one, range(len(reaches))))
        self._faces: list[Interface] = faces
        self._reaches: Array = reaches
        self._rows = [[face.rows[index] @ self._flanks.normals[index].T for face in faces] for index in (0, 1)]
        self._compliance, self._posed = _RingCompliance(self._flanks, self._spectra, self._rows), model

    def _touch(self, model: Model, torque: float, extra_gaps: ExtraGaps) -> _Touch:
        if self._posed is not model:
            self._couple(model, np.full(len(model.pairs), model.reach))
            self._touching = None
        while True:
            faces = self._faces
            gaps = np.concatenate([face.gaps + extra_gaps(face.pair, face.centres) for face in faces])
            levers = np.concatenate([rows @ self._flanks.levers for rows in self._rows[0]])
            least = first_touch(gaps, levers)  # turned to first touch, the iterations do not lose digits
            load = np.array([torque * model.share])
            with few_threads():
                found, motions = solve_frictionless(
                    self._compliance, gaps - least * levers[:, 0], levers, load, self._start()
                )
            forces = np.split(found, self._compliance.splits)
            self._touching = [face.on_nodes(force) > 0 for face, force in zip(faces, forces, strict=True)]
            at_border = np.array([force[face.border].any() for force, face in zip(forces, faces, strict=True)])
            if not at_border.any():
                contacts = [
                    flank_contact(model, face, force[:, None]) for face, force in zip(faces, forces, strict=True)
                ]
                return _Touch(forces, motions + least, least, contacts)
            self._couple(model, np.where(at_border, 3, 1) * self._reaches)

    def _start(self) -> Array | None:
        """The cells that touched in the last solve of this pose."""
        if self._touching is None:
            return None
        return np.concatenate(
            [nodes[face.cell_of_node >= 0] for face, nodes in zip(self._faces, self._touching, strict=True)]
        )

    def trial(self, model: Model, torque: float, extra_gaps: ExtraGaps) -> list[FlankContact]:
        """The contact alone, without the displacements."""
        return self._touch(model, torque, extra_gaps).contacts

    def solve(self, model: Model, torque: float, extra_gaps: Array | None = None) -> Solution:
        """`model` is the one given at first, in any pose. `extra_gaps` opens each pair of flanks by so much."""
        count = len(model.pairs)
        extra = np.zeros(count) if extra_gaps is None else extra_gaps
        touch = self._touch(model, torque, lambda pair, _: extra[pair.teeth[0]])
        loads = [probe_loads(own, range(count), touch.forces) for own in self._rows]
        ((fields, reactions),) = respond(model, self._flanks.bodies, [loads], [list(range(count))] * 2)
        contacts = tuple(touch.contacts)
        return Solution(model, touch.motions, touch.first_touch, contacts, fields, reactions, self._flanks.unknowns)
