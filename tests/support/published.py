"""Gear pairs whose figures are published, and those that are known to break gear tools."""

import math

from pytest import approx

from toothpair.pipeline import load_case, run


def formulas(case, **changes):
    return run(load_case(case, {name.replace("__", "."): value for name, value in changes.items()}), fem=False)


def printed(result, figures):
    """Each figure is met to the digits that it is written with."""
    for key, text in figures.items():
        keys = [key.replace("*", body) for body in ("pinion", "wheel")] if "*" in key else [key]
        for name, value in zip(keys, text.split(" / "), strict=True):
            assert result[name] == approx(float(value), abs=0.6 * 10 ** -len(value.partition(".")[2])), name


def gears(teeth, pinion, wheel, torque=10, **sections):
    return load_case(
        {"kind": "gear_pair", "teeth": teeth, "pinion": pinion, "wheel": wheel, "load": {"torque": torque}, **sections}
    )


def iso_example(edition):
    """ISO/TR 6336-30, example 1. Its generating shifts are 0.11779 and -0.02748."""
    per_shift, tool = 16 * math.tan(math.radians(20)), {"dedendum": 1.4, "root_radius": 0.39, "face_width": 100}
    return gears(
        {"module": 8, "helix_angle": 15.8, "centre_distance": 500},
        {
            "count": 17,
            "profile_shift": 0.14522,
            "thickness_allowance": (0.11779 - 0.14522) * per_shift,
            "tip_diameter": 159.66,
            **tool,
        },
        {"count": 103, "profile_shift": 0, "thickness_allowance": -0.02748 * per_shift, "tip_diameter": 872.35, **tool},
        9000,
        rating={"iso6336_edition": edition},
    )


def wind_turbine():
    """Planet and ring of the NREL 5 MW gearbox's first stage, as in a KISSsoft 2017 report."""
    return gears(
        {"module": 45, "centre_distance": 863},
        {"count": 17, "profile_shift": 0.8021, "tip_diameter": 905.47, "face_width": 491},
        {"count": 56, "internal": True, "tip_diameter": 2475.118, "root_radius": 0.3, "cutter_count": 36},
        779_455 * 0.3825,
        rating={"iso6336_edition": 2006},
    )


PLAY = {"thickness_allowance": -0.25}
AWKWARD = {
    "helical with shift": (
        {"module": 3, "helix_angle": 30},
        {"count": 12, "profile_shift": 0.09809, "face_width": 30},
        {"count": 60, **PLAY},
    ),
    "base circle below and near the root": ({"module": 2}, {"count": 40, "face_width": 10}, {"count": 150, **PLAY}),
    "undercut": ({"module": 2}, {"count": 8, "face_width": 10}, {"count": 15, **PLAY}),
    "arc roots below the base circle": (
        {"module": 2},
        {"count": 18, "face_width": 10, "root_form": "arc"},
        {"count": 40, "root_form": "arc", **PLAY},
    ),
    "internal, all but straight": (
        {"module": 2, "helix_angle": 0.001},
        {"count": 24, "face_width": 10, "profile_shift": 0.3},
        {"count": 60, "internal": True, "profile_shift": -0.3, **PLAY},
    ),
    "double helical": (
        {"module": 1, "helix_angle": 25, "double_helical": True},
        {"count": 15, "face_width": 5, "bore": 6, "connection": "plain"},
        {"count": 22, "thickness_allowance": -0.12},
    ),
}
