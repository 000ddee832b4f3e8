"""The least relief that unloads the edges. Microns change the gaps alone, so nothing is meshed again."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace

from ...geometry.errors import NoSolutionError
from ...geometry.numerics import Array, to_polar
from ...geometry.tooth import Tooth
from ...meshing.model import Model, Pair
from ...solvers.fem.contact import ExtraGaps
from ...solvers.fem.solution import FlankContact
from .peaks import ReliefKey, relief_for

FIRST_STEP = 0.25  # of the elastic approach
LEAST_STEP = 0.05  # of the depth reached, and so the search's resolution
MOST_GROWTH = 3  # of one step over the last
MOST_TRIALS = 14
DEEPEST = 0.1  # modules; the case takes no more

Teeth = tuple[Tooth, Tooth]


@dataclass
class _Approach:
    """One relief, deepened from below until its edge is free."""

    depth: float
    force: float  # on its edge
    step: float
    retreats: int = 2  # left, should the first step free the edge at once

    def advance(self, force: float) -> None:
        """The step was taken, and left this force."""
        falling = (self.force - force) / self.step
        self.depth, self.force, self.retreats = self.depth + self.step, force, 0
        wanted = force / falling if falling > 0 else math.inf
        self.step = max(min(wanted, MOST_GROWTH * self.step), LEAST_STEP * self.depth)


def edge_forces(contacts: Iterable[FlankContact]) -> dict[ReliefKey, float]:
    """The greatest on any one flank, by the relief that would lower it."""
    forces: dict[ReliefKey, float] = {}
    for contact in contacts:
        for each in contact.edges:
            key = relief_for(each.edge)
            forces[key] = max(forces.get(key, 0.0), float(each.forces.sum()))
    return forces


def least_reliefs(
    teeth: Teeth, contacts: Iterable[FlankContact], approach: float, trial: Callable[[Teeth], Iterable[FlankContact]]
) -> dict[ReliefKey, float]:
    """Depths with which together no edge bears, or none if no such were found. `approach` is the elastic one, in mm."""
    searches: dict[ReliefKey, _Approach] = {}
    forces = edge_forces(contacts)
    for _ in range(MOST_TRIALS):
        for key in forces.keys() - searches.keys():  # a relief may pass load to another edge
            present = getattr(teeth[key.body].modifications, key.name).depth
            searches[key] = _Approach(present, forces[key], FIRST_STEP * approach)
        depths = {key: search.depth + search.step for key, search in searches.items()}
        if not depths or max(depths.values()) > DEEPEST * teeth[0].form.module:
            break
        try:
            forces = edge_forces(trial(relieved(teeth, depths)))
        except NoSolutionError:
            break
        overshot = [search for key, search in searches.items() if key not in forces and search.retreats]
        if not forces and not overshot:
            return {key: _rounded_up(depth) for key, depth in depths.items()}
        for search in overshot:
            search.step, search.retreats = search.step / 3, search.retreats - 1
        for key in forces.keys() & searches.keys():
            searches[key].advance(forces[key])
    return {}


def _rounded_up(depth: float) -> float:
    """To two digits."""
    decimals = 1 - math.floor(math.log10(depth))
    return round(math.ceil(depth * 10**decimals) / 10**decimals, decimals)


def relieved(teeth: Teeth, depths: Mapping[ReliefKey, float]) -> Teeth:
    changed = list(teeth)
    for key, depth in depths.items():
        flank = changed[key.body].modifications
        if key.name == "tip_relief":
            flank = replace(flank, tip_relief=replace(flank.tip_relief, depth=depth))
        else:
            flank = replace(flank, end_relief=replace(flank.end_relief, depth=depth))
        changed[key.body] = replace(changed[key.body], modifications=flank)
    return changed[0], changed[1]


def gaps_between(model: Model, meshed: Teeth, wanted: Teeth) -> ExtraGaps:
    """How much further apart the wanted flanks lie than those of the model."""

    def extra(pair: Pair, points: Array) -> Array:
        driver, driven = (
            pose.then(body, tooth) for pose, body, tooth in zip(model.poses, model.bodies, pair.teeth, strict=True)
        )
        on_driven = (driver.apply(points) - driven.origin) @ driven.rotation
        gaps = []
        for old, new, own, placed in zip(meshed, wanted, (points, on_driven), model.from_solids, strict=True):
            z = own[:, 2] - placed.origin[2]
            roll = old.form.roll(to_polar(own)[0] + old.sunk(z))
            gaps.append(new.removed(roll, z) - old.removed(roll, z))
        return (gaps[0] + gaps[1]) * math.cos(meshed[0].form.beta_b)

    return extra
