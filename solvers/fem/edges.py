"""Where a patch reaches an edge of either flank, and how much load lies along that edge."""

from collections.abc import Sequence

import numpy as np

from ...geometry.numerics import Array
from .solution import Edge, EdgeContact, FlankContact
from .surfaces import Grid

FLUSH = 2e-3  # of the face: ends that lie closer together leave the pressure finite
DRIVER, DRIVEN = 0, 1


def sharp_ends(grids: Sequence[Grid]) -> dict[int, int]:
    """By the way along z, the body that ends first and so digs into the other. The grids share one frame."""
    driver, driven = (grid.points[len(grid.points) // 2, [0, -1], 2] for grid in grids)
    overhangs = (driven - driver) * np.array([-1, 1])
    return {
        way: DRIVER if overhang > 0 else DRIVEN
        for way, overhang in zip((-1, 1), overhangs, strict=True)
        if abs(overhang) > FLUSH * np.ptp(driver)
    }


def end_contacts(grids: Sequence[Grid], z: Array, widths: Array, forces: Array) -> list[EdgeContact]:
    """Of stations along a line."""
    contacts = []
    for way, body in sharp_ends(grids).items():
        end = grids[body].points[0, 0 if way < 0 else -1, 2]
        contacts.append(EdgeContact(Edge(body, "end"), way, forces * (np.abs(z - end) < widths)))
    return contacts


def outermost(facing: Array, axis: int, way: int) -> Array:
    """The nodes beyond which, along this axis and in this way, the flanks no longer face each other."""
    beyond = np.roll(np.pad(facing, 1), -way, axis)[1:-1, 1:-1]
    return np.asarray(facing & ~beyond)


def cell_contacts(facing: Array, forces: Array, ends: dict[int, int]) -> tuple[EdgeContact, ...]:
    """Of cells on the driving flank. Each flank's tip points at the other's root."""
    contacts = []
    whole_depth = facing.sum(axis=0) >= facing.sum(axis=0).max() / 2  # not so in the column that a tilted end cuts
    for way, row, own, other in (
        (-1, 0, Edge(DRIVER, "root"), Edge(DRIVEN, "tip")),
        (1, -1, Edge(DRIVER, "tip"), Edge(DRIVEN, "root")),
    ):
        borne = forces * outermost(facing, 0, way) * whole_depth
        at_own_rim = borne[row].copy()
        borne[row] = 0
        contacts += [EdgeContact(own, way, at_own_rim), EdgeContact(other, way, borne.sum(axis=0))]
    columns = np.asarray(facing.any(axis=0, keepdims=True))
    for way, body in ends.items():
        contacts.append(EdgeContact(Edge(body, "end"), way, (forces * outermost(columns, 1, way)).sum(axis=0)))
    return tuple(contact for contact in contacts if contact.forces.any())


def bounds_from(lengths: Array, way: int) -> Array:
    """Distances (cell + 1, ...) of the cells' bounds from the end that lies in `way`, starting there."""
    return np.cumsum(np.concatenate([0 * lengths[:1], lengths[::-way]]), axis=0)


def strip_integral(values: Array, lengths: Array, way: int, width: float) -> Array:
    """Along the first axis, over a strip at the end that lies in `way`.

    The strip fades out between half and one and a half times its width, since a sharp border would cut through cells.
    """
    x = np.minimum(bounds_from(lengths, way) / width, 1.5)
    fading = np.maximum(x - 0.5, 0)
    counted = np.minimum(x, 0.5) + fading / 2 + np.sin(np.pi * fading) / (2 * np.pi)
    return np.asarray(width * np.sum(np.diff(counted, axis=0) * values[::-way], axis=0))


def facing_widths(contact: FlankContact) -> Array:
    """Zero for the columns beyond the other flank's end."""
    return np.asarray(contact.widths * contact.areas.any(axis=0))


def end_load(contact: FlankContact, pressures: Array, way: int, width: float) -> float:
    """N/mm on a strip along the face end that lies in `way`, from a pressure for each column."""
    return float(strip_integral(pressures, facing_widths(contact), way, width))


def cell_pressures(contact: FlankContact) -> Array:
    """As solved, without smoothing: their integrals are sound beside an edge too."""
    return np.divide(contact.forces, contact.areas, out=np.zeros_like(contact.forces), where=contact.areas > 0)


def strip_loads(contact: FlankContact, way: int, width: float) -> Array:
    """N/mm in each column, on a strip along the tip or root edge that lies in `way`."""
    return strip_integral(cell_pressures(contact), contact.areas / contact.widths, way, width)
