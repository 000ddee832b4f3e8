"""The driven machine: whether the motor is enough for it, and a gear pump's own figures."""

import math
from dataclasses import dataclass, field, replace

from ...cases.drive import DriveCase, GearPump
from ...geometry.errors import InputError
from ...solvers.checks import Check, at_least, worst_of_each
from ...solvers.machine import machines
from .layout import Layout
from .power import KILOWATT, Running
from .stages.element import Element
from .stages.gear_pair import GearElement

ROUND_OFF = 1e-12  # a motor of exactly the power needed is enough
FULLY_OPEN = 1.1  # a relief spring's force over that at which the valve begins to open


@dataclass(frozen=True)
class DrivenFindings:
    figures: dict[str, float]
    checks: list[Check]
    side_loads: dict[Element, float] = field(default_factory=dict)  # on both gears of a stage, as its pitch line moves
    warnings: list[str] = field(default_factory=list)


def driven_findings(case: DriveCase, layout: Layout, runs: list[Running]) -> DrivenFindings:
    motor = case.motor
    findings = DrivenFindings(
        figures={"power": runs[0].demand} if runs[0].demand else {},
        checks=_motor_checks(runs) if motor.torque or motor.power or motor.peak_power else [],
        warnings=[warning for run in runs for warning in _limit_warnings(run, motor.shaft)],
    )
    if not isinstance(case.driven, GearPump):
        return findings
    gears = _pump_gears(layout)
    pumps = [_pump_findings(case.driven, gears, speed=run.duties[gears].speed) for run in runs]
    return replace(
        findings,
        figures=findings.figures | pumps[0].figures,
        checks=findings.checks + worst_of_each(check for pump in pumps for check in pump.checks),
        side_loads=pumps[0].side_loads,
    )


def _limit_warnings(run: Running, motor_shaft: str) -> list[str]:
    duty = run.flow.shafts[motor_shaft]
    if duty.torque * duty.speed / KILOWATT <= run.flow.motor_power * (1 + ROUND_OFF):
        return []
    return [
        f"At {duty.speed:g} rpm the motor is limited to {run.flow.motor_power:.4g} kW. The parts are still rated at "
        f"{duty.torque:.4g} N m, which is on the safe side; speeds.torque_factor lowers that."
    ]


def _motor_checks(runs: list[Running]) -> list[Check]:
    checks = []
    for run in runs:
        if run.demand:
            name = f"Motor power in {run.mode.name}" if len(runs) > 1 else "Motor power"
            power = run.flow.motor_power * (1 + ROUND_OFF)
            needed = run.demand / run.flow.efficiency
            inputs = {"P": run.demand, "η": run.flow.efficiency}
            checks.append(
                at_least(
                    name,
                    power,
                    needed,
                    "kW",
                    id="motor_power",
                    part=f"motor/{run.mode.name}" if len(runs) > 1 else "motor",
                    formula="P / η",
                    inputs=inputs,
                    remedy="Use a stronger motor, or run the machine more slowly.",
                )
            )
    return checks


def _pump_gears(layout: Layout) -> GearElement:
    last_stages = {chain[-1] if chain else None for chain in layout.chains.values()}
    gears = last_stages.pop()
    if last_stages or not isinstance(gears, GearElement) or gears.ratio != -1:
        raise InputError("driven.kind: a gear pump needs a last stage of two external gears with equal counts.")
    return gears


def _pump_findings(pump: GearPump, gears: GearElement, speed: float) -> DrivenFindings:
    pair = gears.pair
    tip_diameter = min(tooth.form.tip_diameter for tooth in pair.teeth)
    flow = machines.pump_flow(
        tip_radius=tip_diameter / 2,
        pitch_radius=pair.centre_distance / 2,
        base_pitch=pair.base_pitch,
        width=pair.contact_width,
        speed=speed,
        volumetric_efficiency=pump.volumetric_efficiency,
    )
    least_module = machines.pump_module(
        pump.flow, speed, pair.pinion.form.count, pump.width_ratio, pump.volumetric_efficiency
    )
    port = machines.port_diameter(pump.flow, pump.port_velocity)
    valve = pump.valve_diameter or port
    opening_force = pump.pressure * math.pi * valve**2 / 4
    spring_force = pump.spring_force or FULLY_OPEN * opening_force
    wire = machines.spring_wire(spring_force, pump.spring_diameter or valve, pump.spring_shear)
    side_load = machines.pump_side_load(pump.pressure, tip_diameter, pair.contact_width)
    figures = {
        "least_module": least_module,
        "delivered_flow": flow,
        "port_diameter": port,
        "valve_force": opening_force,
        "spring_wire": wire.plain,
        "spring_wire_with_curvature": wire.with_curvature,
        "side_load": side_load,
    }
    formula = "2 π b (r_a² − r_w² − p_b² / 12) n η_v"
    inputs = {
        "b": pair.contact_width,
        "r_a": tip_diameter / 2,
        "r_w": pair.centre_distance / 2,
        "n": speed,
        "η_v": pump.volumetric_efficiency,
    }
    enough = at_least(
        "Pump flow",
        flow,
        pump.flow,
        "l/min",
        id="pump_flow",
        part="pump",
        formula=formula,
        inputs=inputs,
        remedy="Widen the pump's gears, raise their module, or run them faster.",
    )
    return DrivenFindings(figures, [enough], {gears: side_load})
