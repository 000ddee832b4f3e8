"""The mesh in other programs' formats."""

import meshio

from toothpair.meshing.cad import gmsh
from toothpair.pipeline import build_mesh, export, load_case


def test_nastran_and_gmsh_files_hold_the_mesh(tmp_path):
    case = load_case("coupling-480", {"mesh.size": 3.4, "name": "a\n*STEP é"})
    export(case, tmp_path, formats=["bdf", "msh"])
    model = build_mesh(case)
    cells = sum(len(body.mesh.cells) for body in model.bodies)
    gmsh.initialize(interruptible=False)
    try:
        gmsh.option.setNumber("General.Terminal", 0)
        for name in ("model.msh", "model.bdf"):
            gmsh.open(str(tmp_path / name))
            (tags,) = gmsh.model.mesh.getElements(3)[1]
            assert len(tags) == cells
            if name == "model.msh" or gmsh.GMSH_API_VERSION_MINOR >= 15:  # before, it mixed up a CHEXA's mid-side nodes
                assert gmsh.model.mesh.getElementQualities(tags, "minDetJac").min() > 0
    finally:
        gmsh.finalize()
    assert "hub contact_shell" in meshio.gmsh.read(tmp_path / "model.msh").field_data
    lines = (tmp_path / "model.bdf").read_text().splitlines()
    assert not any(line.startswith("*STEP") for line in lines)
    assert [line for line in lines if not line.startswith("$")][:3] == ["SOL 101", "CEND", "BEGIN BULK"]
