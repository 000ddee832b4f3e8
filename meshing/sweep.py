"""From a CAD tooth to hexahedra: the section's nodes are carried along the CAD faces, layer by layer."""

from typing import TYPE_CHECKING

import numpy as np

from ..geometry.errors import NoSolutionError
from ..geometry.form import ToothForm
from ..geometry.numerics import Array
from .cad import CadFaces, gmsh_model
from .grading import Plan
from .lagrange import grid_cells, with_midpoints
from .mesh import Mesh, Surface
from .section import Section, loaded_mark, material_side
from .section_mesher import mesh_section

if TYPE_CHECKING:
    from ..geometry.solids import ToothSolid

SURFACES = ("root", "fillet", "flank", "tip", "back_root", "back_fillet", "back_flank")


def mesh_tooth(solid: "ToothSolid", plan: Plan) -> Mesh:
    """Surfaces: root, fillet, flank, each also as back_…, and tip. Node sets: rim, cut+, cut-, first_layer."""
    tooth = solid.tooth
    z = with_midpoints(plan.layers)
    with gmsh_model("tooth"):
        cad = CadFaces(solid)
        section = mesh_section(cad, tooth, plan)
        profiles = section.carried(cad, tooth, z)
    points = np.array([tooth.place(profile, place) for profile, place in zip(profiles, z, strict=True)])
    mesh = _swept(section, points, tooth.form)
    if mesh.quality.least_scaled_jacobian <= 0:
        raise NoSolutionError(
            f"The {tooth.form.name}'s mesh folds over towards the face ends. Try a thicker rim or another mesh.size."
        )
    return mesh


def _swept(section: Section, points: Array, form: ToothForm) -> Mesh:
    """`points` are (plane, node of the section, xyz). A layer of cells has three planes, and shares the outer two."""
    per_plane = len(section.points)
    first_nodes = per_plane * np.arange(len(points))
    layers = grid_cells(first_nodes)  # (layer, 3)
    cells = section.quads[None, ..., None] + layers[:, None, None, None]
    first_cells = len(section.quads) * np.arange(len(layers))[:, None]
    grids = {name: line[:, None] + first_nodes for name, line in section.lines.items()}

    outward = material_side(form, loaded_mark(form))
    surfaces = {name: Surface(grids[name], -outward if name.startswith("back") else outward) for name in SURFACES}
    node_sets = {name: grids[name].ravel() for name in ("rim", "cut+", "cut-")}
    node_sets["first_layer"] = np.arange(per_plane)
    regions = {name: (quads + first_cells).ravel() for name, quads in section.regions.items()}
    return Mesh(points.reshape(-1, 3), cells.reshape(-1, 27), surfaces, node_sets, regions, len(layers))
