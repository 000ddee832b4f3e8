"""The FE model for other solvers: an Abaqus-style deck, Nastran bulk data and a gmsh mesh.

Neither Abaqus's C3D20R nor Nastran's CHEXA has nodes in the faces, so those two get 20 of each cell's 27.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import meshio
import numpy as np

from ...geometry.numerics import Array
from ...geometry.turned import AXIAL, RADIAL, ROUND
from ...meshing.files import NASTRAN_ORDER, VTK_ORDER, region_numbers, skin
from ...meshing.model import Body, Model, Pose
from ...solvers.fem.elastic.material import Elastic
from ...solvers.fem.elastic.unknowns import clockwise

PENALTY = 25  # contact stiffness in E per element size: the overlap is then about 0.2 % of the approach
CYLINDRICAL = {RADIAL: 1, ROUND: 2, AXIAL: 3}  # a deck's numbers; its second runs anticlockwise


@dataclass(frozen=True)
class Load:
    rotation: float  # that toothpair found for the torque, in radians
    torque: float  # N m on the whole face width
    friction: float = 0.0


@dataclass(frozen=True)
class FlatBody:
    """A body with all its teeth in one mesh, placed. Files number its nodes and cells on from the first body's."""

    name: str
    body: Body
    points: Array
    copy_nodes: Array  # (tooth, node of the sector)
    nodes: Array  # file number of each node
    cells: Array
    sector: Body
    pose: Pose

    @property
    def serendipity(self) -> Array:
        """Whether each node is one of the twenty."""
        kept = np.zeros(len(self.points), dtype=bool)
        kept[self.body.mesh.cells[:, VTK_ORDER[:20]]] = True
        return kept

    def numbers(self, nodes: Array) -> Array:
        nodes = np.unique(nodes)
        return self.nodes[nodes[self.serendipity[nodes]]]

    def surface_nodes(self, name: str, teeth: Iterable[int]) -> Array:
        return np.concatenate([self.body.mesh.surfaces[f"{name} {tooth}"].nodes.ravel() for tooth in teeth])


def flatten(model: Model) -> list[FlatBody]:
    flat = []
    first_node = first_cell = 1
    for body, pose in zip(model.bodies, model.poses, strict=True):
        whole, copy_nodes = body.expanded()
        mesh = whole.mesh
        flat.append(
            FlatBody(
                name=body.name.upper(),
                body=whole,
                points=pose.apply(mesh.points),
                copy_nodes=copy_nodes,
                nodes=first_node + np.arange(len(mesh.points)),
                cells=first_cell + np.arange(len(mesh.cells)),
                sector=body,
                pose=pose,
            )
        )
        first_node += len(mesh.points)
        first_cell += len(mesh.cells)
    return flat


def node_count(model: Model) -> int:
    return sum(body.copies * len(body.mesh.points) for body in model.bodies)


def _comment(text: str, mark: str) -> str:
    """Users' text on one comment line, where it can start no keyword."""
    return f"{mark} " + "".join(letter if " " <= letter <= "~" else ascii(letter)[1:-1] for letter in text)[:70]


def _in_rows(numbers: Sequence[int] | Array, width: int = 10) -> Iterator[str]:
    return (", ".join(map(str, numbers[start : start + width])) for start in range(0, len(numbers), width))


def write_inp(path: Path, title: str, model: Model, materials: Sequence[Elastic], load: Load) -> None:
    """The load is a turn of the driver's support: under torque control CalculiX diverges while the gap is open."""
    bodies = flatten(model)
    lines = [
        _comment(title, "**"),
        "** Written by toothpair for CalculiX. Units: mm, N, MPa.",
        "** Abaqus differs in the output requests, CSTR among them, and in the second field of *FRICTION,",
        "** which is CalculiX's stick slope. Rewrite those for it.",
        f"** The support is turned by {load.rotation:.8g} rad. "
        f"toothpair finds a torque of {1e3 * load.torque * model.share:.8g} N mm",
        f"** on this model, which has {model.share:.6g} of the face width.",
    ]
    pairs = [pair for pair in (*model.pairs, *model.stops) if not pair.clearance]
    if any(pair.clearance for pair in model.stops):
        lines.append("** The tips' contact is left out, as the mesh lacks the clearance of their fit.")
    for index, (flat, material) in enumerate(zip(bodies, materials, strict=True)):
        touching = dict.fromkeys((pair.surfaces[index], pair.teeth[index]) for pair in pairs)
        lines += _body_cards(flat, material, list(touching))
        lines += _turned_body_cards(flat)
    driver, driven = bodies
    stiffness = PENALTY * min(material.youngs_modulus for material in materials) / model.size
    lines += ["*SURFACE INTERACTION, NAME=FLANKS", "*SURFACE BEHAVIOR, PRESSURE-OVERCLOSURE=LINEAR", f"{stiffness:.6e}"]
    if load.friction:
        lines += ["*FRICTION", f"{load.friction:g}, {stiffness / 10:.6e}"]
    for pair in pairs:
        surfaces = map(_label, bodies, pair.surfaces, pair.teeth)
        lines += ["*CONTACT PAIR, INTERACTION=FLANKS, TYPE=SURFACE TO SURFACE", ", ".join(surfaces)]
    lines += ["*STEP, INC=200", "*STATIC", "1., 1.", "*BOUNDARY"]
    lines += [f"{driven.name}_SUPPORT, 1, 3"] if len(driven.body.held) else _guides(driven, 0.0)
    lines += _guides(driver, load.rotation)
    lines += [f"{flat.name}_MIRROR, 3, 3" for flat in bodies if len(flat.body.sliding)]
    held = driver.body.held[driver.serendipity[driver.body.held]]
    moves = load.rotation * clockwise(driver.body.mesh.points[held]) @ model.poses[0].rotation.T
    for node, move in zip(driver.nodes[held], moves, strict=True):
        lines += [f"{node}, {axis}, {axis}, {value:.10e}" for axis, value in enumerate(move, start=1)]
    lines += [
        "*NODE FILE",
        "U",
        "*EL FILE",
        "S",
        "*CONTACT FILE",
        "CSTR",
        f"*NODE PRINT, NSET={driver.name}_SUPPORT, GLOBAL=YES",
        "RF",
        "*END STEP",
    ]
    path.write_text("\n".join(lines) + "\n", encoding="ascii")


def _guides(flat: FlatBody, rotation: float) -> list[str]:
    """The support of a turned body, turned clockwise."""
    guided = flat.body.guided[flat.serendipity[flat.body.guided[:, 0]]]
    moves = -rotation * np.hypot(*flat.body.mesh.points[guided[:, 0], :2].T) * (guided[:, 1] == ROUND)
    return [
        f"{flat.nodes[node]}, {CYLINDRICAL[axis]}, {CYLINDRICAL[axis]}, {move + 0.0:.10e}"
        for (node, axis), move in zip(guided.tolist(), moves, strict=True)
    ]


def _turned_body_cards(flat: FlatBody) -> list[str]:
    """Cylindrical axes on its support and cuts, and the equations that join those cuts and take its thrust."""
    body, sector = flat.body, flat.sector
    if not len(body.guided):
        return []
    cuts = np.zeros((0, 2), dtype=int)
    if sector.periodic:
        cuts = np.column_stack([sector.mesh.node_sets[name] for name in ("cut+", "cut-")])
        cuts = cuts[flat.serendipity[cuts[:, 0]]]
    axis = flat.pose.apply(np.array([[0.0, 0, 0], [0, 0, 1]]))
    lines = [f"*NSET, NSET={flat.name}_TURNED", *_in_rows(flat.numbers(np.append(body.guided[:, 0], cuts)))]
    lines += [f"*TRANSFORM, NSET={flat.name}_TURNED, TYPE=C", ", ".join(f"{value:.12e}" for value in axis.ravel())]
    held = set(map(tuple, np.vstack([body.guided, body.sliding]).tolist()))
    equations = [
        [(ahead, number, 1.0), (behind, number, -1.0)]
        for ahead, behind in cuts.tolist()
        for own, number in CYLINDRICAL.items()
        if (ahead, own) not in held
    ]
    if len(body.thrust):
        equations.append([(node, 3, body.thrust[node]) for node in np.flatnonzero(body.thrust)[::-1]])
    for equation in equations:
        terms = [f"{flat.nodes[node]}, {number}, {weight:.6g}" for node, number, weight in equation]
        lines += ["*EQUATION", str(len(terms)), *(", ".join(terms[at : at + 4]) for at in range(0, len(terms), 4))]
    return lines


def _label(flat: FlatBody, surface: str, tooth: int) -> str:
    return f"{flat.name}_{surface.upper()}_{tooth}".replace("-", "M")


def _body_cards(flat: FlatBody, material: Elastic, touching: list[tuple[str, int]]) -> list[str]:
    """`touching` names each surface in contact, and its tooth."""
    teeth = [tooth for _, tooth in touching]
    name = flat.name
    mesh = flat.body.mesh
    kept = flat.serendipity
    lines = [f"*NODE, NSET={name}"]
    lines += [
        f"{node}, {x:.12e}, {y:.12e}, {z:.12e}"
        for node, (x, y, z) in zip(flat.nodes[kept], flat.points[kept].tolist(), strict=True)
    ]
    lines += [f"*ELEMENT, TYPE=C3D20R, ELSET={name}"]
    lines += [
        ",\n".join(_in_rows(row, 16))
        for row in np.column_stack([flat.cells, flat.nodes[mesh.cells[:, VTK_ORDER[:20]]]]).tolist()
    ]
    for region, cells in mesh.regions.items():
        lines += [f"*ELSET, ELSET={name}_{region.upper()}", *_in_rows(flat.cells[cells])]
    support = np.append(flat.body.held, flat.body.guided[:, 0])
    sets = {"SUPPORT": support, "MIRROR": flat.body.sliding[:, 0], "FILLET": flat.surface_nodes("fillet", teeth)}
    for label, nodes in sets.items():
        if len(nodes):
            lines += [f"*NSET, NSET={name}_{label}", *_in_rows(flat.numbers(nodes))]
    faces, cells, sides = skin(mesh)
    for surface, tooth in touching:
        on_flank = np.isin(faces[:, 1, 1], flat.surface_nodes(surface, [tooth]))
        lines += [f"*SURFACE, NAME={_label(flat, surface, tooth)}, TYPE=ELEMENT"]
        lines += [
            f"{cell}, S{side + 1}" for cell, side in zip(flat.cells[cells[on_flank]], sides[on_flank], strict=True)
        ]
    lines += [f"*MATERIAL, NAME={name}", "*ELASTIC", f"{material.youngs_modulus:.10g}, {material.poisson_ratio:.10g}"]
    return [*lines, f"*SOLID SECTION, ELSET={name}, MATERIAL={name}"]


def write_bdf(path: Path, title: str, model: Model, materials: Sequence[Elastic]) -> None:
    """Long-field grids, since short fields would round away the micron gaps. Property 10 b + r is body b's region r."""
    lines = [
        _comment(title, "$"),
        "$ Written by toothpair. Units: mm, N, MPa. Add supports, contact and loads before a solve.",
        "SOL 101",
        "CEND",
        "BEGIN BULK",
    ]
    for number, (flat, material) in enumerate(zip(flatten(model), materials, strict=True), start=1):
        mesh = flat.body.mesh
        kept = flat.serendipity
        lines.append(f"MAT1*   {number:16d}{material.youngs_modulus:16.8E}{'':16}{material.poisson_ratio:16.8E}\n*")
        for index, region in enumerate(mesh.regions, start=1):
            lines += [f"$ {flat.name.lower()} {region}", f"PSOLID  {10 * number + index:8d}{number:8d}"]
        for node, (x, y, z) in zip(flat.nodes[kept], flat.points[kept].tolist(), strict=True):
            lines.append(f"GRID*   {node:16d}{'':16}{x:16.9E}{y:16.9E}\n*       {z:16.9E}")
        rows = np.column_stack(
            [flat.cells, 10 * number + region_numbers(mesh), flat.nodes[mesh.cells[:, NASTRAN_ORDER]]]
        )
        for row in rows.tolist():
            fields = ["".join(f"{value:8d}" for value in row[start : start + 8]) for start in (0, 8, 16)]
            lines.append("CHEXA   " + "+\n+       ".join(fields))
    path.write_text("\n".join([*lines, "ENDDATA", ""]), encoding="ascii")


def write_msh(path: Path, model: Model) -> None:
    """All 27 nodes, with a named physical group for each body's region."""
    bodies = flatten(model)
    tags = np.concatenate([10 * number + region_numbers(flat.body.mesh) for number, flat in enumerate(bodies, start=1)])
    names = {
        f"{flat.name.lower()} {region}": np.array([10 * number + index, 3])
        for number, flat in enumerate(bodies, start=1)
        for index, region in enumerate(flat.body.mesh.regions, start=1)
    }
    cells = np.concatenate([flat.nodes[flat.body.mesh.cells[:, VTK_ORDER]] - 1 for flat in bodies])
    data = {"gmsh:physical": [tags], "gmsh:geometrical": [tags]}
    mesh = meshio.Mesh(
        np.concatenate([flat.points for flat in bodies]), [("hexahedron27", cells)], cell_data=data, field_data=names
    )
    mesh.write(path, file_format="gmsh22", binary=True)
