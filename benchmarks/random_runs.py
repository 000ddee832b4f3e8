"""Solve many seeded random cases: python benchmarks/random_runs.py coupling|gear_pair FIRST LAST"""

import sys
import time
from collections import Counter
from pathlib import Path

from toothpair.pipeline import InputError, NoSolutionError, run

sys.path.insert(0, str(Path(__file__).parents[1] / "tests/support"))
import random_cases


def main(kind: str, first: str, last: str) -> None:
    outcomes: Counter[str] = Counter()
    for seed in range(int(first), int(last) + 1):
        start = time.perf_counter()
        try:
            result = run(getattr(random_cases, f"random_{kind}")(seed))
            fem, worst = result.fem, min(quality.least_scaled_jacobian for quality in result.fem.mesh.values())
            differences = " ".join(f"{row.difference:+5.0f}" for row in result.comparison)
            outcome, detail = (
                "solved",
                f"{fem.dofs:7} unknowns, Jacobian {worst:.2f}, FE against formulas, %: {differences}",
            )
        except (InputError, NoSolutionError) as error:
            outcome, detail = "refused" if isinstance(error, InputError) else "UNSOLVED", str(error)
        outcomes[outcome] += 1
        print(f"{seed:4} {outcome:8} {time.perf_counter() - start:5.1f} s {detail}", flush=True)
    print(dict(outcomes))


if __name__ == "__main__":
    main(*sys.argv[1:])
