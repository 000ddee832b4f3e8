"""From an FE solution to the figures of each part's body."""

from collections.abc import Mapping, Sequence

import numpy as np

from ...cases.materials import Properties
from ...geometry.half_section import distances_to
from ...geometry.numerics import RPM, Array, arc_lengths, to_polar, turn
from ...geometry.turned import RADIAL, ROUND, TurnedBody
from ...meshing.model import Body
from ...solvers.fem.elasticity import Elastic
from ...solvers.fem.joint import body_rotations, joint_motion
from ...solvers.fem.solution import Solution, Whole
from ...solvers.fem.stress import StressAt, von_mises
from .checks import REVERSAL_WEIGHT, USUAL_REVERSAL
from .figures import BodyResult, Centrifugal, HalfSection, RootSwing, Twist
from .summary import Fillets

READINGS = 4000  # round a half section
SHOWN = 200  # of them, in the result
ON_A_RIGID_RIM = (
    "It is clamped on diameter {diameter:.5g}{cuts}. What lies behind is rigid, so the stiffness is too high and "
    "nothing winds up; a thin wall enters the checks by Y_B."
)
ON_ITS_CUTS = " and on its cut faces, which raises its root stress"


def _support_in_words(body: TurnedBody) -> str:
    radii = body.outline[:, 0]
    end, other = ("+z", "-z") if body.side > 0 else ("-z", "+z")
    where = {
        "bore": f"held in its bore of {2 * radii.min():.5g}",
        "outside": f"held on its outside diameter of {2 * radii.max():.5g}",
        "flange": f"held on its {end} end face",
        "shaft_end": f"clamped at its shaft's {end} end",
        "bearings": f"in bearings at both ends of its shaft, with the torque at {end} and none at {other}",
    }
    return (
        f"It is {where[body.held_at]}, and is free to swell there. The whole turned body gives; "
        "keyways, holes and a splined bore are left to the formulas."
    )


class _Surface:
    """Stress on a turned body's outline, at even `places` that do not move with its mesh."""

    def __init__(self, body: Body, material: Elastic) -> None:
        revolved = body.mesh.revolved
        assert revolved
        outline = revolved.body.outline
        lengths = arc_lengths(outline)
        distances = distances_to(outline, revolved.section)[:, :-1]  # the last edge runs under the teeth
        on_it = np.flatnonzero(distances.min(axis=1) < 1e-6 * revolved.body.seat)
        edges = distances[on_it].argmin(axis=1)
        along = lengths[edges] + np.linalg.norm(revolved.section[on_it] - outline[edges], axis=1)
        self._along, self._nodes = np.sort(along), revolved.nodes[on_it[np.argsort(along)], :-1]
        self._angles = to_polar(body.mesh.points[self._nodes.ravel()])[1]
        self.stress_at = StressAt(body.mesh, self._nodes.ravel(), material)

        readings = np.union1d(np.linspace(0, lengths[-1], READINGS), along)
        places = np.column_stack([np.interp(readings, lengths, values) for values in outline.T])
        counted = revolved.body.has_nominal_stress(places) & (along.min() <= readings) & (readings <= along.max())
        self._readings, self.places = readings[counted], places[counted]

    def greatest(self, values: Array) -> Array:
        """Across the pitch."""
        return np.interp(self._readings, self._along, values.reshape(self._nodes.shape).max(axis=1))

    def mean_hoop(self, stress: Array) -> Array:
        round_the_axis = turn(np.tile([1.0, 0.0, 0.0], (self._nodes.size, 1)), self._angles)
        hoop = np.einsum("ni,nij,nj->n", round_the_axis, stress, round_the_axis)
        return np.interp(self._readings, self._along, hoop.reshape(self._nodes.shape).mean(axis=1))


class BodyReader:
    """`evenness` is the real torque over the model's, where every tooth is given the worst one's load."""

    def __init__(
        self,
        fillets: Fillets,
        materials: Mapping[str, Properties],
        speeds: Sequence[float],
        *,
        sideways: bool = False,
        evenness: float = 1.0,
    ) -> None:
        self._fillets, self._materials, self._speeds = fillets, materials, speeds
        self._sideways, self._evenness = sideways, evenness

    def rotation(self, solution: Solution) -> float:
        """From first touch, with the bodies under the real torque."""
        return solution.elastic_rotation - (1 - self._evenness) * sum(body_rotations(solution, self._sideways))

    def read(self, solution: Solution, torque: float, others: Sequence[Solution] = ()) -> dict[str, BodyResult]:
        """`others` are the further positions of gears, through which a root's stress swings."""
        rotations = self._evenness * np.array(body_rotations(solution, self._sideways))
        figures = {}
        for index, (body, whole) in enumerate(zip(solution.model.bodies, solution.wholes, strict=True)):
            if whole is None:
                figures[body.name] = _on_a_rigid_rim(body)
                continue
            own = self._of_turned(body, whole, self._speeds[index], solution.model.symmetry == "mid_face")
            own = own.replaced(rotation=float(rotations[index]), stiffness=torque / float(rotations[index]))
            if others:
                fields = [field for each in others for field in each.displacements[index].values()]
                own = own.replaced(root_swing=self._root_swing(body, [*whole.displacements.values(), *fields]))
            figures[body.name] = own
        return figures

    def _of_turned(self, body: Body, whole: Whole, speed: float, mirrored: bool) -> BodyResult:
        revolved, material = body.mesh.revolved, self._materials[body.name]
        assert revolved
        turned = revolved.body
        surface = _Surface(body, Elastic(material.youngs_modulus, material.poisson_ratio))
        stress = surface.stress_at.tensors(whole.displacements.values())
        greatest, hoop = surface.greatest(von_mises(stress).max(axis=0)), surface.mean_hoop(stress.mean(axis=0))
        places, in_rim = surface.places, turned.in_rim(surface.places)
        greatest *= np.where(in_rim, 1, self._evenness)

        mean = self._evenness * joint_motion(body, whole).mean
        z = revolved.section[revolved.joint, 1]
        twist = np.abs(mean[:, ROUND]) * turned.seat / turned.joint_radius
        if mirrored:
            z, twist = np.append(-z[:0:-1], z), np.append(twist[:0:-1], twist)
            places, greatest, in_rim = np.vstack([places, places * (1, -1)]), np.tile(greatest, 2), np.tile(in_rim, 2)
        shown = np.s_[:: READINGS // SHOWN]
        internal = turned.sign < 0
        return BodyResult(
            held_at=turned.held_at,
            support=_support_in_words(turned),
            wall=turned.wall,
            free_rim=turned.free_rim,
            rim_stress=_greatest(greatest[in_rim]),
            web_stress=_greatest(greatest[~in_rim]),
            hoop_stress=_greatest(self._evenness * hoop) if internal else None,
            swelling=2 * float(mean[:, RADIAL].max()) if internal else None,
            wind_up=float(np.ptp(twist)),
            twist=Twist(z=z.round(4).tolist(), lag=twist.round(7).tolist()),
            centrifugal=self._centrifugal(body, whole, speed, surface) if speed else None,
            half_section=HalfSection(
                outline=turned.outline[:, ::-1].round(4).tolist(),
                held_edges=np.flatnonzero(turned.held_edges).tolist(),
                points=places[shown, ::-1].round(4).tolist(),
                von_mises=greatest[shown].round(3).tolist(),
            ),
        )

    def _centrifugal(self, body: Body, whole: Whole, speed: float, surface: _Surface) -> Centrifugal:
        tonnes_per_mm3 = 1e-12 * self._materials[body.name].density
        spun = tonnes_per_mm3 * (speed * RPM) ** 2 * whole.spun
        swelling = joint_motion(body, whole._replace(displacements={0: spun})).mean[:, RADIAL]
        return Centrifugal(
            speed=speed,
            root_stress=self._fillets.surfaces[body.name].loaded.peaks(spun).principal,
            body_stress=float(surface.greatest(von_mises(surface.stress_at.tensors([spun])[0])).max(initial=0)),
            swelling=2 * float(swelling.max()),
        )

    def _root_swing(self, body: Body, fields: list[Array]) -> RootSwing:
        """Each tooth stands for the same one further round its turn."""
        fillet = self._fillets.surfaces[body.name].loaded
        stresses = np.array([fillet.stress_along_rows(field) for field in fields])[:, fillet.counted.ravel()]
        greatest, least = stresses.max(axis=0), stresses.min(axis=0)
        reversal = np.maximum(-least - USUAL_REVERSAL * np.maximum(greatest, 0), 0)
        return RootSwing(
            least=float(least.min()),
            amplitude=float(np.max(greatest - least)) / 2,
            pulsating=float(np.max(greatest + REVERSAL_WEIGHT * reversal)),
        )


def _greatest(values: Array) -> float | None:
    return float(values.max()) if len(values) else None


def _on_a_rigid_rim(body: Body) -> BodyResult:
    diameter = 2 * float(to_polar(body.mesh.points[body.mesh.node_sets["rim"][0]])[0])
    cuts = "" if body.closed else ON_ITS_CUTS
    return BodyResult(held_at="rim", support=ON_A_RIGID_RIM.format(diameter=diameter, cuts=cuts))


def teeth_stiffness(torque: float, rotation: float, bodies: Mapping[str, BodyResult]) -> float | None:
    """None where no part has a body that gives."""
    of_bodies = sum(body.rotation or 0.0 for body in bodies.values())
    return torque / (rotation - of_bodies) if of_bodies else None
