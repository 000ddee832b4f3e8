"""Line contact narrower than the elements: FE compliance for the far field, a half-space for the near field.

The mesh carries each station's load as a strip wide enough to resolve, with the force and the moment of the true band.
The two loads differ by one that is in equilibrium and so acts only close by. There the bodies are half-spaces: the
strip's own dent is taken from the FE displacement, and the band's is solved on the true profiles.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple, Protocol

import numpy as np
from scipy.linalg import block_diag

from ...geometry.errors import NoSolutionError
from ...geometry.numerics import Array
from ...meshing.model import Model, Pair
from .active_set import DenseCompliance, first_touch, solve_frictionless
from .bands import CELLS, ROUND_REACH, Bands, on_roundings, solve_bands
from .condensed import Options
from .contact import probe_loads, respond
from .edges import end_contacts
from .elasticity import Elastic
from .nodal import NodalFlanks
from .resources import few_threads
from .solution import Edge, EdgeContact, FlankContact, Solution
from .strips import SHAPES, Flank, Strips

MOST_STEPS = 60
TOLERANCE = 1e-3  # of the typical line load
LEAST_LOAD = 1e-3  # of it too: an idle station keeps a band of this load, to tell when it touches
LEAST_NEAR_FIELD = 0.25  # in κ; where a band is all but as wide as its strip, this keeps the stations apart
UNRESOLVED = 0.5  # in κ: a strip's dent under loads that vary too quickly along the face for the mesh
AT_ONCE = 8  # positions whose displacements are worked out together
SLOPE_STEP = 1e-3  # of a band's half-width


class Profiles(Protocol):
    """The rigid flanks across each station. Places run towards the driver's tip, and so the driven body's root."""

    z: Array

    @property
    def limits(self) -> Array: ...
    @property
    def ends_at_tip(self) -> Array: ...
    @property
    def roundings(self) -> Array: ...
    @property
    def nearest(self) -> Array: ...
    @property
    def least_gap(self) -> Array: ...
    def gap(self, places: Array, which: Array = ...) -> Array: ...
    def radii(self, places: Array) -> tuple[Array, Array]: ...
    def relative_radius(self, places: Array) -> Array: ...
    def drifts(self, radii: tuple[Array, Array]) -> list[Array]: ...


@dataclass(frozen=True)
class ContactLines:
    """The stations of all the pairs of a posed model, pair by pair and along z."""

    profiles: Profiles
    counts: Sequence[int]  # for each pair
    widths: Array  # of face for each station
    lengths: Array  # and of line

    @property
    def parts(self) -> list[slice]:
        return [slice(*bounds) for bounds in pairwise(np.cumsum([0, *self.counts]))]


@dataclass(frozen=True)
class Touch:
    """A solved contact, before the bodies' displacements are worked out."""

    model: Model
    motions: Array
    first_touch: float
    contacts: tuple[FlankContact, ...]
    loads: list[dict[int, Array]]  # on each body's probes, by tooth


def corner_softness(angle: float) -> float:
    """Flamant: the dent of a line load on a wedge's edge, normal to one face, over that on a half-space."""
    off_axis = (math.pi - angle) / 2
    along, across = math.cos(off_axis) ** 2, math.sin(off_axis) ** 2
    return math.pi * (along / (angle + math.sin(angle)) + across / (angle - math.sin(angle)))


class LineSolver:
    def __init__(
        self,
        model: Model,
        materials: Sequence[Elastic],
        options: Options | None = None,
        span: int = 4,
        tip_angles: tuple[float, float] = (math.pi, math.pi),
    ) -> None:
        """`tip_angles` are those of the wedges in which the flanks end, in radians."""
        self.nodal = NodalFlanks(model, materials, options, span, tip_tangents=True)
        self.span = span
        self.flanks = [Flank(grid) for grid in self.nodal.grids]
        self.kappas = np.array([2 / (np.pi * material.plane_modulus) for material in materials])
        self.corners = np.array([corner_softness(angle) for angle in tip_angles])

    @cached_property
    def _shared_compliance(self) -> float:
        """Of the turned bodies: how far a tooth's load also moves the next but one."""
        shared = 0.0
        for body, grid in zip(self.nodal.bodies, self.nodal.grids, strict=True):
            if body.sectors and body.body.mesh.revolved:
                even = body.sectors.shapes[: grid.points.size // 3].mean(axis=0)
                shared += max(min(float(even @ body.sectors.link(way, 0) @ even) for way in (-2, 2)), 0.0)
        return shared

    def approach(self, touch: Touch) -> float:
        """The widest gap that the load closes, along the flanks' normal."""
        force = touch.model.share * sum(contact.force for contact in touch.contacts)
        turned = (touch.motions[0] - touch.first_touch) * float(np.median(self.nodal.levers))
        return float(turned - force * self._shared_compliance)

    def touch(self, model: Model, lines: ContactLines, torque: float) -> Touch:
        """`model` is the one given at first, in any pose."""
        if not len(lines.lengths):
            raise NoSolutionError("No teeth are in contact at this position.")
        with few_threads():
            return _Position(self, model, lines, torque * model.share).solve()

    def complete(self, touches: Sequence[Touch], whole: bool = False) -> list[Solution]:
        """Several positions share one pass through the factors."""
        solutions = []
        for start in range(0, len(touches), AT_ONCE):
            some = touches[start : start + AT_ONCE]
            responses = respond(some[0].model, self.nodal.bodies, [touch.loads for touch in some], whole)
            solutions += [
                response.solution(touch.model, touch.motions, touch.first_touch, touch.contacts, self.nodal.unknowns)
                for touch, response in zip(some, responses, strict=True)
            ]
        return solutions


def _high_pass(z: Array, lengths: Array, blur: Array) -> Array:
    """From forces to the part of their line load that varies within `blur` along the face.

    A strip's dent is that of plane strain only for loads that vary more slowly.
    """
    width = np.hypot(blur[:, None], blur) / np.sqrt(2)
    weights = np.exp(-(((z[:, None] - z) / width) ** 2) / 2) / (np.sqrt(2 * np.pi) * width)
    return np.asarray(np.diag(weights @ lengths / lengths) - weights)


class _FarField:
    """One body's strips, and its FE compliance between their loads."""

    def __init__(self, solver: LineSolver, index: int, strips: Strips, lines: ContactLines, teeth: list[int]) -> None:
        parts = lines.parts
        self.strips, self._parts, self._teeth = strips, parts, teeth
        count = len(strips.centres)
        compliance = solver.nodal.bodies[index].compliance(strips.loads, teeth, [SHAPES * own for own in lines.counts])
        self._compliance = np.ascontiguousarray(
            compliance.reshape(count, SHAPES, count, SHAPES).transpose(1, 0, 3, 2)[:, :, :3]
        )
        self.too_fine = block_diag(
            *(_high_pass(lines.profiles.z[part], lines.lengths[part], strips.blur[part]) for part in parts)
        )

    def compliances(self, mix: Array) -> tuple[Array, Array, Array]:
        """For forces that load the first three shapes in the shares `mix`: how far that mix moves, tilts and bends."""
        moved = np.einsum("aibj,bj->aij", self._compliance, mix)
        return np.einsum("ai,aij->ij", mix, moved[:3]), moved[1], moved[3]

    def probe_loads(self, mix: Array, forces: Array) -> dict[int, Array]:
        loads = np.pad(mix * forces, ((0, 1), (0, 0))).T
        rows = [self.strips.loads[SHAPES * part.start : SHAPES * part.stop] for part in self._parts]
        return probe_loads(rows, self._teeth, [loads[part] for part in self._parts])


class _Linearised(NamedTuple):
    """The whole contact about the present bands."""

    mixes: list[Array]
    compliance: Array
    gaps: Array
    levers: Array
    tilting: Array  # the slope of the far field across each band, for unit forces
    bending: Array  # and half its curvature


class _Position:
    def __init__(self, solver: LineSolver, model: Model, lines: ContactLines, load: float) -> None:
        self._solver, self._model, self._lines, self._load = solver, model, lines, load
        self._profiles = profiles = lines.profiles
        self._kappa = float(solver.kappas.sum())
        lever = np.median(solver.nodal.levers)
        self._typical = load / lever / max(lines.lengths[part].sum() for part in lines.parts)
        self._roundings = profiles.roundings
        self._limits = profiles.limits + ROUND_REACH * profiles.roundings * np.array([[-1], [1]])
        self._slopes, self._bends, self._centroids = np.zeros((3, len(lines.lengths)))

        nearest = profiles.nearest
        self._hertz = np.sqrt(2 * self._kappa * self._typical * profiles.relative_radius(nearest))
        first, second = (radius[:, 0] for radius in profiles.radii(nearest[:, None]))
        self._far = []
        for index, (flank, radii, drifts) in enumerate(
            zip(solver.flanks, (first, second), profiles.drifts((first, second)), strict=True)
        ):
            strips = flank.strips(flank.place_at(radii), profiles.z, drifts, self._hertz)
            teeth = [pair.teeth[index] for pair in model.pairs]
            self._far.append(_FarField(solver, index, strips, lines, teeth))
        self._levers = (
            (self._far[0].strips.loads @ solver.nodal.levers).reshape(len(nearest), SHAPES, -1).swapaxes(0, 1)[:3]
        )

    def _gap(self, places: Array, which: Array) -> Array:
        """With the roundings, and with the slope and the curvature of the far field."""
        profiles = self._profiles
        offsets = places - self._centroids[which, None]
        gap = profiles.gap(places, which) + (self._slopes[which, None] + self._bends[which, None] * offsets) * offsets
        if self._roundings.any():
            gap += on_roundings(places, profiles.limits[:, which], self._roundings[:, which])
        return gap

    def solve(self) -> Touch:
        """Newton's method on the line loads. The bands' places and the teeth's slopes follow a step behind."""
        lengths = self._lines.lengths
        line_loads, active = np.full(len(lengths), self._typical), None
        ends = np.clip(self._profiles.nearest + self._hertz * np.array([[-1], [1]]), *self._limits)
        for _ in range(MOST_STEPS):
            bands = self._bands(line_loads, ends)
            about = self._linearised(bands)
            compliance = DenseCompliance(about.compliance)
            forces, motions = solve_frictionless(compliance, about.gaps, about.levers, np.array([self._load]), active)
            slopes = about.tilting @ forces - self._levers[1] @ motions / self._far[0].strips.half_widths
            tilted = np.abs(slopes - self._slopes) * bands.half_widths / self._kappa
            change = max(np.abs(forces / lengths - line_loads).max(), tilted.max())
            line_loads, active, ends = forces / lengths, forces > 0, bands.ends
            self._slopes, self._bends, self._centroids = slopes, about.bending @ forces, bands.centroids
            if change < TOLERANCE * self._typical:
                break
        bands = self._bands(line_loads, ends)
        if change >= TOLERANCE * self._typical or not bands.settled:
            raise NoSolutionError("The line contact solve did not converge. Try another mesh.size.")
        pairs = zip(self._model.pairs, self._lines.parts, strict=True)
        return Touch(
            self._model,
            motions,
            first_touch(self._profiles.least_gap, about.levers),
            tuple(self._contact(pair, part, bands, forces[part]) for pair, part in pairs),
            [far.probe_loads(mix, forces) for far, mix in zip(self._far, about.mixes, strict=True)],
        )

    def _bands(self, line_loads: Array, start: Array) -> Bands:
        loads = np.maximum(line_loads, LEAST_LOAD * self._typical)
        return solve_bands(self._gap, loads, self._kappa, self._limits, start)

    def _linearised(self, bands: Bands) -> _Linearised:
        solver, profiles, lengths = self._solver, self._profiles, self._lines.lengths
        centroids, half_widths, line_loads = bands.centroids, bands.half_widths, bands.series[:, 0]
        step = SLOPE_STEP * half_widths
        around = centroids[:, None] + np.outer(step, [-1, 1])
        # Where an edge bears, the flanks are not parallel, and the force is normal to the one without the edge.
        inclination = np.diff(profiles.gap(around))[:, 0] / (2 * step) + self._slopes
        radii = profiles.radii(centroids[:, None])
        places = [flank.place_at(radius[:, 0]) for flank, radius in zip(solver.flanks, radii, strict=True)]
        from_tips = np.array([flank.length - own for flank, own in zip(solver.flanks, places, strict=True)])

        mixes = []
        compliance, tilting, bending = np.zeros((3, len(lengths), len(lengths)))
        dent = np.zeros(len(lengths))  # of the strips on half-spaces, for a unit line load
        for index, (far, kappa, way) in enumerate(zip(self._far, solver.kappas, (1, -1), strict=True)):
            width = far.strips.half_widths
            off_centre = (places[index] - far.strips.centres) / width
            mixes.append(
                np.array([np.ones_like(width), off_centre, -inclination * (from_tips.argmin(axis=0) == index)])
            )
            moved, turned, bent = far.compliances(mixes[index])
            compliance += moved + kappa * far.too_fine * (UNRESOLVED + 8 / 3 * np.outer(off_centre, off_centre))
            tilting += way * (turned - np.diag(8 / 3 * kappa * off_centre / lengths)) / width[:, None]
            centred = np.maximum(1 - 2 * np.abs(off_centre), 0)  # a strip beside its band says little of the curvature
            bending += (bent + np.diag(kappa / lengths)) * (centred / width**2)[:, None]
            at_corner = np.log(np.hypot(1, width / (from_tips[index] + half_widths)))
            dent += kappa * (
                np.log(2 / width) + 1 / 4 + 8 / 3 * off_centre**2 - (solver.corners[index] - 1) * at_corner
            )

        near = self._kappa * np.log(2 / half_widths) - dent
        raised = near < LEAST_NEAR_FIELD * self._kappa
        near = np.maximum(near, LEAST_NEAR_FIELD * self._kappa)
        stiffening = self._kappa * raised  # the floor takes away the softening that a widening band gives
        compliance += np.diag((near + stiffening) / lengths)
        gaps = bands.mean_gap - self._slopes * (centroids - self._centroids) - stiffening * line_loads
        return _Linearised(mixes, compliance, gaps, np.einsum("ai,aim->im", mixes[0], self._levers), tilting, bending)

    def _contact(self, pair: Pair, part: slice, bands: Bands, forces: Array) -> FlankContact:
        """The bands of one pair as a grid on the driving flank, with a row of no area at either end."""
        profiles, lengths, widths = self._profiles, self._lines.lengths[part], self._lines.widths[part]
        flank, loaded = self._solver.flanks[0], forces > 0
        places = bands.places(np.concatenate([[-1], CELLS, [1]]))
        points = flank.sample(flank.place_at(profiles.radii(places)[0][part]), profiles.z[part]).points
        cell_loads = bands.cell_loads[part] * loaded[:, None]

        def as_grid(values: Array) -> Array:
            return np.pad(values.T, ((1, 1), (0, 0)))

        pressure = as_grid(cell_loads / bands.cell_widths[part])
        edges = []
        clearances = []
        for side, way in enumerate((-1, 1)):
            past = way * (bands.ends[side, part] - profiles.limits[side, part])
            on_round = np.maximum(past, 0) / bands.half_widths[part] * forces
            borne = bands.singular_loads[side, part] * lengths * loaded + on_round
            at_tip = profiles.ends_at_tip[side, part]
            edges += [
                EdgeContact(Edge(1 - side, "tip"), way, borne * at_tip),
                EdgeContact(Edge(side, "root"), way, borne * ~at_tip),
            ]
            clearances.append(float(np.min(-past, where=loaded, initial=np.inf)))
        edges += end_contacts(self._solver.nodal.grids, profiles.z[part], widths, forces)
        return FlankContact(
            pair,
            force=float(forces.sum()) / self._model.share,
            points=points.reshape(len(forces), -1, 3).swapaxes(0, 1),
            pressure=np.maximum(pressure, 0),
            raw_peak=float(pressure.max()),
            areas=as_grid(bands.cell_widths[part]) * lengths,
            forces=as_grid(cell_loads) * lengths,
            widths=lengths,
            edges=tuple(edge for edge in edges if edge.forces.any()),
            line_loads=forces / lengths,
            clearances=(clearances[0], clearances[1]),
        )
