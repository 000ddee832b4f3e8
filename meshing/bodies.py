"""One sector of a part: its fine tooth, joined to its turned body or set on a rigid rim."""

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from ..geometry.errors import NoSolutionError
from ..geometry.half_section import Z
from ..geometry.numerics import Array, in_space
from ..geometry.tooth import Tooth
from ..geometry.turned import TurnedBody
from .grading import Plan
from .meridian import Meridian, in_pairs, mesh_meridian
from .mesh import Mesh, Revolved
from .sweep import mesh_tooth

if TYPE_CHECKING:
    from ..geometry.solids import ToothSolid


def mesh_sector(solid: "ToothSolid", plan: Plan, body: TurnedBody | None) -> Mesh:
    if body is None:
        return mesh_tooth(solid, plan)
    from ..geometry.solids import tooth_solid

    tooth = replace(solid.tooth, rim_diameter=2 * body.joint_radius)
    plan = replace(plan, layers=in_pairs(plan.layers), clamped_cuts=False)
    tooth_mesh = mesh_tooth(tooth_solid(tooth), plan)
    meridian = mesh_meridian(body, plan.layers, plan.scale)
    mesh = _joined(tooth_mesh, tooth, meridian, body)
    if mesh.quality.least_scaled_jacobian <= 0:
        raise NoSolutionError(
            f"No valid mesh of the {tooth.form.name}'s body was found. Remove its smallest steps and chamfers, "
            "or try another mesh.size."
        )
    return mesh


def _twist(tooth: Tooth, meridian: Meridian) -> Array:
    """The sector follows the helix under the teeth, and runs straight beside them. It is linear within a cell."""
    half = tooth.face_width / 2
    twist = np.array(tooth.twist(np.clip(meridian.points[:, Z], -half, half)))
    at_corners = twist[meridian.quads[:, ::2, ::2]]
    from_ends = np.array([[1, 0], [0.5, 0.5], [0, 1]])  # to the three nodes of an edge
    twist[meridian.quads] = from_ends @ at_corners @ from_ends.T
    return twist


def _joined(teeth: Mesh, tooth: Tooth, meridian: Meridian, body: TurnedBody) -> Mesh:
    """The half section is turned through one pitch, in as many cells as the tooth has on its rim."""
    own = np.ones(len(meridian.points), dtype=bool)  # the body's nodes, which the tooth does not have
    own[meridian.joint] = False
    nodes = _number_nodes(teeth, meridian, own)
    across = nodes.shape[1]

    radii, z = meridian.points[own].T
    angles = _twist(tooth, meridian)[own, None] + tooth.form.pitch_angle * np.linspace(0.5, -0.5, across)
    points = in_space(radii[:, None], angles, z[:, None])

    clockwise = meridian.quads[:, ::-1]
    layers = [nodes[clockwise, start : start + 3].reshape(-1, 27) for start in range(0, across - 1, 2)]
    cells = np.concatenate([teeth.cells, *layers])
    cuts = {
        "cut+": np.append(teeth.node_sets["cut+"], nodes[own, 0]),
        "cut-": np.append(teeth.node_sets["cut-"], nodes[own, -1]),
    }
    return replace(
        teeth,
        points=np.concatenate([teeth.points, points.reshape(-1, 3)]),
        cells=cells,
        node_sets=teeth.node_sets | cuts,
        regions=teeth.regions | {"body": np.arange(len(teeth.cells), len(cells))},
        revolved=Revolved(body, meridian.points, meridian.quads, nodes, meridian.joint),
    )


def _number_nodes(teeth: Mesh, meridian: Meridian, own: Array) -> Array:
    """(node of the section, across the pitch). The joint takes the tooth's numbers, and the others follow them."""
    rim = teeth.node_sets["rim"].reshape(-1, len(meridian.joint)).T
    across = rim.shape[1]
    nodes = np.empty((len(own), across), dtype=int)
    nodes[meridian.joint] = rim
    nodes[own] = len(teeth.points) + np.arange(own.sum() * across).reshape(-1, across)
    return nodes
