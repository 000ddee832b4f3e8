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


def random_bodies(seed):
    """A random gear pair whose pinion has a bore or a shaft, and whose wheel a web, a bore or a flange."""
    case, draw = random_gear_pair(seed), np.random.default_rng([seed, 1])
    module, pinion, wheel = case["teeth"]["module"], case["pinion"], case["wheel"]
    face, small, large = pinion["face_width"], module * pinion["count"], module * wheel["count"]
    if draw.random() < 0.5:
        pinion |= {
            "bore": small * draw.uniform(0.1, 0.5),
            "connection": "plain",
            "length": face * draw.choice([1, 1.6]),
        }
    else:
        lengths = [face * draw.uniform(0.1, 3), face * draw.uniform(0.1, 3) * (draw.random() < 0.6)]
        pinion |= {"connection": "integral", "shaft_lengths": lengths, "shaft_diameter": small * draw.uniform(0.4, 0.7)}
    if wheel["internal"]:
        wheel["outside_diameter"] = 1.25 * large + module * draw.uniform(6, 12)
        if draw.random() < 0.6:
            wheel |= {"flange_diameter": 1.3 * wheel["outside_diameter"], "torque_side": str(draw.choice(["-z", "+z"]))}
    else:
        wheel["bore"] = large * draw.uniform(0.1, 0.3)
        if wheel["count"] > 35:
            wheel |= {"rim_thickness": module * draw.uniform(0.9, 4), "web_thickness": face * draw.uniform(0.1, 0.6)}
            wheel["web_offset"] = face * draw.uniform(-0.8, 0.8) * (draw.random() < 0.7)
    return case


def random_spline(seed):
    """Of either standard, solid or hollow, from a fifth of a diameter to two long."""
    draw = np.random.default_rng(seed)
    module, count = float(draw.choice([0.5, 1, 1.25, 2, 3, 5, 10])), int(draw.integers(8, 70))
    diameter = module * count
    teeth = [
        {"reference_diameter": diameter + module * round(draw.uniform(1, 2), 1)},
        {"root": "flat"},
        {"root": "fillet"},
        {"pressure_angle": 37.5},
        {"pressure_angle": 45},
    ][seed % 5]
    return {
        "kind": "spline",
        "teeth": {"module": module, "count": count, **teeth},
        "shaft": {
            "bore": diameter * draw.uniform(0.1, 0.5) if draw.random() < 0.4 else None,
            "crowning": module * draw.uniform(0.001, 0.01) * (draw.random() < 0.3),
        },
        "hub": {"face_width": diameter * draw.uniform(0.2, 2), "torque_side": str(draw.choice(["-z", "+z"]))},
        "load": {"torque": draw.uniform(10, 150) * np.pi * diameter**3 / 16e3},
    }
