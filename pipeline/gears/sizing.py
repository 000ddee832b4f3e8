"""Size a gear pair from its duty: rate many by ISO 6336, and verify the smallest over an FE cycle."""

import math
import os
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ...cases import units
from ...cases.gear_pair import GearPairCase
from ...cases.loading import load_case
from ...geometry.errors import InputError, NoSolutionError
from ...geometry.gear_pair import shift_sum_for
from ...geometry.numerics import to_digits
from ...solvers.checks import Check
from ...solvers.machine.first_sizing import MODULES
from ...solvers.progress import counted, listening
from ..folders import publishing_if_asked
from ..progress import Progress, Stopwatch
from ..report.pages import fragment
from ..report.tables import Cell, Table
from ..teeth.candidates import write_candidates
from ..teeth.workspace import Workspace
from .analysis import GearPairAnalysis
from .result import GearPairResult

COUNTS = range(14, 42)  # of the pinion
GREATEST_RATIO = 10.0
SHIFT_SUMS = -0.3, 1.2  # that a centre distance may ask for
USUAL_SHIFT_SUM = 0.4
WIDEST = 1.2  # pinion diameters, for a pinion between its bearings
WIDTHS = 6, 30  # modules
USUAL_LOAD_FACTORS = 1.3  # K_v K_Hβ K_Hα, for the first estimate alone
MOST_RATED = 90
SHOWN = 10
MOST_VERIFIED = 10
SPARE_TRIES = 3  # FE runs beyond the number asked for, while none has passed
WIDTH_STEPS = 8
SPARE_WIDTH = 1.02
ROUGHNESS = {"flank_roughness": 0.004, "root_roughness": 0.016}  # Rz of ground flanks and hobbed roots
TRUE_LIMITS = ("ISO 6336", "Root stress", "Hertz", "FE")  # the checks that a wider face meets better


class _Teeth(NamedTuple):
    volume: float  # as first estimated
    module: float
    pinion: int
    wheel: int
    shift_sum: float
    width: float


def _volume(result: GearPairResult) -> float:
    """Of both pitch cylinders, dm³."""
    gears = result.geometry.pinion, result.geometry.wheel
    return sum(math.pi / 4e6 * gear.reference_diameter**2 * gear.face_width for gear in gears)


def _widest(module: float, diameter: float) -> float:
    return min(WIDEST * diameter, WIDTHS[1] * module)


def _too_wide(width: float, module: float, diameter: float) -> float:
    """A factor on the volume, so that a face past the widest comes last but is still tried."""
    return max(width / _widest(module, diameter), 1) ** 4


def _diameter(module: float, count: int, helix_angle: float) -> float:
    return module * count / math.cos(math.radians(helix_angle))


def _tightest(result: GearPairResult) -> Check:
    return min(result.checks, key=lambda check: check.margin)


@dataclass(frozen=True)
class GearSizing:
    """`results` are ranked: passed by FE, rated by formula alone, failed by FE; and then by size."""

    results: list[GearPairResult] = field(repr=False)
    binding_limit: str  # what keeps the best design from being smaller, or any from being feasible
    warnings: list[str] = field(default_factory=list)

    @property
    def feasible(self) -> bool:
        return bool(self.results) and self.results[0].verdict != "fail"

    @property
    def summary(self) -> str:
        if not self.feasible:
            return f"No design is feasible. The limit that binds is {self.binding_limit}."
        how = "is verified by FE" if self.results[0].fem else "is rated by formula alone"
        return f"The best is candidate-1.toml, which {how}. Its tightest check is {self.binding_limit}."

    @property
    def rows(self) -> list[dict[str, Cell]]:
        return [_row(rank, result) for rank, result in enumerate(self.results, start=1)]

    def tables(self) -> list[Table]:
        """As the terminal and the report show them."""
        rows = [list(row.values()) for row in self.rows]
        note = "S_H and S_F are the least by ISO 6336. The volume is that of both pitch cylinders."
        return [Table("Candidates", list(self.rows[0]), rows, note=note, brief=True)] if rows else []

    def _repr_html_(self) -> str:
        return fragment("Gear sizes", self.summary, self.tables(), self.warnings)


def _row(rank: int, result: GearPairResult) -> dict[str, Cell]:
    pinion, wheel = result.geometry.pinion, result.geometry.wheel

    def least(name: str) -> float:
        return round(min(check.safety for check in result.checks if check.name.startswith(name)), 2)

    return {
        "rank": rank,
        "module": pinion.module,
        "z1": pinion.count,
        "z2": wheel.count,
        "ratio": round(wheel.count / pinion.count, 3),
        "x1": round(pinion.profile_shift, 3),
        "x2": round(wheel.profile_shift, 3),
        "face [mm]": wheel.face_width,
        "centres [mm]": round(result.geometry.centre_distance, 3),
        "volume [dm³]": to_digits(_volume(result), 3),
        "S_H": least("ISO 6336 pitting"),
        "S_F": least("ISO 6336 root"),
        "verdict": f"{result.verdict} by {'FE' if result.fem else 'formula'}",
    }


class _Search:
    """`base` holds the duty, the material and the quality; its teeth are stand-ins."""

    def __init__(self, base: GearPairCase, ratio: float, tolerance: float, centre_distance: float | None) -> None:
        self._base, self._ratio, self._tolerance, self._distance = base, ratio, tolerance, centre_distance
        self._helix = math.radians(base.teeth.helix_angle)
        self.nearest: Check | None = None  # the failing check that came nearest

    def _first_width(self, module: float, diameter: float) -> float:
        """By the nominal stresses with typical factors, which only orders the candidates."""
        base, steel = self._base, self._base.materials["pinion"]
        assert steel.contact_endurance_limit and steel.root_endurance_limit
        force = 2e3 * base.load.nominal_torque / diameter * (base.rating.application_factor or 1) * USUAL_LOAD_FACTORS
        pitting = force / diameter * (1 + 1 / self._ratio) * (420 / steel.contact_endurance_limit) ** 2
        return max(pitting, 3 * base.rating.root_safety * force / (module * steel.root_endurance_limit))

    def _teeth(self) -> Iterator[_Teeth]:
        alpha = math.radians(self._base.teeth.pressure_angle)
        for module, pinion in ((module, pinion) for module in MODULES for pinion in COUNTS):
            diameter = _diameter(module, pinion, self._base.teeth.helix_angle)
            width = max(self._first_width(module, diameter), WIDTHS[0] * module)
            wheels = range(math.floor(pinion * self._ratio) - 3, math.floor(pinion * self._ratio) + 5)
            wheels_near = [each for each in wheels if abs(each / pinion / self._ratio - 1) <= self._tolerance + 1e-9]
            # Counts without a common factor let every tooth meet every other.
            for wheel in sorted(
                wheels_near, key=lambda each: (math.gcd(each, pinion) > 1, abs(each - pinion * self._ratio))
            ):
                shift_sum = USUAL_SHIFT_SUM
                if self._distance:
                    if abs(diameter * (1 + wheel / pinion) / 2 - self._distance) > 2 * module:
                        continue
                    try:
                        shift_sum = shift_sum_for(module, alpha, self._helix, pinion + wheel, self._distance)
                    except InputError:
                        continue
                if SHIFT_SUMS[0] <= shift_sum <= SHIFT_SUMS[1]:
                    volume = _too_wide(width, module, diameter) * width * diameter**2 * (1 + (wheel / pinion) ** 2)
                    yield _Teeth(volume, module, pinion, wheel, shift_sum, width)
                    break

    def _case(self, teeth: _Teeth, width: float) -> GearPairCase:
        # The shifts are shared as DIN 3992 does for a reducing pair.
        virtual = teeth.pinion * teeth.wheel / math.cos(self._helix) ** 6
        towards_half = math.log(teeth.wheel / teeth.pinion) / math.log(virtual / 100)
        shift = round(teeth.shift_sum / 2 + (1 - teeth.shift_sum) / 2 * towards_half, 3)
        changes = {
            "name": f"Gears m {teeth.module:g}, z {teeth.pinion} / {teeth.wheel}",
            "teeth.module": teeth.module,
            "teeth.centre_distance": self._distance,
            "pinion.count": teeth.pinion,
            "pinion.profile_shift": shift,
            "pinion.face_width": width,
            "wheel.count": teeth.wheel,
            "wheel.profile_shift": None if self._distance else round(teeth.shift_sum - shift, 3),
        }
        return load_case(self._base, changes)

    def narrowest(self, teeth: _Teeth) -> GearPairResult | None:
        """In whole millimetres. The load factors change with the width, so it is sought from both sides."""
        diameter = _diameter(teeth.module, teeth.pinion, self._base.teeth.helix_angle)
        widest = math.floor(_widest(teeth.module, diameter))
        failing, best = math.ceil(WIDTHS[0] * teeth.module) - 1, None
        passing, width = widest + 1, min(math.ceil(teeth.width), widest)
        for _ in range(WIDTH_STEPS):
            result = GearPairAnalysis(self._case(teeth, width)).analyse(None, Stopwatch())
            if result.verdict == "pass":
                passing, best = width, result
            else:
                failing, tightest = width, _tightest(result)
                if not tightest.passed and (self.nearest is None or tightest.margin > self.nearest.margin):
                    self.nearest = tightest
                if tightest.passed or not tightest.name.startswith(TRUE_LIMITS):
                    break
            if passing - failing <= 1:
                break
            width = int(np.clip(math.ceil(width * _widening(result)), failing + 1, passing - 1))
        return best

    def by_formula(self) -> list[GearPairResult]:
        results: list[GearPairResult] = []
        for teeth in counted(sorted(self._teeth())[:MOST_RATED], "candidates"):
            with suppress(InputError):  # teeth that cannot be cut
                results += filter(None, [self.narrowest(teeth)])
        return sorted(results, key=_volume)


def _widening(result: GearPairResult) -> float:
    """Of the face, to meet the checks of strength. Pressure falls with its square root."""
    return max(
        (1 + check.margin) ** (-2 if "pitting" in check.name or "pressure" in check.name else -1)
        for check in result.checks
        if check.name.startswith(TRUE_LIMITS)
    )


def _verified(
    by_formula: list[GearPairResult], wanted: int, progress: Progress
) -> tuple[list[GearPairResult], list[str]]:
    """A design that FE fails is widened, and comes up again in the order of its size."""
    waiting = [(_volume(result), result.case) for result in by_formula]
    results: list[GearPairResult] = []
    warnings = []
    for _ in range(wanted + SPARE_TRIES):
        if not waiting or sum(result.verdict != "fail" for result in results) >= wanted:
            break
        waiting.sort(key=lambda entry: entry[0])
        _, case = waiting.pop(0)
        progress(f"verifying {case.name}, face {case.pinion.face_width:g}")
        try:
            result = GearPairAnalysis(case).analyse(Workspace(once=True), Stopwatch())
        except (InputError, NoSolutionError) as error:
            warnings.append(f"{case.name} could not be verified. {error}")
            continue
        results.append(result)
        if result.verdict == "fail":
            more = SPARE_WIDTH * _widening(result)
            waiting = [_widened(volume, each, more) for volume, each in [(_volume(result), case), *waiting]]
    return results, warnings


def _widened(volume: float, case: GearPairCase, factor: float) -> tuple[float, GearPairCase]:
    width = math.ceil(factor * (case.pinion.face_width or math.nan))
    module = case.teeth.normal_module
    too_wide = _too_wide(width, module, _diameter(module, case.pinion.count, case.teeth.helix_angle))
    return volume * factor * too_wide, load_case(case, {"pinion.face_width": width})


def _number(flag: str, value: float | str, dimension: units.Dimension, least: float, greatest: float) -> float:
    try:
        number = float(units.convert(value, dimension))
    except (ValueError, TypeError) as error:
        raise InputError(f"--{flag}: {error}.") from None
    if not least <= number <= greatest:
        raise InputError(f"--{flag}: must be from {least:g} to {greatest:g} for one pair of gears, not {number:g}.")
    return number


def size_gears(
    ratio: float | str,
    torque: float | str,
    speed: float | str,
    life: float | str = 20_000.0,
    out: str | os.PathLike[str] | None = None,
    *,
    centre_distance: float | str | None = None,
    helix_angle: float | str = 0.0,
    ratio_tolerance: float | str = 0.02,
    iso_type: str = "Eh",
    hardness: float | str | None = None,
    yield_strength: float | str = 800.0,
    accuracy_class: int | str = 6,
    application_factor: float | str = 1.25,
    viscosity: float | str = 220.0,
    verify: int = 1,
    progress: Progress | None = None,
) -> GearSizing:
    """Find the smallest external gear pairs for a duty. Text may carry a unit, as in a case file.

    Args:
        ratio: The wheel's teeth over the pinion's, from 1 to 10.
        torque: On the pinion, in N m.
        speed: Of the pinion, in rpm.
        life: In hours.
        out: A folder for the report, the table and a case file for each candidate.
        centre_distance: In mm. Free when left out.
        helix_angle: In degrees.
        ratio_tolerance: The share by which the ratio may be missed.
        iso_type: The kind of steel in ISO 6336-5, in quality MQ.
        hardness: Of its surface, HV. The least of its type when left out.
        yield_strength: Of the core, in MPa.
        accuracy_class: Of ISO 1328-1.
        application_factor: K_A.
        viscosity: Of the oil at 40 °C, in mm²/s.
        verify: Candidates that FE is to pass.
        progress: Called as candidates are tried.

    Returns:
        The candidates, ranked, and the limit that binds. A duty that cannot be met is no error.

    Raises:
        InputError: A value cannot be used, or the folder cannot be written.
        MissingLibraryError: FE needs a system library that is not installed.
    """
    if not 0 <= verify <= MOST_VERIFIED:
        raise InputError(f"--verify: must be from 0 to {MOST_VERIFIED}, not {verify}.")
    wanted_ratio = _number("ratio", ratio, units.RATIO, 1, GREATEST_RATIO)
    tolerance = _number("ratio-tolerance", ratio_tolerance, units.RATIO, 0, 0.1)
    # The teeth are stand-ins: the case schema reads the duty, units and errors included.
    tables = {
        "kind": "gear_pair",
        "teeth": {"module": 1, "helix_angle": helix_angle, "centre_distance": centre_distance},
        "pinion": {"count": 20, "face_width": 10, "accuracy_class": accuracy_class, **ROUGHNESS},
        "wheel": {"count": 20},
        "material": {"iso_type": iso_type, "hardness": hardness, "yield_strength": yield_strength},
        "lubricant": {"viscosity_40": viscosity},
        "load": {"torque": torque, "speed": speed, "life": life, "position": "cycle"},
        "rating": {"application_factor": application_factor},
    }
    base = load_case(tables)
    assert isinstance(base, GearPairCase)
    if not (base.load.speed and base.load.life and base.material.iso_type and base.material.yield_strength):
        raise InputError("--speed: gears are sized from a speed, a life, an iso_type and a yield strength. Give all.")
    listener = progress or (lambda _: None)
    with publishing_if_asked(out, "size") as folder:
        search = _Search(base, wanted_ratio, tolerance, base.teeth.centre_distance)
        with listening(listener):
            by_formula = search.by_formula()
        sizing = _ranked(by_formula, *_verified(by_formula, verify, listener), search.nearest)
        if folder:
            write_candidates(folder, "Gear sizes", sizing)
    return sizing


def _ranked(
    by_formula: list[GearPairResult], by_fe: list[GearPairResult], warnings: list[str], nearest: Check | None
) -> GearSizing:
    if not by_formula:
        no_teeth = "the ratio's tolerance with this centre distance: no tooth counts fit"
        return GearSizing(
            [], f"{nearest.name}, missed by {-nearest.margin:.0%} at the widest face" if nearest else no_teeth
        )
    passed = sorted((result for result in by_fe if result.verdict != "fail"), key=_volume)
    failed = [result for result in by_fe if result.verdict == "fail"]
    tried = [result.case for result in by_fe]
    others = [result for result in by_formula[:SHOWN] if result.case not in tried]
    if failed and others:
        warnings.append("FE failed a design that ISO 6336 passed, so it may fail the unverified ones too.")
    results = [*passed, *others, *failed] if passed or not failed else [*failed[::-1], *others]
    warnings += [f"Candidate 1: {warning}" for warning in results[0].warnings]
    return GearSizing(results, _tightest(results[0]).name, warnings)
