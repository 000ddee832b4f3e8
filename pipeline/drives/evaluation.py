"""A whole drive: power flow, then shafts, then each mesh with the misalignment that its shafts cause."""

from dataclasses import replace

from ...cases.drive import DriveCase
from ..couplings.result import CouplingResult
from ..gears.result import GearPairResult
from ..progress import Stopwatch
from ..teeth.workspace import Workspace
from .driven import driven_findings
from .layout import lay_out, within
from .power import Running, running
from .result import DriveResult
from .shaft_checks import shaft_findings
from .shafts import ShaftModel, State
from .stages.element import Element, Findings


def evaluate(case: DriveCase, fem: bool, watch: Stopwatch) -> DriveResult:
    shafts = {}
    warnings = []
    with watch.stage("power flow and shafts"):
        layout = lay_out(case)
        models = {keys.name: ShaftModel(case, layout, keys) for keys in case.shafts}
        inertias = {name: model.inertia for name, model in models.items()}
        runs = [running(case, layout, mode, inertias) for mode in case.modes]
        driven = driven_findings(case, layout, runs)
        checks = list(driven.checks)
        for index, (name, model) in enumerate(models.items()):
            for run in runs:
                for direction in case.motor.directions:
                    model.solve(run, direction, driven.side_loads)
            with within(f"shafts.{index}"):
                shaft = shaft_findings(model, runs, case.rating)
            if shaft.result:
                shafts[name] = shaft.result
            checks += [check.named(f"Shaft {name}") for check in shaft.checks]
            warnings += shaft.warnings

    stages = {}
    meshes: dict[str, GearPairResult | CouplingResult] = {}
    for index, element in enumerate(layout.elements):
        with within(f"stages.{index}"):
            findings = _stage_findings(element, runs, models)
            for name, analysis in findings.meshes.items():
                with watch.stage(f"mesh {name}"):
                    own_watch = Stopwatch()
                    mesh = analysis.analyse(Workspace() if fem else None, own_watch)
                    meshes[name] = mesh.replaced(timings=own_watch.timings)
        stages[element.stage.name] = findings.figures
        checks += [check.named(element.stage.name) for check in findings.checks]
        warnings += [f"{element.stage.name}: {warning}" for warning in findings.warnings]
    for name, mesh in meshes.items():
        checks += [check.named(name) for check in mesh.checks]
        warnings += [f"{name}: {warning}" for warning in mesh.warnings]
        if not mesh.checks:
            warnings.append(f"{name}: the teeth are not checked, since their material gives no limits.")

    first = runs[0].flow
    output = first.shafts[layout.last_shaft]
    return DriveResult(
        case=case,
        ratio=first.ratio,
        efficiency=first.efficiency,
        output_speed=abs(output.speed),
        output_torque=output.torque,
        speeds={run.mode.name: run.flow for run in runs},
        stages=stages,
        driven=driven.figures,
        shafts=shafts,
        meshes=meshes,
        checks=checks,
        warnings=warnings,
    )


def _stage_findings(element: Element, runs: list[Running], models: dict[str, ShaftModel]) -> Findings:
    """In the speed with the greatest torque, and the direction with the greater misalignment."""
    stage = element.stage
    engaged = [run for run in runs if element in run.duties]
    run = max(engaged, key=lambda run: (round(run.duties[element].torque, 9), run.duties[element].speed))
    duty = run.duties[element]

    def misalignment(direction: str) -> float:
        state = State(run.mode.name, direction)
        input_slope = models[stage.input].slope(stage.input_at, element.width, state)
        output_slope = models[stage.output].slope(stage.output_at, element.width, state)
        return element.misalignment(run.sense_of(element, direction), output_slope - input_slope)

    findings = element.findings(duty, max(map(misalignment, element.drive.motor.directions), key=abs))
    shared = {
        "ratio": abs(element.ratio),
        "efficiency": element.efficiency(duty.speed),
        "input_torque": duty.torque,
        "input_speed": duty.speed,
    }
    return replace(findings, figures=shared | findings.figures)
