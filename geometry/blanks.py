"""Whole parts as turned contours with teeth, bores and holes. Solids and drawings are both made from these."""

import math
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from . import spline_sizes
from .errors import InputError
from .fits import Limits
from .form import ToothForm
from .numerics import Array, Interval
from .tooth import Tooth

# Parallel keys (DIN 6885-1): for shafts up to a diameter, the key's width and the keyway's depth in the hub.
KEYWAYS = {
    8: (2, 1.0), 10: (3, 1.4), 12: (4, 1.8), 17: (5, 2.3), 22: (6, 2.8), 30: (8, 3.3), 38: (10, 3.3), 44: (12, 3.3),
    50: (14, 3.8), 58: (16, 4.3), 65: (18, 4.4), 75: (20, 4.9), 85: (22, 5.4), 95: (25, 5.4), 110: (28, 6.4),
    130: (32, 7.4), 150: (36, 8.4), 170: (40, 9.4), 200: (45, 10.4), 230: (50, 11.4), 260: (56, 12.4), 290: (63, 12.4),
    330: (70, 14.4), 380: (80, 15.4), 440: (90, 17.4), 500: (100, 19.5),
}  # fmt: skip
SPLINE_MODULES = (0.5, 0.8, 1, 1.25, 1.5, 2, 3, 5, 8, 10)
BOLTS = (3, 4, 5, 6, 8, 10, 12, 16, 20, 24, 30, 36, 42, 48, 56, 64)
USUAL_SPLINE_COUNT = 24  # a splined bore's module is chosen for about so many teeth
KEYWAYS_FROM = 6  # mm: the table holds for shafts over this diameter

# In modules.
GROOVE_DEPTH = 0.2  # behind the roots, between two helices
THINNEST_WALL = 0.3  # behind the roots
RUN_OUT_CLEARANCE = 0.5  # on the diameter, beside a sleeve's roots
SLEEVE_OVERHANG = 2  # of its wall beyond the teeth, away from the flange

USUAL_BOSS = 1.6  # its radius over the bore's reach

# In diameters of a bolt.
ROOM_FOR_HEAD = 1.8  # between two bolts, and between the diameters of the bolt circle and the sleeve
ROOM_TO_EDGE = 1.2  # between the diameters of the flange and the bolt circle
ROOM_FOR_NUTS = 3  # between a spacer's flanges

Corner = tuple[float, float]  # (radius, z)
Contour = tuple[Corner, ...]


class Keyway(NamedTuple):
    """On +y."""

    width: float
    depth: float

    def foot(self, bore_radius: float) -> float:
        """The y at which its sides meet the bore: √(r² − (width / 2)²)."""
        return math.sqrt(bore_radius**2 - (self.width / 2) ** 2)

    def top(self, bore_radius: float) -> float:
        return bore_radius + self.depth


@dataclass(frozen=True)
class Bore:
    diameter: float  # of a spline: its hub's tips
    keyway: Keyway | None = None
    spline: ToothForm | None = None

    @property
    def nominal_diameter(self) -> float:
        """As a case gives it: of a spline, the tips of its shaft."""
        if self.spline:
            return self.spline.root_diameter - spline_sizes.DIN_SHAFT_TIP * self.spline.module
        return self.diameter

    @property
    def reach(self) -> float:
        """The greatest radius that it takes from the part."""
        if self.keyway:
            return math.hypot(self.keyway.top(self.diameter / 2), self.keyway.width / 2)
        return (self.spline.root_diameter if self.spline else self.diameter) / 2


@dataclass(frozen=True)
class Holes:
    """Parallel to the axis, the first on +y."""

    count: int
    circle: float
    diameter: float

    @property
    def angles(self) -> Array:
        return 2 * math.pi * np.arange(self.count) / self.count

    @property
    def spacing(self) -> float:
        """The chord between two neighbours: D sin(π / n)."""
        return self.circle * math.sin(math.pi / self.count)


@dataclass(frozen=True)
class Blank:
    """`contour` is half the axial section as (radius, z). Teeth replace its edge at `seat_radius`, round z = 0."""

    name: str
    contour: Contour
    tooth: Tooth | None = None
    bore: Bore | None = None
    holes: Holes | None = None
    across_flats: float | None = None  # the widest step is a hexagon
    fits: dict[str, Limits] = field(default_factory=dict, compare=False)  # on "bore", "tip" or "root"

    @property
    def extent(self) -> Interval:
        """Along z."""
        places = [z for _, z in self.contour]
        return Interval(min(places), max(places))

    def levels(self, axis: int) -> set[float]:
        """The radii of its cylinders (axis 0), or the z of its flat faces (axis 1)."""
        edges = zip(self.contour, (*self.contour[1:], self.contour[0]), strict=True)
        return {start[axis] for start, end in edges if start[axis] == end[axis] and start != end}

    @property
    def outside_diameter(self) -> float:
        turned = 2 * max(radius for radius, _ in self.contour)
        return max(turned, self.tooth.form.tip_diameter) if self.tooth else turned


@dataclass(frozen=True, eq=False)
class Item:
    """A part in an assembly."""

    blank: Blank
    rotation: Array = field(default_factory=lambda: np.eye(3))
    origin: Array = field(default_factory=lambda: np.zeros(3))


def seat_radius(tooth: Tooth) -> float:
    return round(tooth.deepest_root_diameter / 2, 9)  # so that round-off makes no other blank


def under_teeth(tooth: Tooth) -> Contour:
    """From the -z end to the other."""
    seat = seat_radius(tooth)
    half = tooth.overall_width / 2
    gap = tooth.helix_gap / 2
    floor = seat - tooth.form.sign * GROOVE_DEPTH * tooth.form.module
    groove = ((seat, -gap), (floor, -gap), (floor, gap), (seat, gap)) if gap else ()
    return ((seat, -half), *groove, (seat, half))


def rounded_size(length: float, up: bool = False) -> float:
    """To two significant digits, as a designer would choose it."""
    step = 10.0 ** (math.floor(math.log10(length)) - 1)
    steps = math.ceil(length / step - 1e-9) if up else math.floor(length / step + 1e-9)
    return round(steps * step, 9)


def make_bore(
    name: str, diameter: float, connection: str, module: float | None = None, count: int | None = None
) -> Bore:
    """A spline has the 30 degree proportions of DIN 5480, with `diameter` the tips of its shaft."""
    if connection == "keyway":
        return Bore(diameter, _usual_keyway(diameter))
    if connection == "plain":
        return Bore(diameter)
    spline = _bore_spline(name, diameter, module or _usual_spline_module(diameter), count)
    return Bore(spline.tip_diameter, spline=spline)


def _usual_keyway(diameter: float) -> Keyway:
    """From the table, and in proportion to the bore beyond either end of it."""
    for largest, (width, depth) in KEYWAYS.items():
        if KEYWAYS_FROM < diameter <= largest:
            return Keyway(width, depth)
    depth = diameter / 9 if diameter <= KEYWAYS_FROM else diameter / 25
    return Keyway(rounded_size(diameter / 4), rounded_size(depth))


def _usual_spline_module(diameter: float) -> float:
    return min(SPLINE_MODULES, key=lambda module: abs(math.log(USUAL_SPLINE_COUNT * module / diameter)))


def _bore_spline(name: str, shaft_tip: float, module: float, count: int | None) -> ToothForm:
    reference = shaft_tip + spline_sizes.DIN_SHAFT_TIP * module
    count = count or spline_sizes.din_usual_count(reference, module)
    return ToothForm(
        name=f"{name}.spline",
        module=module,
        count=count,
        pressure_angle=30,
        tip_diameter=reference - spline_sizes.DIN_HUB_TIP * module,
        root_diameter=reference,
        fillet_radius=spline_sizes.DIN_FILLET_RADIUS * module,
        root_form="arc",
        internal=True,
        profile_shift=-spline_sizes.din_shift(reference, module, count),
    )


def _check_spline(name: str, spline: ToothForm, bore: float) -> None:
    shaft_shift = -spline.profile_shift
    shift_suits = spline_sizes.DIN_LEAST_SHIFT <= shaft_shift <= spline_sizes.DIN_MOST_SHIFT
    if spline.count < spline_sizes.FEWEST_TEETH or not shift_suits:
        raise InputError(
            f"{name}.spline_count: {spline.count} teeth of module {spline.module:g} do not suit a bore of {bore:g}. "
            "Leave it out, or change spline_module."
        )


def external_blank(
    tooth: Tooth, bore: Bore | None, length: float | None = None, boss_end: float | None = None
) -> Blank:
    """A gear or hub, solid without a bore. A boss makes up the length, to z = `boss_end` or flush with the teeth."""
    name = tooth.form.name
    half = tooth.overall_width / 2
    if bore is None:
        return Blank(name, ((0.0, -half), *under_teeth(tooth), (0.0, half)), tooth)
    length = length or tooth.overall_width
    _check_bore(tooth, bore, length)
    end = min(boss_end or half, length - half)
    start = end - length
    boss = _boss_radius(tooth, bore)
    inner = bore.diameter / 2
    before = [(inner, start), (boss, start), (boss, -half)] if start < -half - 1e-9 else [(inner, -half)]
    after = [(boss, half), (boss, end), (inner, end)] if end > half + 1e-9 else [(inner, half)]
    return Blank(name, (*before, *under_teeth(tooth), *after), tooth, bore)


def _check_bore(tooth: Tooth, bore: Bore, length: float) -> None:
    name = tooth.form.name
    module = tooth.form.module
    seat = seat_radius(tooth)
    if length < tooth.overall_width:
        raise InputError(f"{name}.length: {length:g} is less than the face width. Lengthen it or leave it out.")
    has_boss = length > tooth.overall_width
    least_wall = module if has_boss else THINNEST_WALL * module
    if seat - bore.reach < least_wall:
        raise InputError(
            f"{name}.bore: it leaves no wall under the roots at diameter {2 * seat:.5g}. "
            "Use a smaller bore or a plain one."
        )
    if bore.spline:
        _check_spline(name, bore.spline, bore.nominal_diameter)


def _boss_radius(tooth: Tooth, bore: Bore) -> float:
    """It stays half a module below the roots, and leaves as much over the bore."""
    module = tooth.form.module
    widest = 2 * seat_radius(tooth) - module
    usual = rounded_size(min(widest, 2 * USUAL_BOSS * bore.reach))
    narrowest = min(widest, 2 * bore.reach + module)
    return max(usual, narrowest) / 2


def disc(name: str, diameter: float, width: float, bore: float) -> Blank:
    inner = bore / 2
    outer = diameter / 2
    half = width / 2
    corners = ((inner, -half), (outer, -half), (outer, half), (inner, half))
    return Blank(name, corners, bore=Bore(bore) if bore else None)


def ring_blank(tooth: Tooth, outside_diameter: float) -> Blank:
    name = tooth.form.name
    half = tooth.overall_width / 2
    seat = seat_radius(tooth)
    outer = outside_diameter / 2
    if outer - seat < THINNEST_WALL * tooth.form.module:
        raise InputError(f"{name}.outside_diameter: it leaves no rim outside the roots at diameter {2 * seat:.5g}.")
    first, *others = under_teeth(tooth)
    return Blank(name, (first, (outer, -half), (outer, half), *others[::-1]), tooth)


@dataclass(frozen=True)
class Flange:
    outside_diameter: float  # of the sleeve behind it
    diameter: float
    thickness: float
    holes: Holes

    def check(self, sleeve: Tooth) -> None:
        holes = self.holes
        faults = []
        least = relief_diameter(sleeve) + sleeve.form.module
        if self.outside_diameter < least:
            faults.append(f"sleeve.outside_diameter: it must exceed {least:.5g}, to leave a wall.")
        least = self.outside_diameter + ROOM_FOR_HEAD * holes.diameter
        if holes.circle < least:
            faults.append(f"sleeve.bolt_circle: it must exceed {least:.5g}, for the bolt heads to clear the sleeve.")
        least = holes.circle + ROOM_TO_EDGE * holes.diameter
        if self.diameter < least:
            faults.append(f"sleeve.flange_diameter: it must exceed {least:.5g}, to hold the bolts.")
        if holes.spacing < ROOM_FOR_HEAD * holes.diameter:
            faults.append("sleeve.bolt_count: the bolt heads would touch. Use fewer or thinner bolts.")
        if faults:
            raise InputError("\n".join(faults))


def relief_diameter(sleeve: Tooth) -> float:
    """The bore on either side of the sleeve's teeth, into which the cutter runs out. Up to a tenth of a mm."""
    least = sleeve.form.root_diameter + RUN_OUT_CLEARANCE * sleeve.form.module
    return math.ceil(10 * least) / 10


def sleeve_blank(tooth: Tooth, flange: Flange, face: float) -> Blank:
    """With its flange's face at z = `face`."""
    seat = seat_radius(tooth)
    relief = relief_diameter(tooth) / 2
    outer = flange.outside_diameter / 2
    rim = flange.diameter / 2
    half = tooth.face_width / 2
    start = -half - rounded_size(SLEEVE_OVERHANG * tooth.form.module)
    back = face - flange.thickness
    before_teeth = ((seat, -half), (relief, -half), (relief, start))
    outside = ((outer, start), (outer, back), (rim, back), (rim, face))
    after_teeth = ((relief, face), (relief, half), (seat, half))
    return Blank("sleeve", (*before_teeth, *outside, *after_teeth), tooth, holes=flange.holes)


def spacer_blank(flange: Flange, length: float) -> Blank:
    least = 2 * flange.thickness + ROOM_FOR_NUTS * flange.holes.diameter
    if length < least:
        raise InputError(f"assembly.spacer_length: it must exceed {least:.5g}, for the flanges and nuts.")
    rim = flange.diameter / 2
    outer = flange.outside_diameter / 2
    wall = rounded_size(outer / 10)
    near = ((outer - wall, 0.0), (rim, 0.0), (rim, flange.thickness), (outer, flange.thickness))
    far = [(radius, length - z) for radius, z in reversed(near)]
    return Blank("spacer", (*near, *far), holes=flange.holes)


class Fastener(NamedTuple):
    bolt: Blank
    nut: Blank


def bolt_blanks(flange: Flange) -> Fastener:
    """Placed for a joint whose faces meet at z = 0. Threads are left out."""
    shank = flange.holes.diameter
    across_flats = 1.5 * shank
    corner_radius = 0.57 * across_flats
    thread_radius = 0.45 * shank
    grip = flange.thickness
    head_top = -grip - 0.62 * shank
    nut_top = grip + 0.8 * shank
    bolt_end = grip + 1.05 * shank
    bolt = (
        (0.0, head_top),
        (corner_radius, head_top),
        (corner_radius, -grip),
        (shank / 2, -grip),
        (shank / 2, grip),
        (thread_radius, grip),
        (thread_radius, bolt_end),
        (0.0, bolt_end),
    )
    nut = ((thread_radius, grip), (corner_radius, grip), (corner_radius, nut_top), (thread_radius, nut_top))
    return Fastener(Blank("bolt", bolt, across_flats=across_flats), Blank("nut", nut, across_flats=across_flats))


def renamed(blank: Blank, name: str, **fits: Limits) -> Blank:
    return replace(blank, name=name, fits=blank.fits | fits)
