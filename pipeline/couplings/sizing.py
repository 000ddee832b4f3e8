"""Size a coupling from its duty: screen by formula, then verify the smallest on the whole misaligned ring."""

import os
from dataclasses import dataclass, field
from pathlib import Path

import tomli_w

from ...cases.coupling import CouplingCase
from ...cases.loading import load_case
from ...geometry.errors import InputError
from ...solvers.analytic.hertz import contact_modulus
from ..folders import publishing_if_asked
from ..progress import Progress
from ..report.pages import Page, fragment
from ..report.tables import Cell, Table
from ..studies.tidy import significant, write_csv
from .result import CouplingResult
from .screening import Duty
from .search import Search, root_stress_at_overload

MOST_VERIFIED = 20


@dataclass(frozen=True)
class Sizing:
    """`results` are the candidates' results, ranked: those that fail last, then by outside diameter."""

    results: list[CouplingResult] = field(repr=False)
    binding_limit: str  # what keeps the best design from being smaller, or any from being feasible
    explanation: str
    warnings: list[str] = field(default_factory=list)

    @property
    def feasible(self) -> bool:
        """Whether a candidate fails no check. Without FE its verdict is "unchecked"."""
        return any(result.verdict != "fail" for result in self.results)

    @property
    def summary(self) -> str:
        if not self.feasible:
            return f"No design is feasible. The limit that binds is the {self.binding_limit}. {self.explanation}"
        best = (
            f"The smallest tried that fails no check is candidate-1.toml; its size is set by the {self.binding_limit}."
        )
        return f"{best} {self.explanation}".strip()

    @property
    def rows(self) -> list[dict[str, Cell]]:
        return [_row(rank, result) for rank, result in enumerate(self.results, start=1)]

    def tables(self) -> list[Table]:
        """As the terminal and the report show them."""
        rows = self.rows
        if not rows:
            return []
        note = "FE figures are for the worst tooth of the whole ring at the rated misalignment."
        return [Table("Candidates", list(rows[0]), [list(row.values()) for row in rows], note=note, brief=True)]

    def _repr_html_(self) -> str:
        return fragment("Coupling sizes", self.summary, self.tables(), self.warnings)


def _row(rank: int, result: CouplingResult) -> dict[str, Cell]:
    case = result.case
    fem = result.fem
    return {
        "rank": rank,
        "module": case.teeth.module,
        "teeth": case.teeth.count,
        "face [mm]": case.hub.face_width,
        "sweep [mm]": case.hub.sweep_radius,
        "backlash [mm]": case.teeth.backlash,
        "outside [mm]": case.sleeve.outside_diameter,
        "FE pressure [MPa]": significant(fem.contact.pressure) if fem else None,
        "edge at overload [MPa]": significant(fem.overload.contact.edge_strip_pressure) if fem else None,
        "root at overload [MPa]": significant(root_stress_at_overload(fem)) if fem else None,
        "margin [%]": round(100 * min(check.margin for check in result.checks), 1),
        "verdict": result.verdict if fem else f"{result.verdict} by formula",
    }


def size(
    torque: float | str,
    bore: float | str,
    misalignment: float | str = 0.0,
    out: str | os.PathLike[str] | None = None,
    *,
    overload: float | str = 2.0,
    outside_diameter: float | str | None = None,
    treatment: str = "nitrided",
    yield_strength: float | str = 800.0,
    verify: int = 3,
    progress: Progress | None = None,
) -> Sizing:
    """Find the smallest spherical couplings for a duty. Text may carry a unit, as in a case file.

    Args:
        torque: Nominal, in N m.
        bore: Of the hub, in mm.
        misalignment: The rated angle of one mesh, in degrees.
        out: A folder for the report, the table and a case file for each candidate.
        overload: Short-term torque over the nominal one.
        outside_diameter: The largest that the sleeve may have, flange aside, in mm.
        treatment: "through_hardened", "induction_hardened" or "nitrided".
        yield_strength: Of the core, in MPa.
        verify: Candidates for FE to judge. With 0, three go by formula.
        progress: Called as each candidate is tried.

    Returns:
        The candidates, ranked, and the limit that binds. A duty that cannot be met is no error.

    Raises:
        InputError: A value cannot be used, or the folder cannot be written.
        MissingLibraryError: FE needs a system library that is not installed.
    """
    if not 0 <= verify <= MOST_VERIFIED:
        raise InputError(f"--verify: must be from 0 to {MOST_VERIFIED}, not {verify}.")
    # The teeth are stand-ins: the case schema reads the duty, units and errors included.
    tables = {
        "kind": "coupling",
        "teeth": {"module": 1, "count": 40},
        "hub": {"face_width": 10, "bore": bore},
        "sleeve": {"outside_diameter": outside_diameter},
        "material": {"treatment": treatment, "yield_strength": yield_strength},
        "load": {
            "torque": torque,
            "overload": overload,
            "misalignment": misalignment,
            "rated_misalignment": misalignment,
            "engaged_fraction": "computed",
        },
    }
    base = load_case(tables)
    assert isinstance(base, CouplingCase)
    with publishing_if_asked(out, "size") as folder:
        search = Search(base, _duty_of(base), verify)
        search.run(progress)
        results = [candidate.result for candidate in search.candidates]
        warnings = list(search.warnings)
        if search.feasible:
            warnings += [f"Candidate 1: {warning}" for warning in results[0].warnings]
        binding = search.binding()
        sizing = Sizing(results, binding.limit, binding.explanation, warnings)
        if folder:
            _write(sizing, folder)
    return sizing


def _duty_of(base: CouplingCase) -> Duty:
    steel = base.materials["hub"]
    if not (base.hub.bore and steel.allowable_pressure and steel.yield_strength):
        raise InputError("size: give the bore, the treatment and the yield strength.")
    return Duty(
        torque=base.load.nominal_torque,
        overload=base.load.overload,
        misalignment=base.load.misalignment,
        bore=base.hub.bore,
        outside_diameter=base.sleeve.outside_diameter,
        allowable_pressure=steel.allowable_pressure,
        pressure_safety=base.rating.pressure_safety,
        yield_strength=steel.yield_strength,
        modulus=contact_modulus(steel.plane_modulus, steel.plane_modulus),
    )


def _write(sizing: Sizing, folder: Path) -> None:
    for result, row in zip(sizing.results, sizing.rows, strict=True):
        tables = result.case.model_dump(exclude_defaults=True, exclude={"load": {"misalignment_steps"}})
        text = tomli_w.dumps({"format": result.case.format, "kind": "coupling", **tables})
        (folder / f"candidate-{row['rank']}.toml").write_text(f"# Verdict: {row['verdict']}\n{text}", encoding="utf-8")
    write_csv(folder / "sizing.csv", sizing.rows)
    page = Page(
        title="Coupling sizes",
        verdict=sizing.results[0].verdict if sizing.feasible else "fail",
        summary=sizing.summary,
        case=sizing.results[0].case if sizing.results else None,
        tables=sizing.tables(),
        warnings=sizing.warnings,
    )
    page.write(folder / "sizing.html")
