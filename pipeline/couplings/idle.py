"""Keys of a coupling that have no effect on it."""

from collections.abc import Iterator

from ...cases.coupling import CouplingCase, CouplingRating, Hub, Sleeve
from ...geometry.coupling import Coupling
from ..idle import FATIGUE_KEYS, WITHOUT_FE, Idle, given, idle_joint_keys, overridden
from ..teeth.idle import idle_bore_keys, idle_flank_keys, idle_rim_key
from ..teeth.supports import idle_support_keys
from .parts import coupling_bodies

NO_FATIGUE = "a coupling is not rated for fatigue"
ALIGNED = "the coupling is aligned"


def idle_part_keys(hub: Hub, sleeve: Sleeve, fem: bool, path: str = "") -> Iterator[Idle]:
    yield from idle_bore_keys(hub, f"{path}hub")
    yield from idle_rim_key(f"{path}hub", hub.rim_diameter, hub.bore)
    yield from idle_rim_key(f"{path}sleeve", sleeve.rim_diameter, None, sleeve.outside_diameter)
    yield from idle_flank_keys(hub, f"{path}hub")
    yield from idle_flank_keys(sleeve, f"{path}sleeve")
    if hub.form != "crowned":
        yield from given(hub, f"{path}hub", ["crowning"], 'hub.form is not "crowned"')
    if hub.form not in ("spherical", "hobbed"):
        yield from given(hub, f"{path}hub", ["sweep_radius"], 'hub.form is neither "spherical" nor "hobbed"')
    if hub.form == "hobbed":
        yield from given(hub, f"{path}hub", ["root_form"], "a hobbed hub's root is always generated")
    if sleeve.root_form == "arc":
        yield from given(sleeve, f"{path}sleeve", ["cutter_count"], 'sleeve.root_form is "arc"')
    yield from given(hub.material, f"{path}hub.material", FATIGUE_KEYS, NO_FATIGUE)
    yield from given(sleeve.material, f"{path}sleeve.material", FATIGUE_KEYS, NO_FATIGUE)
    if not fem:
        yield from given(hub.material, f"{path}hub.material", ["yield_strength"], WITHOUT_FE)


def idle_rating_keys(rating: CouplingRating, path: str, fem: bool) -> Iterator[Idle]:
    if not fem:
        yield from given(rating, path, ("misaligned_safety", "yield_safety"), WITHOUT_FE)


def idle_keys(case: CouplingCase, coupling: Coupling, fem: bool) -> Iterator[Idle]:
    load = case.load
    yield from idle_part_keys(case.hub, case.sleeve, fem)
    hub, sleeve = coupling_bodies(case, coupling) if fem else (None, None)
    yield from idle_support_keys(case.hub, "hub", hub, fem)
    yield from idle_support_keys(case.sleeve, "sleeve", sleeve, fem)
    yield from given(case.material, "material", FATIGUE_KEYS, NO_FATIGUE)
    yield from overridden(case.material, (case.hub.material, case.sleeve.material))
    yield from idle_joint_keys(case.joints, "joints")
    steps = ["misalignment_steps"] if load.misalignment_steps else []  # none at all is always honoured
    if not load.whole_ring:
        yield from given(load, "load", steps, 'load.engaged_fraction is not "computed"')
    if not load.pitch_tolerance:
        yield from given(load, "load", ["seed"], "load.pitch_tolerance is not given")
    if not (load.largest_misalignment if load.whole_ring else load.misalignment):
        yield from given(load, "load", ["ring_position", *steps], ALIGNED)
    yield from idle_rating_keys(case.rating, "rating", fem)
    if not fem:
        yield from given(load, "load", ["friction", "ring_position", "seed", *steps], WITHOUT_FE)
