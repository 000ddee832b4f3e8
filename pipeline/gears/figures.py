"""The records in a gear pair's result."""

from ...solvers.analytic.gear_hertz import GearHertz
from ...solvers.analytic.iso6336.figures import Iso6336
from ...solvers.analytic.lewis import Lewis
from ..results import Record
from ..teeth.figures import Fem, ToothGeometry


class GearPairGeometry(Record):
    pinion: ToothGeometry
    wheel: ToothGeometry
    centre_distance: float
    working_pressure_angle: float
    transverse_contact_ratio: float
    overlap_ratio: float
    tip_shortening: float  # in modules
    backlash: float
    roll_angles: dict[str, float]  # of the pinion at start, lpstc, pitch, hpstc and end


class GearPairAnalytic(Record):
    hertz: GearHertz
    lewis: dict[str, Lewis]
    iso6336: Iso6336


class PairLoad(Record):
    roll_angle: float  # of this pair in mid-face
    force: float
    pressure: float
    mid_face_pressure: float
    root: dict[str, float]  # principal stress in this pair's loaded-side fillets


class Position(Record):
    roll_angle: float
    pairs: list[PairLoad]
    pressure: float
    root: dict[str, float]
    reaction_torque: float
    transmission_error: float  # µm along the transverse line of action
    mesh_stiffness: float  # N per mm of face and µm


class Cycle(Record):
    positions: list[Position]
    worst: dict[str, float]  # roll angle of the pair with the greatest "pressure", and each body's root stress
    transmission_error_range: float
    mean_mesh_stiffness: float


class GearFem(Fem):
    """For a cycle, pressure and root stresses are the worst of all positions; the rest is at the worst pressure."""

    position: Position
    cycle: Cycle | None = None
