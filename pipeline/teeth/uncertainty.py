"""Error bands of the FE figures, from the same solve on a second mesh."""

from collections.abc import Mapping

from ...solvers.checks import Check
from .figures import LoadResult

COARSENING = 1.5  # of the second mesh
COARSEST = 2.0  # times the default size. Fillets grow no coarser beyond it, so two such meshes would agree by design

# The change between two meshes can be small by chance, so each band has a floor. benchmarks/bands.py tries both.
CHANGE_FACTOR = 1.25
LEAST_BAND = {"pressure": 0.015, "edge": 0.04, "root": 0.01, "either fillet": 0.03, "rotation": 0.015}


def second_size(size: float, usual: float) -> float:
    if size * COARSENING <= COARSEST * usual:
        return size * COARSENING
    return min(size, COARSEST * usual) / COARSENING


def banded_figures(load: LoadResult) -> dict[str, tuple[str, float | None]]:
    """By key under `fem`: the entry of LEAST_BAND, and the value."""
    contact = load.contact
    figures = {
        "contact.peak_pressure": ("pressure", contact.peak_pressure),
        "contact.rated_pressure": ("pressure", contact.rated_pressure),
        "contact.pressure": ("pressure", contact.pressure),
        "contact.edge_line_load": ("edge", contact.edge_line_load),
        "rotation": ("rotation", load.rotation),
    }
    for body, root in load.root.items():
        figures[f"root.{body}.principal"] = ("root", root.principal)
        figures[f"root.{body}.von_mises"] = ("root", root.von_mises)
        # The unloaded fillet has fewer cells.
        figures[f"root.{body}.greatest_von_mises"] = ("either fillet", root.greatest_von_mises)
    return figures


def error_bands(
    load: LoadResult, second: LoadResult, second_is_finer: bool, rougher: Mapping[str, float] | None = None
) -> dict[str, float]:
    """Relative, for the figures that have a value. `rougher` raises entries of LEAST_BAND."""
    floors = {kind: max(floor, (rougher or {}).get(kind, 0.0)) for kind, floor in LEAST_BAND.items()}
    others = {key: value for key, (_, value) in banded_figures(second).items()}
    if others["contact.peak_pressure"] is None:  # an edge that only just bears on that mesh
        others["contact.peak_pressure"] = second.contact.rated_pressure
    factor = CHANGE_FACTOR * (COARSENING**2 if second_is_finer else 1)
    return {
        key: round(floors[kind] + factor * abs((others[key] or 0.0) / value - 1), 4)
        for key, (kind, value) in banded_figures(load).items()
        if value
    }


def band_warnings(load: LoadResult, second: LoadResult | None) -> list[str]:
    if second is None or bool(load.contact.edges) == bool(second.contact.edges):
        return []
    return ["The patch ends close to an edge, and two meshes differ on whether that bears. Use a smaller mesh.size."]


def undecided_warnings(checks: list[Check]) -> list[str]:
    return [
        f"{check.name}: its margin of {check.margin:+.1%} lies within FE's error band of ±{check.band:.1%}. "
        "A smaller mesh.size or toothpair converge decides it."
        for check in checks
        if check.undecided
    ]
