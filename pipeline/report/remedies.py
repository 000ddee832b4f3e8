"""What a case must change, or add, to pass."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from ...geometry.numerics import safe_bound
from ...solvers.checks import Check


class Remedy(NamedTuple):
    advice: str
    shortfalls: list[str]  # of the checks that it serves


def remedies(checks: Sequence[Check]) -> list[Remedy]:
    """The worst first. Results of older versions have none."""
    found: dict[str, Remedy] = {}
    for check in sorted(checks, key=lambda check: check.margin):
        if check.remedy:
            found.setdefault(check.remedy, Remedy(check.remedy, [])).shortfalls.append(_shortfall(check))
    return list(found.values())


def _shortfall(check: Check) -> str:
    if check.limit <= 0 or check.value <= 0:
        return check.name
    more_is_better = math.isclose(check.safety, check.value / check.limit) and check.value != check.limit
    needed = check.limit * check.required if more_is_better else check.limit / check.required
    needed = safe_bound(needed, lower=more_is_better)
    bound = "at least" if more_is_better else "at most"
    return f"{check.name} is {_size(check.value)}, and must be {bound} {_size(needed)} {check.unit}".strip()


def _size(value: float) -> str:
    return f"{value:.0f}" if value >= 100 else f"{value:.3g}"


def other_warnings(warnings: Sequence[str], checks: Sequence[Check]) -> list[str]:
    """Those that are not said again as a remedy."""
    said = tuple(check.remedy for check in checks if check.remedy)
    return [warning for warning in warnings if not warning.endswith(said)]
