"""A drive's gears and shafts, placed for export."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...cases.drive import DriveCase, DriveShaft
from ...cases.materials import properties_of
from ...geometry.blanks import Blank, Item
from ...geometry.errors import InputError
from ...geometry.numerics import turning
from ..exchange.kit import Kit
from ..teeth.figures import tooth_geometry
from .layout import lay_out, within
from .stages.element import AXIS
from .stages.members import Member


class _Neck(NamedTuple):
    """A stretch of shaft inside a part's bore."""

    start: float
    end: float
    diameter: float


def _necks(shaft: DriveShaft, members: list[Member]) -> list[_Neck]:
    necks = []
    for member in members:
        blank = member.blank
        if member.seat.shaft.name == shaft.name and blank.bore and member.offset is None:
            start, end = blank.extent
            necks.append(_Neck(member.seat.at + start, member.seat.at + end, blank.bore.diameter))
    return necks


def _shaft_blank(shaft: DriveShaft, necks: list[_Neck]) -> Blank:
    steps = [*shaft.steps, *(neck.start for neck in necks), *(neck.end for neck in necks)]
    outer: list[tuple[float, float]] = []
    inner: list[tuple[float, float]] = []
    for start, end in pairwise(np.unique(np.clip(steps, 0, shaft.length).round(6)).tolist()):
        middle = (start + end) / 2
        section = shaft.section_at(middle)
        diameter = min([section.diameter, *(neck.diameter for neck in necks if neck.start < middle < neck.end)])
        if diameter <= section.bore:
            raise InputError(
                f"shafts: {shaft.name!r} is hollow to {section.bore:g}, "
                f"which leaves no wall under a gear at {middle:g}."
            )
        _extend(outer, diameter / 2, start, end)
        _extend(inner, section.bore / 2, start, end)
    return Blank(f"shaft {shaft.name}", (*outer, *inner[::-1]))


def _extend(contour: list[tuple[float, float]], radius: float, start: float, end: float) -> None:
    """Add a cylinder, or lengthen the last one if it has this radius."""
    if contour and contour[-1][0] == radius:
        contour.pop()
    else:
        contour.append((radius, start))
    contour.append((radius, end))


def drive_kit(case: DriveCase) -> Kit:
    layout = lay_out(case)
    members = []
    for index, element in enumerate(layout.elements):
        with within(f"stages.{index}"):
            members += element.members()
    items = []
    materials = {}
    for member in members:
        frame = layout.frames[member.seat.shaft.name]
        place = member.seat.at * AXIS
        if member.offset is not None:
            place = place + member.offset
        items.append(Item(member.blank, frame.rotation @ turning(member.turn), frame.apply(place)))
        materials[member.blank.name] = member.material
    for shaft in case.shafts:
        if shaft.sections:
            blank = _shaft_blank(shaft, _necks(shaft, members))
            frame = layout.frames[shaft.name]
            items.append(Item(blank, frame.rotation, frame.origin))
            materials[blank.name] = properties_of(case.material, shaft.material)
    if not items:
        raise InputError("shafts: there is nothing to export. Give a shaft its sections, or add a stage.")
    return Kit(
        assemblies={"drive": items},
        drawn=[],
        materials=materials,
        teeth={each.blank.name: tooth_geometry(each.blank.tooth) for each in members if each.blank.tooth},
        solids={member.blank.name: member.solid for member in members if member.solid},
    )
