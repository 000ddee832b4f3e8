"""The checks that couplings and gear pairs share."""

from collections.abc import Mapping

from ...cases.materials import Properties
from ...solvers.checks import Check, at_most
from .figures import LoadResult

# The greatest von Mises stress under a line contact over its pressure, for ν = 0.3 (Johnson, Contact Mechanics).
SUBSURFACE_STRESS = 0.557

Materials = Mapping[str, Properties]


def pressure_checks(name: str, pressure: float, materials: Materials, *, required: float, formula: str) -> list[Check]:
    """Against the weaker flank, if either has a limit."""
    limits = [material.allowable_pressure for material in materials.values() if material.allowable_pressure]
    if not limits:
        return []
    return [at_most(name, pressure, min(limits), "MPa", formula=formula, required=required)]


def fem_checks(
    load: LoadResult, materials: Materials, *, pressure_safety: float, yield_safety: float, when: str = ""
) -> list[Check]:
    """Of one FE load."""
    name = f"FE contact pressure{when}"
    checks = pressure_checks(
        name, load.contact.pressure, materials, required=pressure_safety, formula="FE, away from edges"
    )
    for body, material in materials.items():
        if limit := material.yield_strength:
            name = f"FE root stress, {body}{when}"
            stress = load.root[body].greatest_von_mises
            checks.append(at_most(name, stress, limit, "MPa", formula="FE, von Mises", required=yield_safety))
    return checks


def yield_warnings(load: LoadResult, materials: Materials, when: str = "") -> list[str]:
    warnings = []
    for body, material in materials.items():
        limit = material.yield_strength
        stresses = {
            "root": load.root[body].greatest_von_mises,
            "flank, below the surface,": SUBSURFACE_STRESS * load.contact.pressure,
        }
        warnings += [
            f"The {body}'s {place} passes yield{when}: {stress:.0f} MPa against {limit:g}. The model is "
            "elastic, so stress above yield is not real."
            for place, stress in stresses.items()
            if limit and stress > limit
        ]
    return warnings
