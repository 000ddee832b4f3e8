"""From the factors to both gears' stresses and safeties."""

import math
from collections.abc import Mapping

from ....geometry.gear_pair import GearPair
from ....geometry.tooth import Tooth
from ..virtual import virtual_spur
from . import contact, root
from .figures import GearStress, Iso6336, RatingFactor, Strength

INPUT_FACTORS = ("K_A", "K_v", "K_Hbeta", "K_Fbeta", "K_alpha", "Z_NT", "Y_NT", "Z_LvRWX", "Y_deltaRX")


def rate(
    pair: GearPair,
    *,
    torque: float,
    modulus: float,
    edition: int,
    given: Mapping[str, float],
    strengths: Mapping[str, Strength],
) -> Iso6336:
    """`torque` is the pinion's in N m, `modulus` is E*, and `given` holds any of INPUT_FACTORS."""
    force = 1e3 * torque / pair.pinion.form.reference_radius
    factors = _factors(pair, modulus, edition, given)
    values = {name: factor.value for name, factor in factors.items()}
    nominal_contact = contact.nominal_stress(pair, force, modulus)
    single_pair = contact.single_pair_factors(pair, edition)
    gears = {
        name: _gear_stress(
            pair,
            tooth,
            force=force,
            nominal_contact=nominal_contact,
            single_pair=single_pair[name],
            factors=values,
            strength=strengths[name],
        )
        for name, tooth in (("pinion", pair.pinion), ("wheel", pair.wheel))
    }
    return Iso6336(
        edition=edition,
        tangential_force=force,
        sigma_H0=nominal_contact,
        factors=factors,
        pinion=gears["pinion"],
        wheel=gears["wheel"],
        out_of_range=_out_of_range(pair, gears, strengths),
    )


def _virtual_ratio(pair: GearPair) -> float:
    """ε_αn."""
    return pair.transverse_contact_ratio / math.cos(pair.pinion.form.beta_b) ** 2


def _factors(pair: GearPair, modulus: float, edition: int, given: Mapping[str, float]) -> dict[str, RatingFactor]:
    overlap = contact.overlap_of(pair)
    computed = contact.nominal_factors(pair, modulus)
    computed["Y_beta"] = root.helix_factor(pair.pinion.form, overlap, edition)
    if edition == 2019:
        computed["f_eps"] = root.sharing_factor(_virtual_ratio(pair), overlap)
    if "K_Hbeta" in given and "K_Fbeta" not in given:
        computed["K_Fbeta"] = root_face_load_factor(pair, given["K_Hbeta"])
    factors = dict.fromkeys(INPUT_FACTORS, RatingFactor(1.0, "assumed"))
    factors |= {name: RatingFactor(value, "given") for name, value in given.items()}
    return factors | {name: RatingFactor(value, "computed") for name, value in computed.items()}


def root_face_load_factor(pair: GearPair, face_load_factor: float) -> float:
    """K_Fβ from K_Hβ (ISO 6336-1)."""
    form = pair.pinion.form
    depth = (form.tip_diameter - form.root_diameter) / 2
    width_of_one_helix = pair.contact_width / len(pair.pinion.spans)
    slenderness = min(depth / width_of_one_helix, 1 / 3)
    return face_load_factor ** (1 / (1 + slenderness + slenderness**2))


def _gear_stress(
    pair: GearPair,
    tooth: Tooth,
    *,
    force: float,
    nominal_contact: float,
    single_pair: float,
    factors: Mapping[str, float],
    strength: Strength,
) -> GearStress:
    spur = virtual_spur(tooth.form)
    as_cut = root.root_form(spur, root.critical_section(spur), _virtual_ratio(pair))
    form = as_cut
    if spur.internal and spur.root_form == "generated":
        form = root.root_form(spur, root.substitute_rack_section(spur), _virtual_ratio(pair))
    form_factor = form.Y_F * factors.get("f_eps", 1.0)
    rim_factor = root.rim_factor(tooth.form, strength.rim_thickness)
    bearing_width = min(tooth.face_width, pair.contact_width + 2 * spur.module)
    nominal_root = force / (bearing_width * spur.module) * form_factor * form.Y_S * rim_factor * factors["Y_beta"]

    load_factor = factors["K_A"] * factors["K_v"] * factors["K_alpha"]
    root_stress = nominal_root * load_factor * factors["K_Fbeta"]
    contact_stress = single_pair * nominal_contact * math.sqrt(load_factor * factors["K_Hbeta"])
    return GearStress(
        s_Fn=form.s_Fn,
        h_Fe=form.h_Fe,
        rho_F=form.rho_F,
        Y_F=form_factor,
        Y_S=form.Y_S,
        Y_B=rim_factor,
        Z_BD=single_pair,
        sigma_F0=nominal_root,
        sigma_F0_as_cut=nominal_root * (as_cut.Y_F * as_cut.Y_S) / (form.Y_F * form.Y_S),
        sigma_F=root_stress,
        sigma_H=contact_stress,
        S_F=strength.root * factors["Y_NT"] * factors["Y_deltaRX"] / root_stress if strength.root else None,
        S_H=strength.contact * factors["Z_NT"] * factors["Z_LvRWX"] / contact_stress if strength.contact else None,
    )


def _out_of_range(pair: GearPair, gears: Mapping[str, GearStress], strengths: Mapping[str, Strength]) -> list[str]:
    form = pair.pinion.form
    ratio = pair.transverse_contact_ratio
    faults = []
    if not 1 <= ratio <= 2.5:
        faults.append(f"a transverse contact ratio of {ratio:.3f} (its range is 1 to 2.5)")
    if not 15 <= form.pressure_angle <= 25:
        faults.append(f"a pressure angle of {form.pressure_angle:g}° (its range is 15° to 25°)")
    if abs(form.helix_angle) > root.LARGEST_HELIX:
        faults.append(f"a helix angle of {abs(form.helix_angle):g}° (its range ends at 30°)")
    for name, gear in gears.items():
        notch = gear.s_Fn / (2 * gear.rho_F)
        if not 1 <= notch < 8:
            faults.append(f"a notch parameter of {notch:.3g} on the {name} (its range is 1 to 8)")
    for tooth in pair.teeth:
        if strengths[tooth.form.name].rim_thickness < root.least_rim(tooth.form):
            faults.append(f"a rim on the {tooth.form.name} that is thinner than it allows")
    return faults
