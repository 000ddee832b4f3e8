"""Every tooth of two closed rings in contact at once, frictionless."""

from collections.abc import Sequence
from dataclasses import replace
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
from .mortar import Facing, Interface, couple, facing_flanks
from .nodal import NodalFlanks
from .pressure import flank_contact
from .resources import few_threads, on_all_cores
from .solution import FlankContact, Solution

SOUGHT_APPROACHES = 1.5  # contact is sought on teeth whose gap lies within so many estimates of the approach
BETWEEN_NODES = 0.25  # of the reach, by which a gap may be less than at the nodes
SAME_POSE = 1e-13  # radians and mm


class _Seat(NamedTuple):
    """The cells of one pair of teeth, and how they give."""

    face: Interface
    reach: float
    rows: list[csr_array]  # for each body, over its probes
    block: Array  # the compliance among them
    shapes: Array  # (cell, shape): how they load the shapes that pass through both rims
    levers: Array


class _RingCompliance:
    """A dense block for each tooth, and the weaker coupling through the rims applied by FFT."""

    def __init__(self, seats: list[_Seat], spectra: list[Array]) -> None:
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
    forces: list[Array]  # on each tooth's cells
    motions: Array
    first_touch: float
    contacts: list[FlankContact]


def _coaxial(model: Model) -> bool:
    """Then every pair of teeth meets alike."""
    return all(np.abs([*pose.rotation[2, :2], *pose.origin[:2]]).max() < SAME_POSE for pose in model.poses)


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
        self._seats: dict[int, _Seat] = {}

    def _seat(self, model: Model, flanks: Facing, reach: float) -> _Seat:
        nodal = self._flanks
        face = couple(model, flanks, reach)
        rows = [own @ normals.T for own, normals in zip(face.rows, nodal.normals, strict=True)]
        block = np.add(*(body.compliance([own], [0]) for body, own in zip(nodal.bodies, rows, strict=True)))
        shapes = np.hstack([own @ ring.shapes for own, ring in zip(rows, nodal.sectors, strict=True)])
        return _Seat(face, reach, rows, block, shapes, rows[0] @ nodal.levers)

    def _seek(self, model: Model, reaches: Array) -> None:
        """Gives each tooth cells within its reach of its least gap, and none where that is negative."""
        changed = [tooth for tooth, reach in enumerate(reaches) if not self._seats or self._seats[tooth].reach != reach]
        if _coaxial(model):
            first = self._seat(model, self._facing[0], reaches.max())
            self._seats = {
                tooth: first._replace(face=replace(first.face, pair=pair)) for tooth, pair in enumerate(model.pairs)
            }
        else:
            seats = on_all_cores(lambda tooth: self._seat(model, self._facing[tooth], reaches[tooth]), changed)
            self._seats = self._seats | dict(zip(changed, seats, strict=True))

    def _pose(self, model: Model, load: float) -> None:
        count = len(model.pairs)
        pairs = model.pairs[:1] if _coaxial(model) else model.pairs
        self._facing = [facing_flanks(model, pair) for pair in pairs] * (count // len(pairs))
        self._least_gaps = np.array([flanks.gaps.min() for flanks in self._facing])
        self._posed, self._touching, self._seats = model, None, {}
        # Each tooth as a spring in the middle of its flank.
        middle = len(self._flanks.levers) // 2
        softness = sum(body.own[len(body.own) // 2, len(body.own) // 2] for body in self._flanks.bodies)
        gaps = np.sort(self._least_gaps - self._least_gaps.min())
        approach = np.min(
            (load / self._flanks.levers[middle, 0] * softness + np.cumsum(gaps)) / np.arange(1, count + 1)
        )
        self._seek(
            model, np.where(self._least_gaps <= self._least_gaps.min() + SOUGHT_APPROACHES * approach, model.reach, -1)
        )

    def _touch(self, model: Model, torque: float, extra_gaps: ExtraGaps) -> _Touch:
        load = np.array([torque * model.share])
        if self._posed is not model:
            self._pose(model, load[0])
        while True:
            seats = list(self._seats.values())
            faces = [seat.face for seat in seats]
            gaps = np.concatenate([face.gaps + extra_gaps(face.pair, face.centres) for face in faces])
            levers = np.concatenate([seat.levers for seat in seats])
            least = first_touch(gaps, levers)  # turned to first touch, the iterations do not lose digits
            compliance = _RingCompliance(seats, self._spectra)
            found, motions = solve_frictionless(compliance, gaps - least * levers[:, 0], levers, load, self._start())
            forces = np.split(found, compliance.splits)
            self._touching = [face.on_nodes(force) > 0 for face, force in zip(faces, forces, strict=True)]
            closed = float((motions[0] + least) * levers[:, 0].max())
            reaches = np.array(
                [
                    self._reach_needed(model, seat, force, closed, extra_gaps)
                    for seat, force in zip(seats, forces, strict=True)
                ]
            )
            if np.array_equal(reaches, [seat.reach for seat in seats]):
                contacts = [
                    flank_contact(model, face, force[:, None]) for face, force in zip(faces, forces, strict=True)
                ]
                return _Touch(forces, motions + least, least, contacts)
            self._seek(model, reaches)

    def _reach_needed(self, model: Model, seat: _Seat, forces: Array, closed: float, extra_gaps: ExtraGaps) -> float:
        """A tooth that was left out is taken in if the rigid bodies would close its gap."""
        face = seat.face
        if seat.reach >= 0:
            return 3 * seat.reach if forces[face.border].any() else seat.reach
        points = self._flanks.grids[0].points.reshape(-1, 3)
        gaps = face.node_gaps.ravel() + extra_gaps(face.pair, points)
        return model.reach if gaps.min() < closed + BETWEEN_NODES * model.reach else seat.reach

    def _start(self) -> Array | None:
        """The cells that touched in the last solve of this pose."""
        if self._touching is None:
            return None
        faces = [seat.face for seat in self._seats.values()]
        return np.concatenate(
            [nodes[face.cell_of_node >= 0] for face, nodes in zip(faces, self._touching, strict=True)]
        )

    def trial(self, model: Model, torque: float, extra_gaps: ExtraGaps) -> list[FlankContact]:
        """The contact alone, without the displacements."""
        with few_threads():
            return self._touch(model, torque, extra_gaps).contacts

    def solve(self, model: Model, torque: float, extra_gaps: Array | None = None) -> Solution:
        """`model` is the one given at first, in any pose. `extra_gaps` opens each pair of flanks by so much."""
        count = len(model.pairs)
        extra = np.zeros(count) if extra_gaps is None else extra_gaps
        with few_threads():
            touch = self._touch(model, torque, lambda pair, _: extra[pair.teeth[0]])
        loads = [
            probe_loads([seat.rows[body] for seat in self._seats.values()], range(count), touch.forces)
            for body in (0, 1)
        ]
        ((fields, reactions),) = respond(model, self._flanks.bodies, [loads], [list(range(count))] * 2)
        contacts = tuple(touch.contacts)
        return Solution(model, touch.motions, touch.first_touch, contacts, fields, reactions, self._flanks.unknowns)
