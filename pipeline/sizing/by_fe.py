"""What both sizings do alike as FE verifies their candidates."""

from typing import Generic, Protocol, TypeVar

from ...cases.common import BaseCase
from ..verifying import Verified, VerifiedSearch

SPARE_TRIES = 3  # FE runs beyond the number asked for, while none has passed


class HasCase(Protocol):
    @property
    def case(self) -> BaseCase: ...


Design = TypeVar("Design", bound=HasCase)


class SizingSearch(VerifiedSearch[Design, Verified], Generic[Design, Verified]):
    def __init__(self, verify: int) -> None:
        super().__init__(most_tries=verify + SPARE_TRIES)
        self.warnings: list[str] = []  # one for each candidate that could not be solved

    def _could_not_verify(self, design: Design, error: Exception) -> None:
        self.warnings.append(f"{design.case.name} could not be verified. {error}")
