"""Every tooth of two closed rings in contact at once, frictionless."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...geometry.errors import NoSolutionError
from ...geometry.numerics import Array
from ...meshing.model import Model
from .active_set import factored, first_touch, solve_frictionless
from .condensed import Options
from .contact import ExtraGaps, probe_loads, respond
from .elasticity import Elastic
from .mortar import Interface, rigid_fields
from .nodal import NodalFlanks
from .pressure import flank_contact
from .resources import few_threads
from .seats import LEFT_OUT, Seat, Seats
from .solution import FlankContact, Solution

SOUGHT_APPROACHES = 1.5  # contact is sought on teeth whose gap lies within so many estimates of the approach
BETWEEN_NODES = 0.25  # of the reach, by which a gap may be less than at the nodes


class _RingCompliance:
    """A dense block for each tooth, and the weaker coupling through the rims applied by FFT."""

    def __init__(self, seats: list[Seat], spectra: list[Array]) -> None:
        self._seats, self._spectra = seats, spectra
        self.splits = np.cumsum([len(seat.block) for seat in seats])[:-1]

    def diagonal(self) -> Array:
        return np.concatenate([seat.block.diagonal() for seat in self._seats])

    def _through_rims(self, shapes: dict[int, Array], forces: Sequence[Array]) -> list[Array]:
        """For some teeth, with forces (cell, case)."""
        ranks = [spectrum.shape[-1] for spectrum in self._spectra]
        amounts = np.zeros((len(self._seats), sum(ranks), forces[0].shape[1]))
        amounts[list(shapes)] = [own.T @ force for own, force in zip(shapes.values(), forces, strict=True)]
        waves = np.split(np.fft.rfft(amounts, axis=0), ranks[:1], axis=1)
        moved = np.hstack([spectrum @ wave for spectrum, wave in zip(self._spectra, waves, strict=True)])
        passed = np.fft.irfft(moved, len(amounts), axis=0)
        return [own @ passed[tooth] for tooth, own in shapes.items()]

    def apply(self, forces: Array) -> Array:
        parts = np.split(forces[:, None], self.splits)
        passed = self._through_rims({tooth: seat.shapes for tooth, seat in enumerate(self._seats)}, parts)
        own = [seat.block @ part for seat, part in zip(self._seats, parts, strict=True)]
        return np.asarray((np.concatenate(own) + np.concatenate(passed))[:, 0])

    def solve(self, active: Array, displacements: Array) -> Array:
        """Conjugate gradients on all columns at once, with each tooth's own block as the preconditioner."""
        masks = {tooth: mask for tooth, mask in enumerate(np.split(active, self.splits)) if mask.any()}
        solvers = [factored(self._seats[tooth].block[mask][:, mask]) for tooth, mask in masks.items()]
        shapes = {tooth: self._seats[tooth].shapes[mask] for tooth, mask in masks.items()}
        splits = np.cumsum([mask.sum() for mask in masks.values()])[:-1]
        forces, direction, own_dent = np.zeros((3, *displacements.shape))
        residual, previous, first = displacements, np.ones(displacements.shape[1]), None
        for _ in range(200):
            parts = np.split(residual, splits)
            guess = np.concatenate([solve(part) for solve, part in zip(solvers, parts, strict=True)])
            energy = np.sum(residual * guess, axis=0) + 1e-300
            first = energy if first is None else first
            if np.all(energy <= 1e-16 * first + 2e-300):
                return forces
            direction, own_dent = guess + energy / previous * direction, residual + energy / previous * own_dent
            moved = own_dent + np.concatenate(self._through_rims(shapes, np.split(direction, splits)))
            length = energy / (np.sum(direction * moved, axis=0) + 1e-300)
            forces, residual, previous = forces + length * direction, residual - length * moved, energy
        raise NoSolutionError("The ring's contact solve did not converge. Check the rim diameters.")


class _Touch(NamedTuple):
    seats: list[Seat]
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
        # A turn about the axis moves every tooth alike; other modes do not.
        self._other_levers = [
            self._flanks.normals[0] @ rigid_fields(model, tooth)[:, 1:]
            for tooth in range(count * (len(model.modes) > 1))
        ]
        self._seats: Seats | None = None
        self._touching: list[Array] | None = None  # each tooth's nodes, in the last solve of this pose

    def _seated(self, model: Model, load: float) -> Seats:
        if self._seats is None or self._seats.model is not model:
            self._seats, self._touching = Seats(self._flanks, model), None
            gaps = self._seats.least_gaps - self._seats.least_gaps.min()
            self._seats.seek(
                np.where(gaps <= SOUGHT_APPROACHES * self._likely_approach(gaps, load), model.reach, LEFT_OUT)
            )
        return self._seats

    def _likely_approach(self, gaps: Array, load: float) -> float:
        """With each tooth as a spring, as soft as under a force on one node."""
        softness = sum(np.median(body.own.diagonal()) for body in self._flanks.bodies)
        force = load / np.median(self._flanks.levers[:, 0])
        return float(np.min((force * softness + np.cumsum(np.sort(gaps))) / np.arange(1, len(gaps) + 1)))

    def _levers(self, seats: list[Seat]) -> Array:
        turning = np.concatenate([seat.levers[:, :1] for seat in seats])
        if not self._other_levers:
            return turning
        others = [seat.rows[0] @ levers for seat, levers in zip(seats, self._other_levers, strict=True)]
        return np.hstack([turning, np.concatenate(others)])

    def _touch(self, model: Model, loads: float | Array, extra_gaps: ExtraGaps) -> _Touch:
        load = np.atleast_1d(loads) * model.share
        seated = self._seated(model, load[0])
        while True:
            seats = seated.all
            faces = [seat.face for seat in seats]
            gaps = np.concatenate([face.gaps + extra_gaps(face.pair, face.centres) for face in faces])
            levers = self._levers(seats)
            least = first_touch(gaps, levers)  # turned to first touch, the iterations do not lose digits
            compliance, start = _RingCompliance(seats, self._spectra), self._start(faces)
            if start is None and self._other_levers:  # a few teeth would not hold the driver sideways
                start = np.ones(len(gaps), dtype=bool)
            found, motions = solve_frictionless(compliance, gaps - least * levers[:, 0], levers, load, start)
            forces = np.split(found, compliance.splits)
            self._touching = [face.on_nodes(force) > 0 for face, force in zip(faces, forces, strict=True)]
            reaches = np.array([seat.reach for seat in seats])
            at_border = np.array([force[face.border].any() for force, face in zip(forces, faces, strict=True)])
            motions[0] += least
            closed = motions[0] * levers[:, 0].max() + BETWEEN_NODES * model.reach
            missed = [seat.reach == LEFT_OUT and self._least_gap(seat.face, extra_gaps) < closed for seat in seats]
            if not at_border.any() and not any(missed):
                contacts = [
                    flank_contact(model, face, force[:, None]) for face, force in zip(faces, forces, strict=True)
                ]
                return _Touch(seats, forces, motions, least, contacts)
            seated.seek(np.where(missed, model.reach, np.where(at_border, 3, 1) * reaches))

    def _least_gap(self, face: Interface, extra_gaps: ExtraGaps) -> float:
        points = self._flanks.grids[0].points.reshape(-1, 3)
        return float(np.min(face.node_gaps.ravel() + extra_gaps(face.pair, points)))

    def _start(self, faces: list[Interface]) -> Array | None:
        if self._touching is None:
            return None
        pairs = zip(faces, self._touching, strict=True)
        return np.concatenate([np.isin(np.arange(len(face.gaps)), face.cell_of_node[nodes]) for face, nodes in pairs])

    def trial(self, model: Model, torque: float, extra_gaps: ExtraGaps) -> list[FlankContact]:
        """The contact alone, without the displacements."""
        with few_threads():
            return self._touch(model, torque, extra_gaps).contacts

    def solve(self, model: Model, loads: float | Array, extra_gaps: Array | None = None) -> Solution:
        """`model` is the one given at first, in any pose, and `loads` has one for each of its modes.

        `extra_gaps` opens each pair of flanks by so much.
        """
        count = len(model.pairs)
        extra = np.zeros(count) if extra_gaps is None else extra_gaps
        with few_threads():
            touch = self._touch(model, loads, lambda pair, _: extra[pair.teeth[0]])
        forces = [probe_loads([seat.rows[body] for seat in touch.seats], range(count), touch.forces) for body in (0, 1)]
        (response,) = respond(model, self._flanks.bodies, [forces])
        return response.solution(model, touch.motions, touch.first_touch, touch.contacts, self._flanks.unknowns)
