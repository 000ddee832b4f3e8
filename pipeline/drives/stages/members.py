"""A stage's parts, and how they sit on its shafts."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, NamedTuple

from ....cases.drive import DriveShaft
from ....cases.materials import Properties
from ....geometry.blanks import Blank, Bore, external_blank, ring_blank, rounded_size, seat_radius
from ....geometry.numerics import Array
from ....geometry.tooth import Tooth

if TYPE_CHECKING:
    from cadquery import Solid

BORE_WITHOUT_SECTIONS = 0.4  # of the root diameter, on a shaft whose sizes are not given
BORE_ON_A_PIN = 0.45  # and of a gear that sits on neither shaft
TOUCHING = 1e-6  # mm by which a section may reach under a gear without counting


class Seat(NamedTuple):
    shaft: DriveShaft
    at: float  # the part's middle, from the shaft's start

    def bore(self, width: float, root_diameter: float, module: float) -> float:
        """The shaft's diameter under a gear. A pinion too small for that is cut on the shaft, and shown on a neck."""
        under = self.shaft.sections_between(self.at - width / 2 + TOUCHING, self.at + width / 2 - TOUCHING)
        usual = rounded_size(BORE_WITHOUT_SECTIONS * root_diameter)
        bore = min((section.diameter for section in under), default=usual)
        if bore <= root_diameter - 2 * module:
            return bore
        return rounded_size(max(root_diameter - 3 * module, root_diameter / 2))


@dataclass(frozen=True, eq=False)
class Member:
    """A part, turned clockwise and moved sideways from its seat."""

    blank: Blank
    seat: Seat
    material: Properties
    turn: float = 0.0
    offset: Array | None = None  # a part with one is not on the shaft
    solid: "Callable[[], Solid] | None" = None  # builds a part that is more than its blank


def toothed_blank(name: str, tooth: Tooth, seat: Seat | None, given_bore: float | None = None) -> Blank:
    """`given_bore` serves where no shaft sets one."""
    if tooth.form.internal:
        return replace(ring_blank(tooth, rounded_size(tooth.rim_diameter, up=True)), name=name)
    root = 2 * seat_radius(tooth)
    if seat is None:
        bore = given_bore or rounded_size(BORE_ON_A_PIN * root)
    elif given_bore and not seat.shaft.sections:
        bore = given_bore
    else:
        bore = seat.bore(tooth.face_width, root, tooth.form.module)
    return replace(external_blank(tooth, Bore(bore)), name=name)
