"""A spline's own tables."""

from ..descriptions.tables import Length, Table, Value, values_table
from .figures import SplineAnalytic, SplineGeometry, ToothLoads

COMPARISON_NOTE = (
    "The formulas spread the load evenly along the length. In FE the shaft winds up, and most of the torque passes "
    "near the end where it enters. FE's pressure here is the mean over the flank's depth and its most loaded module "
    "of length. Dudley's root stresses are nominal, with no notch; FE's is the greatest principal stress in the fillet."
)


def formulas_table(geometry: SplineGeometry, analytic: SplineAnalytic, brief: bool) -> Table:
    rows = [
        Value("Bearing depth", Length(geometry.bearing_depth), "mm"),
        Value("Engaged length", Length(geometry.engaged_length), "mm"),
        Value("Backlash", Length(geometry.backlash), "mm"),
        Value("Uniform pressure at overload", analytic.uniform.overload_pressure, "MPa"),
        Value("Dudley's shear in the teeth", analytic.dudley.tooth_shear, "MPa"),
    ]
    return values_table(geometry.designation, rows, brief=brief)


def load_tables(teeth: ToothLoads, uneven: bool) -> list[Table]:
    whole = [
        Value("Greatest line load over the mean", teeth.length_factor, ""),
        Value("Largest tooth force over the mean", teeth.sharing_factor if uneven else None, ""),
        Value("Largest tooth force", max(teeth.forces), "N"),
        Value("Least gap on the back flanks", teeth.back_gap, "mm"),
    ]
    tables = [values_table("Load on the teeth", whole, brief=True)]
    if uneven:
        columns = {
            "Tooth": range(len(teeth.forces)),
            "Pitch error, µm": [round(1e3 * error, 1) for error in teeth.pitch_errors],
            "Force, N": teeth.forces,
            "Pressure, MPa": teeth.pressures,
            **{f"{body.capitalize()} root, MPa": stresses for body, stresses in teeth.root_stresses.items()},
        }
        tables.append(Table("Tooth by tooth", list(columns), list(zip(*columns.values(), strict=True))))
    return tables
