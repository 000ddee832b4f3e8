"""The base of all the records in a result."""

from typing import Self

from pydantic import BaseModel, ConfigDict


class Record(BaseModel):
    model_config = ConfigDict(frozen=True, defer_build=True)

    def replaced(self, **changes: object) -> Self:
        """A copy with other values for these fields."""
        return self.model_copy(update=changes)
