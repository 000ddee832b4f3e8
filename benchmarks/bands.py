"""Do the error bands hold a much finer mesh's values? python benchmarks/bands.py [FIRST LAST]

Each seed gives a random case of one of the KINDS, which is solved as a user would, and again with cells of half the
size (a quarter, in plane strain). A case counts as held if every figure that has a band lies within it.
"""

import statistics
import sys
import time
from pathlib import Path

import numpy as np

from toothpair.pipeline import InputError, load_case, run

sys.path.insert(0, str(Path(__file__).parents[1] / "tests/support"))
from base_cases import drive
from random_cases import random_coupling, random_gear_pair

ONE_LOAD = {"load.overload": 1, "load.misalignment_steps": 0}


def coupling(seed, draw, changes=None):
    case = load_case(random_coupling(seed), ONE_LOAD | (changes or {}))
    if draw.random() < 0.5:
        return case
    strain = case.tooth_forces[0] / (case.teeth.module * case.contact_modulus)  # a length that goes with the approach
    depth = min(round(strain * draw.uniform(0.4, 1.2), 5), 0.02 * case.teeth.module)
    return load_case(case, {"hub.tip_relief": depth, "sleeve.tip_relief": depth})


def tilted(seed, draw, changes=None):
    """On spherical teeth."""
    angle = round(draw.uniform(0.05, 0.3), 2)
    return coupling(4 * seed + 2, draw, {"load.misalignment": angle, "load.friction": 0} | (changes or {}))


def ring(seed, draw):
    return tilted(seed, draw, {"load.engaged_fraction": "computed"})


def spur(seed, draw):
    return load_case(random_gear_pair(4 * seed), {"load.lead_misalignment": 0})


def plane(seed, draw, position=None):
    flat = {"mesh.model": "plane_strain", "pinion.crowning": 0, "wheel.crowning": 0}
    case = load_case(spur(seed, draw), flat)
    pair = case.geometry()
    return load_case(
        case, {"load.position": position or np.degrees(draw.uniform(*pair.path) / pair.pinion.form.base_radius)}
    )


def plane_cycle(seed, draw):
    return plane(seed, draw, "cycle")


def helical(seed, draw):
    case = load_case(random_gear_pair(4 * seed + 2 + seed // 10 % 2))
    width = min(case.pinion.face_width, 7 * case.teeth.module)  # so that the fine mesh fits in memory
    return load_case(case, {"pinion.face_width": width, "wheel.face_width": width * draw.choice([1, 1.1])})


def stage(seed, draw):
    """Of a drive. Most are couplings, since a fine gear stage takes eight minutes."""
    if seed % 40 > 10:
        return drive("coupling", {"motor.torque": round(draw.uniform(300, 3000)), "stages.0.overload": 1})
    keys = {"stages.0.teeth.helix_angle": 0, "stages.0.pinion.crowning": round(draw.uniform(0, 0.006), 4)}
    return drive("gear_pair", keys | {"motor.torque": round(draw.uniform(60, 250))})


KINDS = (coupling, plane, helical, plane_cycle, spur, coupling, plane, plane_cycle, tilted, stage)
RING_EVERY = 20  # seeds; it takes the place of a tilted pair


def solved(case):
    result = run(case)
    return next(iter(result.meshes.values())).fem if case.kind == "drive" else result.fem


def value_of(fem, key):
    for part in key.split("."):
        fem = fem[part] if isinstance(fem, dict) else getattr(fem, part)
    return fem


def compare(seed):
    """The kind, and for each figure its band and its error."""
    make = ring if seed % RING_EVERY == KINDS.index(tilted) else KINDS[seed % len(KINDS)]
    for attempt in range(10):  # random teeth may be impossible
        try:
            case = make(seed + 1000 * attempt, np.random.default_rng([seed, attempt]))
            usual = solved(case)
            break
        except InputError:
            continue
    section = "stages.0.mesh" if case.kind == "drive" else "mesh"
    size = usual.mesh_size / (4 if "plane" in usual.method else 2)
    fine = solved(load_case(case, {f"{section}.size": size, f"{section}.uncertainty": False}))
    errors = {key: (value_of(fine, key) or 0.0) / value_of(usual, key) - 1 for key in usual.uncertainty}
    return make.__name__, {key: (band, errors[key]) for key, band in usual.uncertainty.items()}


def main(first="0", last="39"):
    held, bands = [], {}
    for seed in range(int(first), int(last) + 1):
        start = time.perf_counter()
        kind, figures = compare(seed)
        missed = [key for key, (band, error) in figures.items() if abs(error) > band]
        held.append(not missed)
        cells = [f"{key} ±{100 * band:.2f} {100 * error:+.2f}" for key, (band, error) in figures.items()]
        print(
            f"{seed:3} {kind:11} {time.perf_counter() - start:4.0f} s missed: {missed} | {' | '.join(cells)}",
            flush=True,
        )
        for key, (band, _) in figures.items():
            bands.setdefault(key.split(".")[-1], []).append(band)
    print(f"All bands hold in {sum(held)} of {len(held)} cases. Median bands, %:")
    print({name: round(100 * statistics.median(values), 2) for name, values in bands.items()})


if __name__ == "__main__":
    main(*sys.argv[1:])
