"""The FE model of a gear pair: one meshed sector of each gear stands for all its teeth."""

import math
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from ..geometry.contact_lines import Slices
from ..geometry.errors import InputError
from ..geometry.gear_pair import GearPair
from ..geometry.numerics import Array, rotation_about, turning
from ..geometry.tooth import Tooth
from .bodies import mesh_sector
from .features import lead_zones
from .grading import Plan, Zone, divide, growth_for, scale_of
from .model import Model, Pair, Pose, Symmetry, TurnedBodies, tooth_body

if TYPE_CHECKING:
    from ..geometry.solids import ToothSolid

BAND_MARGIN = 1.3  # the fine band reaches this many Hertz half-widths
NARROWEST = 0.2  # of the element size, for the narrowest band of several pairs
BAND_PER_LAYER = 0.3  # half-widths by which a resolved diagonal band may move within one layer
FLANK_SIZE = 0.2  # modules, where the Hertz band is not resolved
LARGEST_IN_BAND = 0.16  # and where it is
SHORT_OVERHANG = 1.25  # modules
END_LAYER = {True: 0.4, False: 0.3}  # modules, on helical and on spur gears


@dataclass(frozen=True)
class GearMeshing:
    """What the mesh must resolve."""

    roll: float
    pairs: tuple[int, ...]  # that may carry load
    half_widths: tuple[float, float] | None  # by Hertz, least and greatest; None leaves the band to a half-space
    symmetry: Symmetry
    size: float | None = None
    teeth: int | None = None  # a segment of so many in place of the whole gear
    lead_gap: float = 0.0  # the part of the face's gap that the load can close
    lead_misalignment: float = 0.0
    drift: float = 0.0  # by which a resolved band may move along the profile under load
    closing: float = math.inf  # the widest gap that the load may close
    finer_wheel: float = 1.0  # its element size in a resolved band, over the pinion's
    bodies: TurnedBodies = (None, None)


def default_size(pair: GearPair, meshing: GearMeshing) -> float:
    module = pair.pinion.form.module
    if meshing.half_widths is None:
        return FLANK_SIZE * module
    return min(meshing.half_widths[0] / 3, LARGEST_IN_BAND * module)


def gear_plans(pair: GearPair, meshing: GearMeshing) -> tuple[Plan, Plan]:
    size = meshing.size or default_size(pair, meshing)
    scale = scale_of(size, default_size(pair, meshing))
    plans = []
    for index, tooth in enumerate(pair.teeth):
        form, finer = tooth.form, meshing.finer_wheel if index else 1.0
        flank = sorted((tooth.mid_profile.form_radius, form.flank_tip_radius))
        if meshing.half_widths is None:
            zones = [Zone(flank[0], flank[1], size), Zone(form.flank_tip_radius, form.flank_tip_radius, size / 2)]
        else:
            zones = []
            for radii, narrower, widest in zip(
                _band_radii(pair, meshing, index), *_band_widths(pair, meshing), strict=True
            ):
                reach = widest * (BAND_MARGIN * meshing.half_widths[1] + meshing.drift) * form.base_radius / radii.min()
                zones.append(Zone(radii.min() - reach, radii.max() + reach, size * narrower * finer))
            zones.append(Zone(flank[0], flank[1], 0.35 * form.module * math.sqrt(scale)))
        plans.append(
            Plan(
                tuple(zones),
                _layers(pair, tooth, meshing, scale * (finer if pair.helical else 1)),
                scale,
                meshing.teeth == 1,
            )
        )
    return plans[0], plans[1]


def _band_radii(pair: GearPair, meshing: GearMeshing, body: int) -> list[Array]:
    """For each pair, the radii on one gear at which it may touch along the face."""
    z = np.linspace(-0.5, 0.5, 41) * pair.contact_width
    slices = Slices(pair, meshing.roll + pair.base_pitch * np.array(meshing.pairs)[:, None], z)
    gaps = slices.least_gap.reshape(-1, len(z))
    radii = slices.radii(slices.nearest[:, None])[body].reshape(-1, len(z))
    near = gaps <= np.maximum(gaps.min() + meshing.closing, gaps.min(axis=1, keepdims=True))
    return [own[which] for own, which in zip(radii, near, strict=True)]


def _band_widths(pair: GearPair, meshing: GearMeshing) -> tuple[Array, Array]:
    """Each pair's band with an even share of the load and with all of it, over that of the position asked for."""
    rolls = meshing.roll + pair.base_pitch * np.array(meshing.pairs)
    slices = Slices(pair, rolls, np.zeros(1))
    share = 1 / max(int(np.sum((pair.path[0] <= rolls) & (rolls <= pair.path[1]))), 1)
    ratios = np.sqrt(slices.relative_radius(slices.nearest) / pair.relative_radius(meshing.roll))
    return np.clip(math.sqrt(share) * ratios, NARROWEST, 1), np.clip(ratios, 2 * NARROWEST, 1)


def _layers(pair: GearPair, tooth: Tooth, meshing: GearMeshing, scale: float) -> Array:
    half, shared, form = tooth.face_width / 2, pair.contact_width / 2, pair.pinion.form
    if meshing.symmetry == "plane_strain":
        return np.array([0.0, _slab(pair)])
    thickness = shared / 4
    if pair.helical:  # a contact line may cross only part of a pitch in one layer
        free = shared / 2 if tooth.helix_gap else shared  # half the width between free ends
        thickness = max(min(free / 3, 0.18 * pair.base_pitch / math.tan(form.beta_b)), shared / 12)
    middle = pair.middle_of(tooth)
    zones = [Zone(middle - half, middle + half, thickness * (scale if pair.helical else math.sqrt(scale)))]
    if pair.helical and meshing.half_widths:
        drift = math.tan(form.beta_b) * math.tan(pair.alpha_w)  # of the band across the flank, along the face
        zones.append(Zone(-shared, shared, BAND_PER_LAYER * meshing.half_widths[0] / drift * scale))
    for each in pair.teeth:
        zones += lead_zones(each, pair.middle_of(each), scale)
    zones += [
        Zone(end, end, min(END_LAYER[pair.helical] * form.module, thickness / 2) * scale)
        for end in ((-shared, 0.0, shared) if tooth.helix_gap else (-shared, shared))
    ]
    breaks = {0.0, shared, middle + half} | (set() if meshing.symmetry == "mid_face" else {middle - half, -shared})
    layers = divide(sorted({round(place, 10) for place in breaks}), zones, growth_for(scale))
    if meshing.half_widths is None:  # a half-space has the corner, so a short overhang needs but one layer
        beyond = np.abs(layers) > shared + 1e-9
        overhangs = np.where(layers < 0, -layers[0], layers[-1]) - shared
        inner = (layers > layers[0]) & (layers < layers[-1])
        layers = layers[~(beyond & inner & (overhangs < SHORT_OVERHANG * form.module))]
    return np.clip(layers - middle, -half, half)


def _slab(pair: GearPair) -> float:
    return min(pair.contact_width / 2, 0.1 * pair.pinion.form.module)


def from_own_middle(pair: GearPair, tooth: Tooth) -> Pose:
    """A gear is built about its own mid-face. This screws it along its helix to where it stands in the pair."""
    middle = pair.middle_of(tooth)
    return Pose(turning(float(tooth.twist(middle))), np.array([0.0, 0.0, middle]))


def gear_model(pair: GearPair, solids: tuple["ToothSolid", "ToothSolid"], meshing: GearMeshing) -> Model:
    bodies = []
    loaded = (meshing.pairs, [pair.wheel_tooth(number) for number in meshing.pairs])
    plans = gear_plans(pair, meshing)
    for tooth, solid, plan, turned, numbers in zip(pair.teeth, solids, plans, meshing.bodies, loaded, strict=True):
        form, needed = solid.tooth.form, max(numbers) - min(numbers) + 1
        copies = min(meshing.teeth or form.count, form.count)
        if copies < min(needed, form.count):
            raise InputError(f"mesh.teeth: {needed} tooth pairs may carry load. Model that many, or leave the key out.")
        first = 0 if copies == form.count else min(numbers) - (copies - needed) // 2
        mesh = mesh_sector(solid, plan, turned)
        if pair.axial_offset:
            mesh = replace(mesh, points=from_own_middle(pair, tooth).apply(mesh.points))
        # Beside a groove the helix has a free end, where joined helices have their mirror plane.
        support = "none" if tooth.helix_gap else meshing.symmetry
        bodies.append(tooth_body(form.name, mesh, support, form.count, copies, first))
    reach = math.inf
    if meshing.half_widths:
        rolls = np.clip(meshing.roll + pair.base_pitch * np.array(meshing.pairs), *pair.path)
        reach = (BAND_MARGIN * meshing.half_widths[1] + meshing.drift) ** 2 / np.max(pair.relative_radius(rolls))
        reach += meshing.closing if pair.helical else meshing.lead_gap
    model = Model(
        (bodies[0], bodies[1]),
        from_solids=(from_own_middle(pair, pair.pinion), from_own_middle(pair, pair.wheel)),
        symmetry=meshing.symmetry,
        share={"none": 1.0, "mid_face": 0.5, "plane_strain": _slab(pair) / pair.contact_width}[meshing.symmetry],
        size=meshing.size or default_size(pair, meshing),
        reach=reach,
    )
    return rolled(model, pair, meshing.roll, meshing.pairs, meshing.lead_misalignment)


def rolled(model: Model, pair: GearPair, roll: float, numbers: tuple[int, ...], lead_misalignment: float) -> Model:
    """The same meshes at another position. A lead misalignment tilts the wheel in the plane of action."""
    pinion_turn, wheel_turn = pair.turns(roll)
    pitch_point = np.array([0, pair.pinion.form.base_radius / math.cos(pair.alpha_w), 0])
    axis = np.array([math.sin(pair.alpha_w), -math.cos(pair.alpha_w), 0])
    tilt = rotation_about(axis, lead_misalignment / pair.contact_width)
    wheel_pose = Pose(tilt @ turning(float(wheel_turn)), pitch_point + tilt @ (pair.wheel_centre - pitch_point))
    pinion, wheel = model.bodies
    pairs = tuple(Pair((pinion.tooth_number(k), wheel.tooth_number(pair.wheel_tooth(k)))) for k in numbers)
    return replace(model, poses=(Pose(turning(float(pinion_turn))), wheel_pose), pairs=pairs)
