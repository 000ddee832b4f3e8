"""The search for the smallest coupling: FE verifies the best estimate, and corrects the estimates for the next."""

import math
from typing import NamedTuple

import numpy as np

from ...cases.coupling import CouplingCase
from ...cases.loading import load_case
from ...geometry.errors import InputError, NoSolutionError
from ...geometry.numerics import Array
from ..progress import Progress, Stopwatch
from ..teeth.workspace import Workspace
from .analysis import CouplingAnalysis
from .figures import CouplingFem
from .result import CouplingResult
from .screening import BORE, EDGE_PRESSURE, FLANK_PRESSURE, OUTSIDE, ROOT_STRESS, Designs, Duty, screen

SPARE_TRIES = 3  # FE runs beyond the number asked for, while none has passed
BY_FORMULA = 3  # candidates, when none is to be verified
BACKLASH_MARGIN = 1.1  # over the least that the rigid teeth need
SPARE_BACKLASH = 0.01  # modules
CAUTION = 1.04  # on a corrected estimate, so that the next candidate is likely to pass
NEAR_MISS = 1.3  # the greatest estimated usage that FE is still asked about
_ROUGH = (ROOT_STRESS, EDGE_PRESSURE)


class Candidate(NamedTuple):
    result: CouplingResult
    outside_diameter: float
    most_used: str  # the limit that it comes nearest to


class Binding(NamedTuple):
    limit: str
    explanation: str


def root_stress_at_overload(fem: CouplingFem) -> float:
    return max(root.greatest_von_mises for root in fem.overload.root.values())


class Search:
    """`base` holds the duty and the material; its teeth are stand-ins."""

    def __init__(self, base: CouplingCase, duty: Duty, verify: int) -> None:
        self._base = base
        self._duty = duty
        self._verify = verify
        self._designs: Designs = screen(duty)
        self._usage = dict(self._designs.usage)
        self._untried = np.ones(len(self._designs.module), dtype=bool)
        self.candidates: list[Candidate] = []
        self.warnings: list[str] = []  # one for each candidate that could not be solved

    def run(self, progress: Progress | None) -> None:
        """Leaves the candidates ranked: those that fail last, then by outside diameter."""
        while self._wants_more() and (index := self._next_design()) is not None:
            self._try(index, progress)
        self.candidates.sort(key=lambda each: (each.result.verdict == "fail", each.outside_diameter))

    @property
    def feasible(self) -> bool:
        return any(each.result.verdict != "fail" for each in self.candidates)

    def _wants_more(self) -> bool:
        if len(self.candidates) + len(self.warnings) >= self._verify + SPARE_TRIES:
            return False
        return len(self.candidates) < (self._verify or BY_FORMULA) or not self.feasible

    def _worst_usage(self, but: tuple[str, ...] = ()) -> Array:
        return np.max([usage for limit, usage in self._usage.items() if limit not in but], axis=0)

    def _next_design(self) -> int | None:
        worst = self._worst_usage()
        allowed = np.flatnonzero(self._untried & (worst <= 1))
        # When the estimates allow nothing, FE still gets to judge the nearest miss, unless that is a matter of space.
        if not len(allowed) and self._verify and not self.candidates and not self.warnings:
            allowed = np.flatnonzero(self._untried & (self._worst_usage(but=_ROUGH) <= 1) & (worst <= NEAR_MISS))
            allowed = allowed[np.argsort(worst[allowed])[:1]]
        if not len(allowed):
            return None
        strength = np.maximum(self._usage[ROOT_STRESS], self._usage[EDGE_PRESSURE])
        last_key_first = (strength, self._designs.face_width, self._designs.outside_diameter)
        return int(allowed[np.lexsort([key[allowed] for key in last_key_first])[0]])

    def _try(self, index: int, progress: Progress | None) -> None:
        self._untried[index] = False
        try:
            case = self._case_of(index)
        except InputError:
            return
        self._untried &= (self._designs.module != case.teeth.module) | (self._designs.count != case.teeth.count)
        if progress:
            progress(f"verifying {case.name}")
        watch = Stopwatch()
        try:
            result = CouplingAnalysis(case).analyse(Workspace(once=True) if self._verify else None, watch)
        except (InputError, NoSolutionError) as error:
            self.warnings.append(f"{case.name} could not be verified. {error}")
            return
        if result.fem:
            used = self._correct(index, result.fem)
        else:
            used = {limit: self._usage[limit][index] for limit in _ROUGH}
        used = {limit: self._usage[limit][index] for limit in (BORE, FLANK_PRESSURE)} | used
        outside_diameter = float(self._designs.outside_diameter[index])
        most_used = max(used, key=lambda limit: used[limit])
        self.candidates.append(Candidate(result.replaced(timings=watch.timings), outside_diameter, most_used))

    def _case_of(self, index: int) -> CouplingCase:
        designs = self._designs
        module = float(designs.module[index])
        count = int(designs.count[index])
        changes = {
            "name": f"Coupling m {module:g}, z {count}",
            "teeth.module": module,
            "teeth.count": count,
            "hub.face_width": designs.face_width[index],
            "hub.sweep_radius": designs.sweep_radius[index],
            "sleeve.outside_diameter": designs.outside_diameter[index],
            "load.misalignment_steps": 0,
        }
        case = load_case(self._base, changes)
        backlash = BACKLASH_MARGIN * case.geometry().least_backlash(self._duty.misalignment) + SPARE_BACKLASH * module
        case = load_case(case, {"teeth.backlash": math.ceil(100 * backlash) / 100})
        # This also refuses teeth that the backlash has made pointed.
        overlap = -case.geometry().tip_clearance(self._duty.misalignment) / module
        if overlap > 0:
            case = load_case(case, {"sleeve.dedendum": math.ceil(100 * (case.sleeve.dedendum + overlap)) / 100})
            case.geometry()
        return case

    def _correct(self, index: int, fem: CouplingFem) -> dict[str, float]:
        """Scale the rough estimates of all designs to meet FE on this one. Returns its usage by FE."""
        by_fe = {
            ROOT_STRESS: root_stress_at_overload(fem) / self._duty.yield_strength,
            EDGE_PRESSURE: (fem.overload.contact.rated_pressure or 0.0) / self._duty.allowable_pressure,
        }
        estimated = {limit: usage for limit, usage in by_fe.items() if self._usage[limit][index]}
        for limit, usage in estimated.items():
            self._usage[limit] = self._usage[limit] * CAUTION * usage / self._usage[limit][index]
        return estimated

    def binding(self) -> Binding:
        """What keeps the best design from being smaller, or any from being feasible."""
        if self.feasible:
            note = "" if self._verify else "No candidate was verified by FE, so root stress is only estimated."
            return Binding(self.candidates[0].most_used, note)
        if self.candidates and np.any(self._untried & (self._worst_usage() <= 1)):
            failed = min(self.candidates[-1].result.checks, key=lambda check: check.margin)
            return Binding(failed.name, "Every candidate tried failed in FE; a larger --verify tries more.")
        return self._first_limit_to_leave_no_design()

    def _first_limit_to_leave_no_design(self) -> Binding:
        left = np.ones(len(self._untried), dtype=bool)
        for limit in self._usage:
            within = left & (self._usage[limit] <= 1)
            if not within.any():
                break
            left = within
        explanation = f"The nearest design exceeds it by {100 * (self._usage[limit][left].min() - 1):.0f} %."
        fits = self._worst_usage(but=(OUTSIDE,)) <= 1
        if fits.any():
            explanation += f" An outside diameter of about {self._designs.outside_diameter[fits].min():g} mm would do."
        return Binding(limit, explanation)
