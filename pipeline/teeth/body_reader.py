"""From an FE solution to the figures of each part's body."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from ...cases.materials import Properties
from ...geometry.numerics import Array, to_polar, turn
from ...geometry.turned import RADIAL, ROUND, TurnedBody
from ...meshing.model import Body
from ...solvers.fem.elasticity import Elastic
from ...solvers.fem.joint import body_rotations, joint_motion
from ...solvers.fem.solution import Solution, Whole
from ...solvers.fem.stress import StressAt, von_mises
from .checks import REVERSAL_WEIGHT
from .figures import BodyResult, Centrifugal, HalfSection, RootSwing, Twist
from .summary import Fillets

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
        counted = turned.has_nominal_stress(revolved.section)
        places, nodes = revolved.section[counted], revolved.nodes[counted, :-1]
        stress_at = StressAt(body.mesh, nodes.ravel(), Elastic(material.youngs_modulus, material.poisson_ratio))
        stress = stress_at.tensors(whole.displacements.values())
        in_rim = turned.in_rim(places)
        greatest = von_mises(stress).max(axis=0).reshape(nodes.shape).max(axis=1) * np.where(in_rim, 1, self._evenness)
        round_the_axis = turn(np.tile([1.0, 0.0, 0.0], (nodes.size, 1)), to_polar(body.mesh.points[nodes.ravel()])[1])
        hoop = np.einsum("ni,nij,nj->n", round_the_axis, stress.mean(axis=0), round_the_axis).reshape(nodes.shape)

        mean = self._evenness * joint_motion(body, whole).mean
        z = revolved.section[revolved.joint, 1]
        twist = np.abs(mean[:, ROUND]) * turned.seat / turned.joint_radius
        if mirrored:
            z, twist = np.append(-z[:0:-1], z), np.append(twist[:0:-1], twist)
            places, greatest, in_rim = np.vstack([places, places * (1, -1)]), np.tile(greatest, 2), np.tile(in_rim, 2)
        internal = turned.sign < 0
        return BodyResult(
            held_at=turned.held_at,
            support=_support_in_words(turned),
            wall=turned.wall,
            free_rim=turned.free_rim,
            rim_stress=_greatest(greatest[in_rim]),
            web_stress=_greatest(greatest[~in_rim]),
            hoop_stress=_greatest(self._evenness * hoop.mean(axis=1)) if internal else None,
            swelling=2 * float(mean[:, RADIAL].max()) if internal else None,
            wind_up=float(np.ptp(twist)),
            twist=Twist(z=z.round(4).tolist(), lag=twist.round(7).tolist()),
            centrifugal=self._centrifugal(body, whole, speed, stress_at) if speed else None,
            half_section=HalfSection(
                outline=turned.outline[:, ::-1].round(4).tolist(),
                held_edges=np.flatnonzero(turned.held_edges).tolist(),
                points=places[:, ::-1].round(4).tolist(),
                von_mises=greatest.round(3).tolist(),
            ),
        )

    def _centrifugal(self, body: Body, whole: Whole, speed: float, stress_at: StressAt) -> Centrifugal:
        tonnes_per_mm3 = 1e-12 * self._materials[body.name].density
        spun = tonnes_per_mm3 * (math.pi * speed / 30) ** 2 * whole.spun
        swelling = joint_motion(body, whole._replace(displacements={0: spun})).mean[:, RADIAL]
        return Centrifugal(
            speed=speed,
            root_stress=self._fillets.surfaces[body.name].loaded.peaks(spun).principal,
            body_stress=float(von_mises(stress_at.tensors([spun])).max(initial=0)),
            swelling=2 * float(swelling.max()),
        )

    def _root_swing(self, body: Body, fields: list[Array]) -> RootSwing:
        """Each tooth stands for the same one further round its turn."""
        fillet = self._fillets.surfaces[body.name].loaded
        stresses = np.array([fillet.stress_along_rows(field) for field in fields])[:, fillet.counted.ravel()]
        point = stresses[:, np.argmax(stresses.max(axis=0) - REVERSAL_WEIGHT * stresses.min(axis=0))]
        return RootSwing(greatest=float(point.max()), least=float(point.min()), amplitude=float(np.ptp(point)) / 2)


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
