"""What export says of each part."""

from dataclasses import dataclass


@dataclass(frozen=True)
class PartFacts:
    volume: float  # mm³
    mass: float  # kg
    inertia: float  # kg m², about the part's own axis
    quantity: int
