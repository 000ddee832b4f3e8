"""A coupling's own tables."""

import math

from ..report.tables import Table, Value, values_table
from .figures import CouplingAnalytic, CouplingGeometry, Ring

COMPARISON_NOTE = (
    "FE's contact pressure here is the greatest on the pitch circle, not the flank's peak. "
    "Hertz spreads the force evenly over the working depth; in FE the two edges of the flank draw load from the "
    "middle. Lewis has no notch effect and spreads the force over the whole face, while a crowned tooth bears on a "
    "short patch. FE root stress is the greatest principal stress in the loaded-side fillet."
)


def handbook_table(geometry: CouplingGeometry, analytic: CouplingAnalytic, brief: bool) -> Table:
    hertz = analytic.hertz
    rows = [
        Value("Tooth force F", hertz.tooth_force, "N"),
        Value("Working depth L", hertz.working_depth, "mm"),
    ]
    if crowning := analytic.crowning:
        rows += [
            Value("Drop at the face ends v", crowning.drop, "mm"),
            Value("Crowning c_b", crowning.crowning, "mm"),
            Value("Flank radius r_b", crowning.flank_radius, "mm"),
            Value("True flank radius", hertz.exact_curvature_radius, "mm"),
            Value("Largest tilt", crowning.largest_tilt, "°"),
            Value("Widest useful face", crowning.widest_face, "mm"),
            Value("Backlash for the rated misalignment, handbook", crowning.backlash, "mm"),
        ]
    rows += [
        Value("Backlash for the rated misalignment, exact", geometry.least_backlash, "mm"),
        Value("Jamming angle", geometry.jamming_angle, "°"),
    ]
    return values_table("Handbook method and clearances", rows, brief=brief)


def ring_tables(ring: Ring) -> list[Table]:
    whole = [
        Value("Teeth engaged", 100 * ring.engaged_fraction, "%"),
        Value("Mean tooth force over the largest", 100 * ring.equivalent_fraction, "%"),
        Value("Largest tooth force", max(ring.tooth_forces), "N"),
        *(Value(f"Root stress range over a turn, {body}", value, "MPa") for body, value in ring.stress_range.items()),
        Value("Bending moment on the shafts", ring.bending_moment, "N m"),
        Value("Friction moment, estimated", ring.friction_moment, "N m"),
        Value("Torsional stiffness", ring.torsional_stiffness / 1e6, "MN m/rad"),
        Value("Least gap on the back flanks", ring.back_gap, "mm"),
    ]
    columns = {
        "Tooth": range(len(ring.positions)),
        "Position, °": ring.positions,
        "Force, N": ring.tooth_forces,
        "Patch at z, mm": ring.patch_positions,
        "On the pitch circle, MPa": ring.pressures,
        "Rated pressure, MPa": ring.rated_pressures or [math.nan] * len(ring.pressures),
        "Hub root, MPa": ring.root_stresses["hub"],
        "Sleeve root, MPa": ring.root_stresses["sleeve"],
    }
    by_tooth = list(zip(*columns.values(), strict=True))
    return [values_table("Whole ring", whole, brief=True), Table("Tooth by tooth", list(columns), by_tooth)]
