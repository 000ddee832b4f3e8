"""Every search for a design: screen cheaply, verify the most promising in full, and correct the screening."""

from abc import ABC, abstractmethod
from typing import Generic, TypeVar

from ..geometry.errors import InputError, NoSolutionError

Design = TypeVar("Design")
Verified = TypeVar("Verified")


class VerifiedSearch(ABC, Generic[Design, Verified]):
    def __init__(self, most_tries: int) -> None:
        self._most_tries = most_tries
        self.verified: list[Verified] = []

    @abstractmethod
    def _screen(self) -> Design | None:
        """The most promising design that is left, by the estimates as they stand."""

    @abstractmethod
    def _verify(self, design: Design) -> Verified: ...

    @abstractmethod
    def _correct(self, design: Design, verified: Verified) -> None:
        """Brings the estimates nearer to what the full solve has shown."""

    @abstractmethod
    def _has_enough(self) -> bool: ...

    @abstractmethod
    def _could_not_verify(self, design: Design, error: Exception) -> None:
        """The search goes on, unless this raises."""

    def run(self) -> None:
        for _ in range(self._most_tries):
            if self._has_enough() or (design := self._screen()) is None:
                return
            try:
                verified = self._verify(design)
            except (InputError, NoSolutionError) as error:
                self._could_not_verify(design, error)
                continue
            self.verified.append(verified)
            self._correct(design, verified)
