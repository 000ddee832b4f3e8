"""Time and memory of the coupling against its unknowns: python benchmarks/scaling.py [BACKEND] [SIZE ...]"""

import resource
import sys
from concurrent.futures import ProcessPoolExecutor

from toothpair.pipeline import load_case, run

SIZES = (1.7, 1.2, 0.85, 0.6, 0.42)
STAGES = ("mesh", "factorisation", "contact", "stress")


def measure(backend: str, size: float) -> str:
    changes = {"mesh.size": size, "solver.backend": backend, "load.friction": 0, "load.overload": 1}
    changes["mesh.uncertainty"] = False
    result = run(load_case("coupling-480", changes))
    fem, peak = result.fem, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6
    cells = [size, f"{fem.dofs:,}", *(f"{result.timings[stage]:.1f}" for stage in STAGES), f"{peak:.1f}"]
    cells += [f"{value:.1f}" for value in (fem.contact.pressure, *(root.principal for root in fem.root.values()))]
    return "| " + " | ".join(map(str, cells)) + " |"


def main(backend: str = "auto", *sizes: str) -> None:
    headers = ["size, mm", "unknowns", *(f"{stage}, s" for stage in STAGES), "GB", "pressure", "hub σ1", "sleeve σ1"]
    print("| " + " | ".join(headers) + " |\n" + "|---" * len(headers) + "|")
    for size in map(float, sizes or SIZES):
        with ProcessPoolExecutor(1) as fresh:  # so that each has its own peak memory
            print(fresh.submit(measure, backend, size).result(), flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
