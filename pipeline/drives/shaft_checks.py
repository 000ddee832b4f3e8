"""The figures and checks of a solved shaft, with its bearings and joints."""

import math
from typing import NamedTuple

import numpy as np

from ...cases.drive import DriveRating
from ...solvers.checks import Check, at_least, at_most
from ...solvers.machine.shaft import Bending
from ..joints import check_joints
from .bearings import BearingLoad, bearing_findings
from .figures import Reaction, ShaftCase, ShaftResult
from .layout import within
from .power import Running
from .shafts import ShaftModel, State


class ShaftFindings(NamedTuple):
    result: ShaftResult | None  # None for a shaft without sections
    checks: list[Check]
    warnings: list[str]


def shaft_findings(model: ShaftModel, runs: list[Running], rating: DriveRating) -> ShaftFindings:
    keys = model.keys
    duties = {run.mode.name: run.flow.shafts[keys.name] for run in runs if keys.name in run.flow.shafts}
    greatest_torque = max(duty.torque for duty in duties.values())
    checks = check_joints(keys.joints, greatest_torque, model.material.youngs_modulus)
    if model.beam is None:
        warning = f"Shaft {keys.name} has no sections, so it counts as rigid and is not checked."
        return ShaftFindings(None, checks, [warning])

    cases = [_case_of(state, bending) for state, bending in model.solved.items()]
    checks += _strength_checks(model, cases, rating)
    critical_speed = model.critical_speed
    whirling = at_least(
        "first critical speed",
        critical_speed,
        max(abs(duty.speed) for duty in duties.values()),
        "rpm",
        formula="slender beam, rigid bearings",
        required=rating.critical_speed_safety,
    )
    checks.append(whirling)

    all_the_time = sum(run.mode.share for run in runs)
    shares = {run.mode.name: run.mode.share / all_the_time for run in runs}
    lives = []
    for index, bearing in enumerate(keys.bearings):
        loads = [
            BearingLoad(case.direction, shares[case.speed], abs(duties[case.speed].speed), case.reactions[index])
            for case in cases
        ]
        with within(f"bearings.{index}"):
            findings = bearing_findings(bearing, loads, rating)
        lives.append(findings.life)
        checks += [check.named(bearing.name or f"bearing {index + 1}") for check in findings.checks]
    result = ShaftResult(cases=cases, critical_speed=critical_speed, bearing_lives=lives)
    return ShaftFindings(result, checks, _unchecked(model))


def _strength_checks(model: ShaftModel, cases: list[ShaftCase], rating: DriveRating) -> list[Check]:
    checks = []
    if limit := model.material.yield_strength:
        worst = max(cases, key=lambda case: max(case.stress))
        at = int(np.argmax(worst.stress))
        stress = at_most(
            "equivalent stress",
            worst.stress[at],
            limit,
            "MPa",
            formula="√((M / W + N / A)² + 3 (T / 2W)²)",
            required=rating.shaft_safety,
            inputs={"z": worst.z[at], "M": worst.moment[at], "T": worst.torque[at]},
        )
        checks.append(stress)
    if limit := model.keys.allowable_deflection:
        deflection = max(max(case.deflection) for case in cases)
        checks.append(at_most("deflection", deflection, limit, "mm", formula="slender beam"))
    return checks


def _unchecked(model: ShaftModel) -> list[str]:
    gaps = []
    if not model.material.yield_strength:
        gaps.append("its stress (no yield strength)")
    unrated = [
        bearing.name or f"bearing {number}"
        for number, bearing in enumerate(model.keys.bearings, start=1)
        if bearing.kind != "plain" and not bearing.dynamic_rating
    ]
    if unrated:
        gaps.append(f"the life of {', '.join(unrated)} (no dynamic rating)")
    return [f"Shaft {model.keys.name}: not checked are {' and '.join(gaps)}."] if gaps else []


def _case_of(state: State, bending: Bending) -> ShaftCase:
    return ShaftCase(
        speed=state.speed,
        direction=state.direction,
        reactions=[Reaction(x=x, y=y, axial=axial, radial=math.hypot(x, y)) for x, y, axial in bending.reactions],
        imbalance=bending.imbalance,
        z=bending.z.round(4).tolist(),
        moment=(bending.moment / 1e3).round(5).tolist(),
        torque=(bending.torque / 1e3).round(5).tolist(),
        deflection=np.hypot(*bending.deflection.T).round(8).tolist(),
        stress=bending.stress.round(4).tolist(),
    )
