"""What every run returns. `result.json` is the same tree; units are those of the case file."""

from typing import Any, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, computed_field

from ..cases.common import BaseCase
from ..solvers.checks import Check
from .report.tables import Table, checks_table
from .stored import RESULT_FORMAT, library_versions

Verdict = Literal["pass", "fail", "unchecked"]


class Record(BaseModel):
    model_config = ConfigDict(frozen=True, defer_build=True)

    def replaced(self, **changes: object) -> Self:
        """A copy with other values for these fields."""
        return self.model_copy(update=changes)


class Comparison(Record):
    quantity: str
    method: str
    formula: float
    fem: float | None = None

    @computed_field  # type: ignore[prop-decorator]
    @property
    def difference(self) -> float | None:
        """FE over the formula, in per cent."""
        return None if self.fem is None else 100 * (self.fem / self.formula - 1)


class Result(Record):
    """Read values as attributes, or by dotted key: `result["fem.root.hub.principal"]`."""

    format: int = RESULT_FORMAT
    case: BaseCase
    checks: list[Check] = []
    warnings: list[str] = []
    comparison: list[Comparison] = []
    versions: dict[str, str] = Field(default_factory=library_versions)
    timings: dict[str, float] = {}

    @computed_field  # type: ignore[prop-decorator]
    @property
    def verdict(self) -> Verdict:
        """Unchecked when the case gives no limit to check against."""
        if not self.checks:
            return "unchecked"
        return "pass" if all(check.passed for check in self.checks) else "fail"

    @property
    def summary(self) -> str:
        """The verdict's reason, in a sentence or two."""
        if not self.checks:
            return "The case gives no strength limits. Add them under [material]."
        failed = [check for check in self.checks if not check.passed]
        worst = min(self.checks, key=lambda check: check.margin)
        if failed:
            lead = f"{len(failed)} of {len(self.checks)} checks fail. Worst"
        else:
            lead = f"All {len(self.checks)} checks pass. Tightest"
        sentences = [f"{lead}: {worst.name}, safety {worst.safety:.2f} where {worst.required:g} is asked."]
        sentences += self._caveats()
        if self.warnings and not failed:
            sentences.append("Read the warnings too.")
        return " ".join(sentences)

    def _caveats(self) -> list[str]:
        return []

    def tables(self) -> list[Table]:
        """The figures as the terminal, the report and a notebook show them."""
        raise NotImplementedError

    def __getitem__(self, dotted: str) -> Any:
        value: Any = self
        try:
            for part in dotted.split("."):
                if isinstance(value, dict):
                    value = value[part]
                elif isinstance(value, list | tuple):
                    value = value[int(part)]
                else:
                    value = getattr(value, part)
        except (AttributeError, LookupError, ValueError):
            raise KeyError(dotted) from None
        return value

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self.case.name!r}: {self.verdict}, {len(self.warnings)} warnings>"

    __str__ = __repr__

    def _repr_html_(self) -> str:
        from .report.pages import fragment

        tables = [table for table in self.tables() if table.brief]
        tables.append(checks_table(self.checks, detailed=False))
        return fragment(self.case.name, self.summary, tables, self.warnings)
