"""One value against its limit."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

_LARGEST = 1e9  # stands for an unloaded part's safety, since JSON has no infinity


@dataclass(frozen=True)
class Check:
    name: str
    value: float
    limit: float
    unit: str
    safety: float  # limit over value, or value over limit where more is better
    required: float  # the least safety that passes
    passed: bool
    formula: str = ""
    inputs: dict[str, float] = field(default_factory=dict)

    @property
    def margin(self) -> float:
        """Zero at the required safety."""
        return self.safety / self.required - 1

    def named(self, prefix: str) -> "Check":
        return replace(self, name=f"{prefix}: {self.name}") if prefix else self


def at_most(
    name: str,
    value: float,
    limit: float,
    unit: str,
    *,
    formula: str = "",
    required: float = 1.0,
    inputs: Mapping[str, float] | None = None,
) -> Check:
    safety = float(min(limit / value, _LARGEST)) if value > 0 else _LARGEST
    return Check(
        name=name,
        value=float(value),
        limit=float(limit),
        unit=unit,
        safety=safety,
        required=required,
        passed=safety >= required,
        formula=formula,
        inputs={symbol: float(number) for symbol, number in (inputs or {}).items()},
    )


def at_least(
    name: str,
    value: float,
    limit: float,
    unit: str,
    *,
    formula: str = "",
    required: float = 1.0,
    inputs: Mapping[str, float] | None = None,
) -> Check:
    inverse = at_most(name, limit, value, unit, formula=formula, required=required, inputs=inputs)
    return replace(inverse, value=float(value), limit=float(limit))
