"""A gear pair's ISO 6336 rating: from the case's keys to the standard's inputs, and from its stresses to checks."""

from ...cases.gear_pair import GearPairCase
from ...geometry.gear_pair import GearPair
from ...solvers.analytic.iso6336.figures import Iso6336, Strength
from ...solvers.analytic.iso6336.rating import rate
from ...solvers.checks import Check, at_most

NOTICEABLE = 1.05  # real over standard root stress, from which a ring's substitute fillet is worth a warning


def iso_rating(case: GearPairCase, pair: GearPair, modulus: float) -> Iso6336:
    keys = case.rating
    factors = {
        "K_A": keys.application_factor,
        "K_v": keys.dynamic_factor,
        "K_Hbeta": keys.face_load_factor,
        "K_Fbeta": keys.root_face_load_factor,
        "K_alpha": keys.transverse_load_factor,
        "Z_NT": keys.contact_life_factor,
        "Y_NT": keys.root_life_factor,
        "Z_LvRWX": keys.contact_condition_factor,
        "Y_deltaRX": keys.root_condition_factor,
    }
    behind_the_rim = {
        "pinion": case.pinion.bore,
        "wheel": case.wheel.outside_diameter if case.wheel.internal else case.wheel.bore,
    }
    strengths = {}
    for tooth in pair.teeth:
        body = tooth.form.name
        material = case.materials[body]
        back = behind_the_rim[body]
        strengths[body] = Strength(
            contact=material.contact_endurance_limit,
            root=material.root_endurance_limit,
            rim_thickness=abs(tooth.form.root_diameter - back) / 2 if back else None,
        )
    return rate(
        pair,
        torque=case.load.nominal_torque,
        modulus=modulus,
        edition=keys.iso6336_edition,
        given={symbol: value for symbol, value in factors.items() if value},
        strengths=strengths,
    )


def iso_checks(case: GearPairCase, iso: Iso6336) -> list[Check]:
    factor = {name: entry.value for name, entry in iso.factors.items()}
    shared = {name: factor[name] for name in ("K_A", "K_v", "K_alpha")}
    checks = []
    for body, gear in iso.gears.items():
        if gear.S_H:
            pitting = at_most(
                f"ISO 6336 pitting, {body}",
                gear.sigma_H,
                gear.S_H * gear.sigma_H,
                "MPa",
                formula="Z_BD σ_H0 √(K_A K_v K_Hβ K_α)",
                required=case.rating.contact_safety,
                inputs={"σ_H0": iso.sigma_H0, "Z_BD": gear.Z_BD, "K_Hbeta": factor["K_Hbeta"], **shared},
            )
            checks.append(pitting)
        if gear.S_F:
            root = at_most(
                f"ISO 6336 root, {body}",
                gear.sigma_F,
                gear.S_F * gear.sigma_F,
                "MPa",
                formula="σ_F0 K_A K_v K_Fβ K_α",
                required=case.rating.root_safety,
                inputs={"σ_F0": gear.sigma_F0, "K_Fbeta": factor["K_Fbeta"], **shared},
            )
            checks.append(root)
    return checks


def iso_warnings(iso: Iso6336, rated: bool) -> list[str]:
    warnings = [f"ISO 6336 is used outside its range, with {fault}." for fault in iso.out_of_range]
    assumed = [name for name, entry in iso.factors.items() if entry.origin == "assumed" and name.startswith("K")]
    if rated and assumed:
        warnings.append(
            f"The ISO 6336 safety factors take {', '.join(assumed)} as 1, which flatters them. Give them in [rating]."
        )
    if iso.wheel.sigma_F0_as_cut > NOTICEABLE * iso.wheel.sigma_F0:
        warnings.append(
            f"ISO 6336 gives the ring a rounder fillet than its cutter leaves. With the real one, σ_F0 is "
            f"{iso.wheel.sigma_F0_as_cut:.4g} MPa, not {iso.wheel.sigma_F0:.4g}."
        )
    return warnings
