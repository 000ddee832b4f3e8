"""toothpair and CalculiX on the same cells: python benchmarks/against_calculix.py [coupling] [spur] [torques]"""

import resource
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from calculix import differences, run_calculix

from toothpair.meshing.model import Model
from toothpair.pipeline import build_geometry, build_mesh, build_solids, load_case
from toothpair.pipeline.exchange.decks import Load, write_inp
from toothpair.pipeline.kinds import tooth_analysis_of
from toothpair.pipeline.progress import Stopwatch
from toothpair.pipeline.results import Result
from toothpair.solvers.fem.elastic.material import Elastic

# The case, its changes, and the torques in N m. The coupling's mesh is the default one, which covers its overload.
PROBLEMS = {
    "coupling": ("coupling-480", {"load.friction": 0}, [480e3]),
    "spur": ("fzg-c", {"mesh.model": "plane_strain", "mesh.teeth": 3}, [None]),
    "torques": ("coupling-480", {"load.friction": 0}, np.linspace(480e3, 960e3, 10).tolist()),
}
REPEATS = 5  # of our run, whose median counts; it is too short to time once
AGREEMENT = 0.015  # its cells have 20 nodes, and its stresses are extrapolated to them
COMPARED = ("factorisation", "contact", "stress")


@dataclass
class Ours:
    timings: dict[str, float]
    gigabytes: float
    model: Model
    materials: tuple[Elastic, ...]
    loads: list[Load]
    result: Result  # of the last load

    @property
    def seconds(self) -> float:
        return sum(self.timings[stage] for stage in COMPARED)


def solve(problem: str) -> Ours:
    name, changes, torques = PROBLEMS[problem]
    case, watch = load_case(name, changes), Stopwatch()
    with watch.stage("libraries and solids"):
        fe = tooth_analysis_of(case).fe
        solids = build_solids(build_geometry(case))
    with watch.stage("mesh"):
        model = build_mesh(case, solids)
    with watch.stage("factorisation"):
        solver = fe.make_solver(model)
    loads = []
    for torque in torques:
        point = load_case(case, {"load.torque": torque, "load.overload": 1}) if torque else case
        analysis = tooth_analysis_of(point)
        formulas, fe = analysis.formulas(), analysis.fe
        with watch.stage("contact"):
            solved = fe.solve(model, solver)
        with watch.stage("stress"):
            result = fe.summarise(formulas, solved).result
        loads.append(Load(solved.nominal.rotation, result.fem.reaction_torque))
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6
    return Ours(watch.timings, peak, model, fe.materials, loads, result)


def in_a_new_process(problem: str) -> Ours:
    """So that each is cold and has its own peak memory."""
    with ProcessPoolExecutor(1) as fresh:
        return fresh.submit(solve, problem).result()


def compare(problem: str) -> bool:
    """Whether the answers agree."""
    name = PROBLEMS[problem][0]
    ours = sorted((in_a_new_process(problem) for _ in range(REPEATS)), key=lambda run: run.seconds)[REPEATS // 2]
    with tempfile.TemporaryDirectory() as folder:
        deck, texts = Path(folder) / "model.inp", []
        for load in ours.loads:
            write_inp(deck, name, ours.model, ours.materials, load)
            texts.append(deck.read_text())
        # One job with a step for each torque, so that CalculiX too starts each from the last.
        deck.write_text(texts[0] + "".join(text[text.index("*STEP") :] for text in texts[1:]))
        answer = run_calculix(deck, ours.model)

    print(f"\n{name}, {len(ours.loads)} load(s), {ours.result.fem.dofs:,} unknowns")
    print("  stages:   ", ", ".join(f"{stage} {seconds:.2f} s" for stage, seconds in ours.timings.items()))
    print(f"  toothpair: {ours.seconds:.2f} s from mesh to stresses, {ours.gigabytes:.2f} GB with the CAD libraries")
    print(f"  CalculiX:  {answer.seconds:.1f} s, {answer.peak_gigabytes:.2f} GB, {answer.iterations} iterations")
    print(f"  ratio:     {answer.seconds / ours.seconds:.0f}")
    compared = differences(ours.result, ours.model, answer)
    for quantity, (mine, theirs) in compared.items():
        print(f"  {quantity:26} {mine:9.5g} against {theirs:9.5g}  {100 * (mine / theirs - 1):+.2f} %", flush=True)
    return all(abs(mine / theirs - 1) < AGREEMENT for mine, theirs in compared.values())


if __name__ == "__main__":
    if not all([compare(problem) for problem in sys.argv[1:] or PROBLEMS]):  # noqa: C419  # every one is printed
        sys.exit("The answers differ.")
