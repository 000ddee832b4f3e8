"""Line contact narrower than the elements: FE compliance for the far field, a half-space for the near field.

The mesh carries each line load as an elliptical strip wide enough to resolve, of half-width w. The true strip has
the Hertz half-width a. On a half-space, the centre of the true strip sinks further than the mean of the wide one by
2 q (ln(w / a) + 1/4) / (pi E'), and that difference is local, so it is added to the FE compliance as it stands.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from ...geometry.errors import NoSolutionError
from ...geometry.numerics import Array, arc_lengths, to_polar
from ...meshing.model import Model, Pair
from .active_set import DenseCompliance, first_touch, solve_frictionless
from .condensed import Options
from .contact import probe_loads, respond, shown_teeth
from .elasticity import Elastic
from .nodal import NodalFlanks
from .resources import few_threads
from .solution import FlankContact, Solution

STRIP_ELEMENTS = 1.2  # the strip's half-width, in elements
LEAST_STRIP = 1.65  # and in Hertz half-widths
_ANGLES = np.pi * np.arange(1, 17) / 17  # Gauss-Chebyshev points integrate over an elliptical strip
_ACROSS = np.sin(np.pi / 2 * np.linspace(-1, 1, 21))


@dataclass(frozen=True)
class ContactLine:
    """Stations along the line on which two flanks come nearest."""

    pair: Pair
    z: Array
    lengths: Array  # of line for each station
    gaps: Array
    radii: tuple[Array, Array]  # distance from each body's axis
    relative_radius: Array  # of curvature, across the line


class LineSolver:
    def __init__(self, model: Model, materials: Sequence[Elastic], options: Options | None = None, span: int = 4):
        self._flanks, self._materials = NodalFlanks(model, materials, options, span), materials
        self._modulus = 1 / sum(1 / material.plane_modulus for material in materials)

    def _places(self, index: int, radii: Array, z: Array, offsets: Array) -> Array:
        """Grid places (station, offset, 2) at arc-length offsets from the given radii."""
        points = self._flanks.grids[index].points
        arc = arc_lengths(points[:, points.shape[1] // 2])
        u = np.interp(self._arc_at(index, radii)[:, None] + offsets, arc, np.arange(len(arc)) / 2)
        v = np.interp(z, points[0, :, 2], np.arange(points.shape[1]) / 2)
        return np.stack(np.broadcast_arrays(u, v[:, None]), axis=-1)

    def _arc_at(self, index: int, radii: Array) -> Array:
        points = self._flanks.grids[index].points
        profile = points[:, points.shape[1] // 2]
        order = np.argsort(to_polar(profile)[0])
        return np.interp(radii, to_polar(profile)[0][order], arc_lengths(profile)[order])

    def _strips(self, index: int, line: ContactLine, least: Array) -> tuple[csr_array, Array]:
        """Nodal weights of each station's strip on one flank, and the strips' half-widths."""
        grid = self._flanks.grids[index]
        arc = arc_lengths(grid.points[:, grid.points.shape[1] // 2])
        centre = self._arc_at(index, line.radii[index])
        element = np.interp(centre, arc[1::2], np.diff(arc[::2]))
        # Towards a tip the strip narrows to stay centred, as far as the mesh can follow.
        room = np.minimum(centre, arc[-1] - centre)
        widths = np.minimum(np.maximum(np.clip(room, 0.6 * element, STRIP_ELEMENTS * element), least), arc[-1] / 2)
        shift = np.clip(centre, widths, arc[-1] - widths) - centre
        places = self._places(index, line.radii[index], line.z, shift[:, None] + widths[:, None] * np.cos(_ANGLES))
        samples = grid.sample(places.reshape(-1, 2))
        weights = (
            samples.shape[:, 0] * np.tile(np.sin(_ANGLES) ** 2 / np.sum(np.sin(_ANGLES) ** 2), len(centre))[:, None]
        )
        station = np.repeat(np.arange(len(centre)), 9 * len(_ANGLES))
        return csr_array(
            (weights.ravel(), (station, samples.nodes.ravel())), shape=(len(centre), grid.points.size // 3)
        ), widths

    def _half_widths(self, line_loads: Array, radius: Array) -> Array:
        return np.sqrt(4 * line_loads * radius / (np.pi * self._modulus))

    def _near_field(self, widths: list[Array], half_widths: Array) -> tuple[Array, Array]:
        """Approach per unit line load, and its derivative. Past a = 0.6 w the law is continued along its tangent."""
        ratios = np.array(widths) / half_widths
        beyond = np.minimum(ratios / LEAST_STRIP, 1) ** 2
        tangent = np.log(np.maximum(ratios, LEAST_STRIP)) - 0.25
        weights = np.array([2 / (np.pi * material.plane_modulus) for material in self._materials])
        return weights @ (tangent + beyond / 2), weights @ tangent

    def solve(self, model: Model, lines: Sequence[ContactLine], torque: float) -> Solution:
        """`model` is the one given at first, in any pose."""
        with few_threads():
            return self._solve(model, lines, torque)

    def _solve(self, model: Model, lines: Sequence[ContactLine], torque: float) -> Solution:
        if not lines:
            raise NoSolutionError("No teeth are in contact at this position.")
        flanks, load = self._flanks, np.array([torque * model.share])
        lengths, gaps, radius = (
            np.concatenate([getattr(line, name) for line in lines]) for name in ("lengths", "gaps", "relative_radius")
        )
        typical = load[0] / np.median(flanks.levers) / max(line.lengths.sum() for line in lines)
        strips = [
            [
                self._strips(index, line, LEAST_STRIP * self._half_widths(typical, line.relative_radius))
                for line in lines
            ]
            for index in (0, 1)
        ]
        rows = [[weights for weights, _ in own] for own in strips]
        widths = [np.concatenate([width for _, width in own]) for own in strips]
        teeth = [[line.pair.teeth[index] for line in lines] for index in (0, 1)]
        far = sum(body.compliance(own, numbers) for body, own, numbers in zip(flanks.bodies, rows, teeth, strict=True))
        levers = np.concatenate([weights @ flanks.levers for weights in rows[0]])

        # Newton's method on the near field, whose compliance falls as the band widens.
        line_loads, active = np.full(len(gaps), typical), None
        for _ in range(60):
            about = np.maximum(line_loads, 1e-4 * typical)
            secant, tangent = self._near_field(widths, self._half_widths(about, radius))
            compliance = DenseCompliance(far + np.diag(tangent / lengths))
            forces, motions = solve_frictionless(compliance, gaps + (secant - tangent) * about, levers, load, active)
            change, line_loads, active = np.abs(forces / lengths - line_loads).max(), forces / lengths, forces > 0
            if change < 1e-3 * typical:
                break
        else:
            raise NoSolutionError("The line contact solve did not converge. Try another mesh.size.")

        parts = np.split(forces, np.cumsum([len(line.z) for line in lines])[:-1])
        loads = [probe_loads(own, numbers, parts) for own, numbers in zip(rows, teeth, strict=True)]
        shown = [shown_teeth(body, numbers) for body, numbers in zip(model.bodies, teeth, strict=True)]
        ((fields, reactions),) = respond(model, flanks.bodies, [loads], shown)
        contacts = tuple(self._band(model, line, part) for line, part in zip(lines, parts, strict=True))
        return Solution(model, motions, first_touch(gaps, levers), contacts, fields, reactions, flanks.unknowns)

    def _band(self, model: Model, line: ContactLine, forces: Array) -> FlankContact:
        """The Hertz band of each station's load, as a grid on the driving flank."""
        line_loads = forces / line.lengths
        half_widths = np.maximum(self._half_widths(line_loads, line.relative_radius), 1e-6)
        pressure = np.outer(np.sqrt(1 - _ACROSS**2), 2 * line_loads / (np.pi * half_widths))
        places = self._places(0, line.radii[0], line.z, half_widths[:, None] * _ACROSS)
        points = self._flanks.grids[0].sample(places.swapaxes(0, 1).reshape(-1, 2)).points.reshape(len(_ACROSS), -1, 3)
        areas = np.outer(np.gradient(_ACROSS), half_widths * line.lengths)
        return FlankContact(
            line.pair,
            float(forces.sum()) / model.share,
            points,
            pressure,
            float(pressure.max()),
            areas,
            line_loads=line_loads,
        )
