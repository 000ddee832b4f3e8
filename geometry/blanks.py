"""Whole parts as turned contours with teeth, bores and holes. Solids and drawings are both made from these."""

import math
from dataclasses import dataclass, field, replace

import numpy as np

from .errors import InputError
from .fits import Limits
from .form import ToothForm
from .numerics import Array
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
Contour = tuple[tuple[float, float], ...]


@dataclass(frozen=True)
class Bore:
    diameter: float  # of a spline: its hub's tips
    keyway: tuple[float, float] | None = None  # width and depth, on +y
    spline: ToothForm | None = None

    @property
    def nominal_diameter(self) -> float:
        """As a case gives it: of a spline, the tips of its shaft."""
        return self.spline.root_diameter - 0.2 * self.spline.module if self.spline else self.diameter

    @property
    def reach(self) -> float:
        """The greatest radius that it takes from the part."""
        if self.keyway:
            return math.hypot(self.diameter / 2 + self.keyway[1], self.keyway[0] / 2)
        return (self.spline.root_diameter if self.spline else self.diameter) / 2


@dataclass(frozen=True)
class Holes:
    """Parallel to the axis, the first on +y."""

    count: int
    circle: float
    diameter: float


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
    def extent(self) -> tuple[float, float]:
        return min(z for _, z in self.contour), max(z for _, z in self.contour)

    def levels(self, axis: int) -> set[float]:
        """The radii of its cylinders (axis 0), or the z of its flat faces (axis 1)."""
        edges = zip(self.contour, (*self.contour[1:], self.contour[0]), strict=True)
        return {start[axis] for start, end in edges if start[axis] == end[axis] and start != end}

    @property
    def outside_diameter(self) -> float:
        return max(2 * max(radius for radius, _ in self.contour), self.tooth.form.tip_diameter if self.tooth else 0)


@dataclass(frozen=True, eq=False)
class Item:
    """A part in an assembly."""

    blank: Blank
    rotation: Array = field(default_factory=lambda: np.eye(3))
    origin: Array = field(default_factory=lambda: np.zeros(3))


def seat_radius(tooth: Tooth) -> float:
    return round(tooth.deepest_root_diameter / 2, 9)  # so that round-off makes no other blank


GROOVE_DEPTH = 0.2  # modules behind the roots, between two helices


def under_teeth(tooth: Tooth) -> Contour:
    """From the -z end to the other."""
    seat = seat_radius(tooth)
    half, gap = tooth.overall_width / 2, tooth.helix_gap / 2
    floor = seat - tooth.form.sign * GROOVE_DEPTH * tooth.form.module
    groove = ((seat, -gap), (floor, -gap), (floor, gap), (seat, gap)) if gap else ()
    return ((seat, -half), *groove, (seat, half))


def rounded_size(length: float, up: bool = False) -> float:
    """To two significant digits, as a designer would choose it."""
    step = 10.0 ** (math.floor(math.log10(length)) - 1)
    return round((math.ceil if up else math.floor)(length / step + (-1e-9 if up else 1e-9)) * step, 9)


def make_bore(
    name: str, diameter: float, connection: str, module: float | None = None, count: int | None = None
) -> Bore:
    """A spline has the 30 degree proportions of DIN 5480, with `diameter` the tips of its shaft."""
    if connection == "keyway":
        usual = next((size for top, size in KEYWAYS.items() if 6 < diameter <= top), None)
        return Bore(
            diameter, usual or (rounded_size(diameter / 4), rounded_size(diameter / (9 if diameter <= 6 else 25)))
        )
    if connection == "plain":
        return Bore(diameter)
    module = module or min(SPLINE_MODULES, key=lambda standard: abs(math.log(24 * standard / diameter)))
    reference = diameter + 0.2 * module
    count = count or math.floor(reference / module - 1 + 1e-9)
    shift = (reference / module - count - 1.1) / 2
    spline = ToothForm(
        f"{name}.spline",
        module,
        count,
        30,
        reference - 2 * module,
        reference,
        0.16 * module,
        "arc",
        True,
        profile_shift=-shift,
    )
    return Bore(spline.tip_diameter, spline=spline)


def _check_spline(name: str, spline: ToothForm, bore: float) -> None:
    if spline.count < 6 or not -0.1 <= -spline.profile_shift <= 0.55:
        raise InputError(
            f"{name}.spline_count: {spline.count} teeth of module {spline.module:g} do not suit a bore of {bore:g}. "
            "Leave it out, or change spline_module."
        )


def external_blank(
    tooth: Tooth, bore: Bore | None, length: float | None = None, boss_end: float | None = None
) -> Blank:
    """A gear or hub, solid without a bore. A boss makes up the length, to z = `boss_end` or flush with the teeth."""
    name = tooth.form.name
    module = tooth.form.module
    half = tooth.overall_width / 2
    seat = seat_radius(tooth)
    if bore is None:
        return Blank(name, ((0.0, -half), *under_teeth(tooth), (0.0, half)), tooth)
    length = length or tooth.overall_width
    if length < tooth.overall_width:
        raise InputError(f"{name}.length: {length:g} is less than the face width. Lengthen it or leave it out.")
    if seat - bore.reach < (module if length > tooth.overall_width else 0.3 * module):
        raise InputError(
            f"{name}.bore: it leaves no wall under the roots at diameter {2 * seat:.5g}. "
            "Use a smaller bore or a plain one."
        )
    if bore.spline:
        _check_spline(name, bore.spline, bore.nominal_diameter)
    end = min(boss_end or half, length - half)
    widest = 2 * seat - module
    boss = max(rounded_size(min(widest, 3.2 * bore.reach)), min(widest, 2 * bore.reach + module)) / 2
    inner = bore.diameter / 2
    before = (
        [(inner, end - length), (boss, end - length), (boss, -half)]
        if end - length < -half - 1e-9
        else [(inner, -half)]
    )
    after = [(boss, half), (boss, end), (inner, end)] if end > half + 1e-9 else [(inner, half)]
    return Blank(name, (*before, *under_teeth(tooth), *after), tooth, bore)


def disc(name: str, diameter: float, width: float, bore: float) -> Blank:
    corners = ((bore / 2, -width / 2), (diameter / 2, -width / 2), (diameter / 2, width / 2), (bore / 2, width / 2))
    return Blank(name, corners, bore=Bore(bore) if bore else None)


def ring_blank(tooth: Tooth, outside_diameter: float) -> Blank:
    half, seat = tooth.overall_width / 2, seat_radius(tooth)
    if outside_diameter / 2 - seat < 0.3 * tooth.form.module:
        raise InputError(
            f"{tooth.form.name}.outside_diameter: it leaves no rim outside the roots at diameter {2 * seat:.5g}."
        )
    return Blank(
        tooth.form.name,
        (
            under_teeth(tooth)[0],
            (outside_diameter / 2, -half),
            (outside_diameter / 2, half),
            *under_teeth(tooth)[:0:-1],
        ),
        tooth,
    )


@dataclass(frozen=True)
class Flange:
    outside_diameter: float  # of the sleeve behind it
    diameter: float
    thickness: float
    holes: Holes

    def check(self, sleeve: Tooth) -> None:
        hole, faults = self.holes.diameter, []
        if self.outside_diameter < relief_diameter(sleeve) + sleeve.form.module:
            faults.append(
                "sleeve.outside_diameter: "
                f"it must exceed {relief_diameter(sleeve) + sleeve.form.module:.5g}, to leave a wall."
            )
        if self.holes.circle < self.outside_diameter + 1.8 * hole:
            faults.append(
                "sleeve.bolt_circle: "
                f"it must exceed {self.outside_diameter + 1.8 * hole:.5g}, for the bolt heads to clear the sleeve."
            )
        if self.diameter < self.holes.circle + 1.2 * hole:
            faults.append(
                f"sleeve.flange_diameter: it must exceed {self.holes.circle + 1.2 * hole:.5g}, to hold the bolts."
            )
        if self.holes.circle * math.sin(math.pi / self.holes.count) < 1.8 * hole:
            faults.append("sleeve.bolt_count: the bolt heads would touch. Use fewer or thinner bolts.")
        if faults:
            raise InputError("\n".join(faults))


def relief_diameter(sleeve: Tooth) -> float:
    """The bore on either side of the sleeve's teeth, into which the cutter runs out."""
    return math.ceil(10 * (sleeve.form.root_diameter + 0.5 * sleeve.form.module)) / 10


def sleeve_blank(tooth: Tooth, flange: Flange, face: float) -> Blank:
    """With its flange's face at z = `face`."""
    half, seat, relief, outer = (
        tooth.face_width / 2,
        seat_radius(tooth),
        relief_diameter(tooth) / 2,
        flange.outside_diameter / 2,
    )
    start, back = -half - rounded_size(2 * tooth.form.module), face - flange.thickness
    outside = ((outer, start), (outer, back), (flange.diameter / 2, back), (flange.diameter / 2, face))
    contour = ((seat, -half), (relief, -half), (relief, start), *outside, (relief, face), (relief, half), (seat, half))
    return Blank("sleeve", contour, tooth, holes=flange.holes)


def spacer_blank(flange: Flange, length: float) -> Blank:
    outer, rim, thickness = flange.outside_diameter / 2, flange.diameter / 2, flange.thickness
    if length < 2 * thickness + 3 * flange.holes.diameter:
        raise InputError(
            "assembly.spacer_length: "
            f"it must exceed {2 * thickness + 3 * flange.holes.diameter:.5g}, for the flanges and nuts."
        )
    inner = outer - rounded_size(outer / 10)
    near = ((inner, 0.0), (rim, 0.0), (rim, thickness), (outer, thickness))
    return Blank("spacer", (*near, *((radius, length - z) for radius, z in near[::-1])), holes=flange.holes)


def bolt_blanks(flange: Flange) -> tuple[Blank, Blank]:
    """A bolt and its nut, placed for a joint whose faces meet at z = 0. Threads are left out."""
    shank, grip = flange.holes.diameter, flange.thickness
    flats, core = 1.5 * shank, 0.45 * shank
    corner, head, end = 0.57 * flats, -grip - 0.62 * shank, grip + 1.05 * shank
    bolt = (
        (0.0, head),
        (corner, head),
        (corner, -grip),
        (shank / 2, -grip),
        (shank / 2, grip),
        (core, grip),
        (core, end),
        (0.0, end),
    )
    nut = ((core, grip), (corner, grip), (corner, grip + 0.8 * shank), (core, grip + 0.8 * shank))
    return Blank("bolt", bolt, across_flats=flats), Blank("nut", nut, across_flats=flats)


def renamed(blank: Blank, name: str, **fits: Limits) -> Blank:
    return replace(blank, name=name, fits=blank.fits | fits)
