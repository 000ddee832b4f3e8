"""Seeded random cases, for the property tests and for benchmarks/random_runs.py."""

import math

import numpy as np


def random_coupling(seed):
    """Module 1 to 20, 20 to 120 teeth, every form, and a mean flank pressure from 3 to 100 MPa."""
    draw = np.random.default_rng(seed)
    module, count = round(math.exp(draw.uniform(0, math.log(20))), 2), int(draw.integers(20, 121))
    width = round(module * draw.uniform(5, 14), 1)
    mean_pressure = math.exp(draw.uniform(math.log(3), math.log(100)))
    return {
        "kind": "coupling",
        "teeth": {
            "module": module,
            "count": count,
            "pressure_angle": int(draw.choice([20, 20, 25])),
            "profile_shift": round(draw.uniform(0, 0.5), 2) if count < 36 else round(draw.uniform(-0.2, 0.3), 2),
            "backlash": round(module * draw.uniform(0, 0.1), 3),
        },
        "hub": {
            "form": ["straight", "crowned", "spherical", "hobbed"][seed % 4],
            "face_width": width,
            "sweep_radius": round(module * count * draw.uniform(0.35, 1.5), 1),
            "crowning": round(module * draw.uniform(0.005, 0.1), 3),
            "root_form": str(draw.choice(["arc", "generated"])),
            "root_radius": round(draw.uniform(0.15, 0.33), 2),
            "tip_chamfer": round(draw.uniform(0.12, 0.2), 2),
        },
        "sleeve": {
            "face_width": round(width * draw.choice([1, 1, 1.3]), 1),
            "addendum": round(draw.uniform(0.6, 0.9), 2),
            "dedendum": round(draw.uniform(1.03, 1.2), 2),
            "root_radius": round(draw.uniform(0.1, 0.22), 2),
            "root_form": str(draw.choice(["arc", "generated"])),
        },
        "load": {
            "torque": float(f"{mean_pressure * 1.6 * module * width * 0.7 * count * module * count / 2e3:.3g}"),
            "friction": float(draw.choice([0, 0.1, 0.3])),
        },
    }


def random_gear_pair(seed):
    """Spur, helical and double-helical, external and internal, with and without modifications."""
    draw = np.random.default_rng(seed)
    module, count = round(math.exp(draw.uniform(math.log(0.5), math.log(20))), 2), int(draw.integers(10, 45))
    internal, helix = seed % 3 == 2, [0, 0, round(draw.uniform(-35, 35), 1), round(draw.uniform(10, 30), 1)][seed % 4]
    width = round(module * draw.uniform(4, 14), 1)
    modified = draw.random() < 0.4

    def gear(count, shift):
        return {
            "count": count,
            "face_width": round(width * draw.choice([1, 1.1]), 1),
            "profile_shift": round(shift, 3),
            "thickness_allowance": -round(module * draw.uniform(0, 0.04), 3),
            "root_radius": round(draw.uniform(0.1, 0.25), 2),
            "tip_relief": round(module * draw.uniform(0.002, 0.008), 4) * modified,
            "crowning": round(module * draw.uniform(0, 0.003), 4) * modified,
            "tip_chamfer": float(draw.choice([0, 0, 0.05])),
        }

    wheel = gear(
        count + int(draw.integers(22 if internal else 0, 110)),
        draw.uniform(-0.5, -0.1) if internal else draw.uniform(-0.2, 0.4),
    )
    return {
        "kind": "gear_pair",
        "teeth": {
            "module": module,
            "helix_angle": helix,
            "double_helical": seed % 8 == 3,
            "pressure_angle": float(draw.choice([20, 20, 17.5, 24])),
        },
        "pinion": gear(count, draw.uniform(0, 0.5)),
        "wheel": wheel | {"internal": internal},
        "load": {
            "torque": float(f"{draw.uniform(10, 90) * module * width * module * count / 2e3:.3g}"),
            "position": str(draw.choice(["pitch", "hpstc", "lpstc"])),
            "lead_misalignment": round(module * draw.uniform(-0.003, 0.003), 4) * (draw.random() < 0.25),
        },
    }
