"""A webbed gear and a flanged sleeve beside CalculiX: python benchmarks/whole_parts.py [gear] [sleeve]

CalculiX solves the whole exported solid, with all its teeth and bolt holes, in tetrahedra of its own. It is given our
contact forces and our support. The rotation is that of the most loaded tooth, read on its back flank.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from calculix import last_block
from scipy.spatial import KDTree

from toothpair.geometry.numerics import to_polar, turn
from toothpair.geometry.parts import part_solid
from toothpair.geometry.turned import AXIAL, ROUND
from toothpair.meshing.cad import gmsh, gmsh_model
from toothpair.pipeline import build_mesh, evaluate, load_case, solve
from toothpair.pipeline.kinds import analysis_of

CASES = {
    "gear": {
        "kind": "gear_pair",
        "teeth": {"module": 3, "helix_angle": 10},
        "pinion": {"count": 24, "face_width": 15, "crowning": 0.004},
        "wheel": {
            "count": 32,
            "rim_thickness": 5.5,
            "web_thickness": 4,
            "web_offset": 3,
            "bore": 24,
            "connection": "plain",
        },
        "load": {"torque": 80},
    },
    "sleeve": {
        "kind": "coupling",
        "teeth": {"module": 4, "count": 26, "profile_shift": 0.3},
        "hub": {"face_width": 20, "sweep_radius": 120},
        "sleeve": {"outside_diameter": 134, "dedendum": 1.1, "bolt_count": 6},
        "load": {"torque": 3000, "overload": 1, "engaged_fraction": 1},
    },
}
FILLET_SIZE = 0.1  # modules, where the root stress peaks
COARSE = 1.1
TO_CALCULIX = [0, 1, 2, 3, 4, 5, 6, 7, 9, 8]
NEAREST = 14  # nodes, through which a value is fitted or over which a force is spread


def tetrahedra(blank, fine_points, module, folder):
    """Nodes, and ten-node cells that are small near these points."""
    part_solid(blank).exportBrep(str(folder / "part.brep"))
    tree = KDTree(fine_points)
    with gmsh_model("part"):
        gmsh.model.occ.importShapes(str(folder / "part.brep"))
        gmsh.model.occ.synchronize()
        mesh = gmsh.model.mesh
        gmsh.option.setNumber("Mesh.MeshSizeExtendFromBoundary", 0)
        mesh.setSizeCallback(
            lambda _d, _t, *at: min(FILLET_SIZE * module + 0.35 * tree.query(at[:3])[0], COARSE * module)
        )
        mesh.generate(3)
        mesh.optimize("Netgen")
        mesh.setOrder(2)
        tags, points, _ = mesh.getNodes()
        cell_tags, cells = mesh.getElementsByType(11)
        folded = mesh.getElementQualities(cell_tags, "minSJ") < 0.1
    nodes = np.zeros((int(tags.max()), 3))
    nodes[tags.astype(int) - 1] = points.reshape(-1, 3)
    cells = cells.astype(int).reshape(-1, 10)[:, TO_CALCULIX] - 1
    for middle, ends in enumerate([(0, 1), (1, 2), (2, 0), (0, 3), (1, 3), (2, 3)], start=4):  # coarse fillets
        nodes[cells[folded, middle]] = nodes[cells[folded][:, ends]].mean(axis=1)
    return nodes, cells


def weights(nodes, places):
    """The nearest nodes, and weights that reproduce any linear field at each place."""
    near = KDTree(nodes).query(places, NEAREST)[1]
    offsets = nodes[near] - places[:, None]
    return near, np.linalg.pinv(np.dstack([np.ones(near.shape), offsets]))[:, 0]


def calculix(nodes, cells, body, forces, folder):
    """Displacements and stresses at the nodes."""
    holds = body.holds(np.column_stack([to_polar(nodes)[0], nodes[:, 2]]))
    lines = ["*NODE", *(f"{n}, {x:.9e}, {y:.9e}, {z:.9e}" for n, (x, y, z) in enumerate(nodes, start=1))]
    lines += [
        "*ELEMENT, TYPE=C3D10, ELSET=PART",
        *(", ".join(map(str, [n, *cell])) for n, cell in enumerate(cells + 1, 1)),
    ]
    lines += ["*NSET, NSET=HELD", *map(str, np.flatnonzero(holds[:, ROUND] & holds[:, AXIAL]) + 1)]
    lines += [
        "*TRANSFORM, NSET=HELD, TYPE=C",
        "0., 0., 0., 0., 0., 1.",
        "*MATERIAL, NAME=STEEL",
        "*ELASTIC",
        "206000, 0.3",
    ]
    lines += ["*SOLID SECTION, ELSET=PART, MATERIAL=STEEL", "*STEP", "*STATIC", "*BOUNDARY", "HELD, 2, 3", "*CLOAD"]
    lines += [f"{node + 1}, {axis + 1}, {forces[node, axis]:.9e}" for node, axis in np.argwhere(forces)]
    lines += ["*NODE FILE, GLOBAL=YES", "U", "*EL FILE, GLOBAL=YES", "S", "*END STEP", ""]
    (folder / "part.inp").write_text("\n".join(lines))
    log = subprocess.run(["ccx", "part"], cwd=folder, capture_output=True, text=True, check=False).stdout
    if "Job finished" not in log or "*ERROR" in log:
        raise RuntimeError(f"CalculiX failed:\n{log[-2000:]}")
    results = (folder / "part.frd").read_text()
    return last_block(results, "DISP", len(nodes) + 1, 3)[1:], last_block(results, "STRESS", len(nodes) + 1)[1:]


def compare(name):
    """{quantity: (toothpair, CalculiX)} for the driven part."""
    case = load_case(CASES[name], {"mesh.uncertainty": False})
    solved = solve(case, build_mesh(case))
    body, whole = solved.nominal.model.bodies[1], solved.nominal.wholes[1]
    mesh, turned, pitch = body.mesh, body.mesh.revolved.body, 2 * np.pi / body.count
    blank = next(each for each in analysis_of(case).parts().blanks if each.name == body.name)
    loads = dict.fromkeys(range(body.count), whole.flank_forces[0]) if body.periodic else whole.flank_forces
    worst = max(loads, key=lambda tooth: np.abs(loads[tooth]).sum())
    fillet = turn(mesh.points[mesh.surfaces["fillet"].nodes], worst * pitch)
    along = np.linspace(0, 1, 6)[:, None, None, None]
    fillet = (along * fillet[:, 1:] + (1 - along) * fillet[:, :-1]).reshape(-1, 3)

    with tempfile.TemporaryDirectory() as folder:
        nodes, cells = tetrahedra(blank, fillet, turned.module, Path(folder))
        forces = np.zeros_like(nodes)
        flank = mesh.points[mesh.surfaces["flank"].nodes].reshape(-1, 3)
        for tooth, own in loads.items():
            near, shares = weights(nodes, turn(flank, tooth * pitch))
            np.add.at(forces, near, shares[..., None] * turn(own.reshape(-1, 1, 3), tooth * pitch))
        moved, stress = calculix(nodes, cells, turned, forces, Path(folder))

    back = mesh.surfaces["back_flank"].nodes
    back = back[len(back) // 2, 2:-2]
    near, shares = weights(nodes, turn(mesh.points[back], worst * pitch))
    theirs = turn(np.einsum("pn,pnx->px", shares, moved[near]), -worst * pitch)
    radii, angles = to_polar(mesh.points[back])
    rotations = [
        1e3 * abs(np.mean(turn(each, -angles)[:, 0] / radii)) for each in (whole.displacements[worst][back], theirs)
    ]
    in_fillet = KDTree(fillet).query(nodes)[0] < FILLET_SIZE * turned.module
    principal = np.linalg.eigvalsh(stress[in_fillet][:, [[0, 3, 5], [3, 1, 4], [5, 4, 2]]])[:, -1]
    print(f"{name}: {3 * len(nodes):,} unknowns in CalculiX")
    return {
        "root stress, MPa": (evaluate(case, solved).fem.root[body.name].principal, float(principal.max())),
        "rotation, mrad": tuple(rotations),
    }


if __name__ == "__main__":
    for part in sys.argv[1:] or CASES:
        for quantity, (ours, other) in compare(part).items():
            print(f"  {quantity:18} {ours:9.5g} against {other:9.5g}  {100 * (ours / other - 1):+.2f} %", flush=True)
