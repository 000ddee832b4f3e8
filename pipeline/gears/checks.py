"""What a gear pair must meet, and what is left unchecked. FE and the formulas share limits and load factors."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from ...cases.gear_pair import GearPairCase
from ...geometry.gear_pair import GearPair
from ...geometry.interference import interferences
from ...solvers.analytic.face_load import SLICES, crowning_gaps, face_load_factor
from ...solvers.analytic.gear_hertz import greatest_pressure
from ...solvers.analytic.iso6336.figures import Iso6336
from ...solvers.analytic.iso6336.rating import root_face_load_factor
from ...solvers.checks import Check, NotChecked, at_least, at_most, none_allowed, not_rated, worst_of_each
from ..teeth.checks import Shape, missing_limit, pressure_checks
from ..teeth.figures import RootResult
from .parts import gear_blanks, walls
from .rating import ShaftEffects

NOT_RATED = ("Scuffing and micropitting", "Wear", "Flank fracture below the surface", "Heat and lubrication")
BY_FE_CYCLE = 'FE with load.position = "cycle"'


def shape_of(case: GearPairCase, pair: GearPair) -> Shape:
    shape = Shape()
    ratios = {"ε_α": pair.transverse_contact_ratio, "ε_β": pair.overlap_ratio}
    shape.checks.append(at_least("Contact ratio", sum(ratios.values()), 1, "", formula="ε_α + ε_β", inputs=ratios))
    for each in interferences(pair):
        shape.add(none_allowed(f"Interference, {each.place}", each.depth, "mm", formula=each.measure), each.warning)
    for tooth in pair.teeth:
        shape.add_wall(tooth, walls(case, pair)[tooth.form.name])
    shape.add_making(lambda: gear_blanks(case, pair))
    return shape


class Stresses(NamedTuple):
    """FE at nominal load, and the parts of the face load factors that its model does not hold."""

    pressure: float
    root: dict[str, RootResult]
    K_Hbeta: float = 1.0
    K_Fbeta: float = 1.0


class StrengthChecks:
    def __init__(self, case: GearPairCase, pair: GearPair, iso: Iso6336) -> None:
        self._case = case
        self._pair = pair
        self._iso = iso
        self._factors = {name: factor.value for name, factor in iso.factors.items()}
        self._load_factors = {name: self._factors[name] for name in ("K_A", "K_v", "K_alpha")}
        self._load_factor = math.prod(self._load_factors.values())

    def by_formula(self) -> list[Check]:
        case = self._case
        face = {name: self._factors[name] for name in ("K_Hbeta", "K_Fbeta")}
        checks = []
        for body, gear in self._iso.gears.items():
            inputs = {"σ_H0": self._iso.sigma_H0, "Z_BD": gear.Z_BD, "K_Hbeta": face["K_Hbeta"]}
            formula = "Z_BD σ_H0 √(K_A K_v K_Hβ K_α)"
            checks += self._pitting(f"ISO 6336 pitting, {body}", body, gear.sigma_H, formula, inputs)
            inputs = {"σ_F0": gear.sigma_F0, "K_Fbeta": face["K_Fbeta"]}
            formula = "σ_F0 K_A K_v K_Fβ K_α"
            checks += self._root_fatigue(f"ISO 6336 root, {body}", body, gear.sigma_F, formula, inputs)
            checks += self._root_yield(f"Root stress against yield, {body}", body, gear.sigma_F, formula, inputs)
        hertz = greatest_pressure(self._pair, case.load.nominal_torque, case.contact_modulus)
        formula = "√(E* q K_A K_v K_Hβ K_α / (π R)), at the worse end of single contact"
        return checks + self._pressure("Hertz pressure", hertz, face["K_Hbeta"], formula)

    def beyond_model(self, pressure: float, root: dict[str, RootResult], lead_misalignment: float) -> Stresses:
        """What FE has already put into its figures, by crowning and misalignment, is not counted again."""
        gaps = crowning_gaps(self._pair) - lead_misalignment * SLICES
        line_load = self._iso.tangential_force / self._pair.contact_width
        in_model = face_load_factor(gaps, line_load, self._case.contact_modulus)
        return Stresses(
            pressure,
            root,
            K_Hbeta=max(self._factors["K_Hbeta"] / in_model, 1.0),
            K_Fbeta=max(self._factors["K_Fbeta"] / root_face_load_factor(self._pair, in_model), 1.0),
        )

    def by_fe(self, models: Sequence[Stresses]) -> list[Check]:
        """The worst of the models counts."""
        return worst_of_each(check for stresses in models for check in self._of_model(stresses))

    def _of_model(self, fe: Stresses) -> list[Check]:
        pressure_formula = "FE p √(K_A K_v K_Hβ K_α), away from edges"
        checks = self._pressure("FE contact pressure", fe.pressure, fe.K_Hbeta, pressure_formula)
        pressure = fe.pressure * math.sqrt(self._load_factor * fe.K_Hbeta)
        for body, gear in self._iso.gears.items():
            inputs = {"p": fe.pressure, "K_Hbeta": fe.K_Hbeta}
            checks += self._pitting(f"FE pitting, {body}", body, pressure, pressure_formula, inputs)
            # The model is held rigidly behind the roots, so a thin rim enters by Y_B.
            root = fe.root[body]
            factor = self._load_factor * fe.K_Fbeta * gear.Y_B
            inputs = {"σ": root.principal, "K_Fbeta": fe.K_Fbeta, "Y_B": gear.Y_B}
            formula = "FE principal σ K_A K_v K_Fβ K_α Y_B"
            checks += self._root_fatigue(f"FE root fatigue, {body}", body, factor * root.principal, formula, inputs)
            inputs = inputs | {"σ": root.greatest_von_mises}
            formula = "FE von Mises σ K_A K_v K_Fβ K_α Y_B"
            checks += self._root_yield(f"FE root stress, {body}", body, factor * inputs["σ"], formula, inputs)
        return checks

    def _pressure(self, name: str, nominal: float, face_load: float, formula: str) -> list[Check]:
        return pressure_checks(
            name,
            nominal * math.sqrt(self._load_factor * face_load),
            self._case.materials,
            required=self._case.rating.contact_safety,
            formula=formula,
            inputs={"p": nominal, "K_Hbeta": face_load, **self._load_factors},
        )

    def _pitting(self, name: str, body: str, stress: float, formula: str, inputs: dict[str, float]) -> list[Check]:
        gear = self._iso.gears[body]
        limit = gear.S_H * gear.sigma_H if gear.S_H else None
        return self._against(name, stress, limit, self._case.rating.contact_safety, formula, inputs)

    def _root_fatigue(self, name: str, body: str, stress: float, formula: str, inputs: dict[str, float]) -> list[Check]:
        gear = self._iso.gears[body]
        limit = gear.S_F * gear.sigma_F if gear.S_F else None
        return self._against(name, stress, limit, self._case.rating.root_safety, formula, inputs)

    def _root_yield(self, name: str, body: str, stress: float, formula: str, inputs: dict[str, float]) -> list[Check]:
        limit = self._case.materials[body].yield_strength
        return self._against(name, stress, limit, self._case.rating.yield_safety, formula, inputs)

    def _against(
        self, name: str, stress: float, limit: float | None, required: float, formula: str, inputs: dict[str, float]
    ) -> list[Check]:
        if limit is None:
            return []
        inputs = inputs | self._load_factors
        return [at_most(name, stress, limit, "MPa", formula=formula, required=required, inputs=inputs)]


def not_checked(
    case: GearPairCase, pair: GearPair, iso: Iso6336, shafts: ShaftEffects | None, fem: bool
) -> list[NotChecked]:
    gaps = missing_limit(case.materials, "contact_endurance_limit", "Pitting")
    gaps += missing_limit(case.materials, "root_endurance_limit", "Root fatigue")
    gaps += missing_limit(case.materials, "yield_strength", "Root stress against yield")
    fe_cycle = fem and case.load.position == "cycle"
    needs = "FE: leave out --no-fem" if case.load.position == "cycle" else BY_FE_CYCLE
    if not fe_cycle:
        gaps += [NotChecked(name, essential=True, needs=needs) for name in _unseen_by_formulas(case, pair, iso, shafts)]
    if shafts and shafts.face_load > iso.factors["K_Hbeta"].value and not (fe_cycle and case.mesh.model == "3d"):
        needs = f"a rating.face_load_factor of {shafts.face_load:.3f} or more, none at all, or FE in 3D"
        gaps.append(NotChecked("Flank and root with the shafts' deflection", essential=True, needs=needs))
    if fem and not fe_cycle:
        gaps.append(NotChecked("FE at the other positions, which the formulas cover", essential=False, needs=needs))
    if assumed := [name for name in ("K_A", "K_v", "K_Hbeta", "K_alpha") if iso.factors[name].origin == "assumed"]:
        name = f"Load beyond the nominal: {', '.join(assumed)} taken as 1"
        gaps.append(NotChecked(name, essential=False, needs="those factors in [rating]"))
    if not any(material.allowable_pressure for material in case.materials.values()):
        gaps.append(NotChecked("Static flank pressure", essential=False, needs="material.allowable_pressure"))
    if pair.backlash < 1e-3 * pair.pinion.form.module:
        gaps.append(NotChecked("Backlash: the teeth have none", essential=False, needs="pinion.thickness_allowance"))
    return gaps + not_rated(*NOT_RATED)


def _unseen_by_formulas(case: GearPairCase, pair: GearPair, iso: Iso6336, shafts: ShaftEffects | None) -> list[str]:
    inputs = []
    if shafts is None:  # a drive's estimate of K_Hβ holds these two
        if case.load.lead_misalignment:
            inputs.append("load.lead_misalignment")
        inputs += [f"{tooth.form.name}.crowning" for tooth in pair.teeth if tooth.crowning]
    inputs += [f"{tooth.form.name}.tip_relief" for tooth in pair.teeth if tooth.form.tip_relief]
    unseen = [f"Flank and root with {', '.join(inputs)}"] if inputs else []
    if iso.out_of_range:
        unseen.append("Flank and root outside the range of ISO 6336")
    return unseen
