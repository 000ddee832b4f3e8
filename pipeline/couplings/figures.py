"""The records in a coupling's result."""

from pydantic import Field

from ...solvers.analytic.handbook import CouplingHertz, Crowning
from ...solvers.analytic.lewis import Lewis
from ..results import Record
from ..teeth.figures import Fem, LoadResult, ToothGeometry


class CouplingGeometry(Record):
    hub: ToothGeometry
    sleeve: ToothGeometry
    backlash: float
    least_backlash: float  # that the rated misalignment needs, from the exact flanks
    jamming_angle: float  # for the backlash given; 10 stands for 10 or more
    tip_clearance: float  # at the greater of the actual and the rated misalignment; negative is overlap


class CouplingAnalytic(Record):
    hertz: CouplingHertz
    overload_hertz: CouplingHertz
    crowning: Crowning | None
    lewis: dict[str, Lewis]


class CouplingFem(Fem):
    overload: LoadResult


class AtAngle(Record):
    misalignment: float
    pressure: float  # on the pitch circle
    root: dict[str, float]
    largest_force: float
    engaged_fraction: float
    peak_pressure: float | None = None
    rated_pressure: float | None = None
    edge_line_load: float | None = None


class PressureMap(Record):
    z: list[list[float]]
    radius: list[list[float]]
    pressure: list[list[float]]


class Ring(Record):
    """Lists hold one value for each tooth."""

    positions: list[float]  # degrees from the tilt axis
    pitch_errors: list[float]
    tooth_forces: list[float]
    patch_positions: list[float | None]  # z of the force's centre; None on an unloaded tooth
    pressures: list[float]  # on the pitch circle
    rated_pressures: list[float] = Field(default_factory=list)
    root_stresses: dict[str, list[float]]
    engaged_fraction: float  # of the teeth that carry any load
    equivalent_fraction: float  # mean force over the largest: the share that the handbook method should be given
    max_pressure: float
    worst_tooth: int  # by the rated pressure
    stress_range: dict[str, float]  # of the bending stress at one point of the fillet, over a turn
    bending_moment: float  # on each shaft, from the normal forces
    friction_moment: float  # at right angles to it, estimated for teeth that slide along the axis
    torsional_stiffness: float
    back_gap: float  # the least on the back flanks under load; negative is overlap
    worst_map: PressureMap
    against_misalignment: list[AtAngle]
