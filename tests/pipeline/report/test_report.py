"""The report and the other files of a run."""

import json
import os
import re
import subprocess

import meshio
import numpy as np
import pytest
from pytest import approx
from solid_checks import read_with_gmsh

from toothpair.pipeline import load_case, load_result, run

NAME = "=Spojka č. \"1\" </script><script>alert('x')</script> [bold] $a$"
QUICK = ("--set", "mesh.model=plane_strain")


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    folder = tmp_path_factory.mktemp("run")
    return folder, run(load_case("coupling-480", {"name": NAME, "mesh.size": 2.4}), folder)


def test_result_json(written):
    folder, result = written
    tree = json.loads((folder / "result.json").read_text(encoding="utf-8"))
    assert tree["format"] == 1 and tree["case"]["load"]["torque"] == 480e3 and tree["case"]["name"] == NAME
    assert {"gmsh", "scikit-fem"} <= set(tree["versions"]) and tree["timings"]["factorisation"] > 0
    assert tree["geometry"]["sleeve"]["tip_diameter"] == approx(497.6) and tree["fem"]["dofs"] == result["fem.dofs"]
    assert load_result(folder) == result


def test_fields_and_step(written):
    folder, result = written
    hub, contact = meshio.read(folder / "hub.vtu"), meshio.read(folder / "contact.vtu")
    in_fillet = np.unique(hub.cells_dict["hexahedron27"][hub.cell_data["region"][0] == 2])
    assert hub.point_data["principal"][in_fillet].max() == approx(result.fem.root["hub"].principal, rel=0.015)
    assert contact.point_data["pressure"].max() == approx(
        result.fem.contact.edge_pressure, rel=0.03
    )  # smoothed along the edge
    assert [name.rsplit("/", 1)[1] for name in read_with_gmsh(folder / "tooth-pair.step")] == [
        "hub tooth",
        "sleeve tooth",
    ]


def test_a_line_of_contact_in_plane_strain_has_its_pictures_and_its_surface(tmp_path):
    run(load_case("fzg-c", {"mesh.model": "plane_strain", "mesh.near_field": "half_space"}), tmp_path)
    assert (tmp_path / "report.html").read_text(encoding="utf-8").count("data:image/png") == 3
    assert len(meshio.read(tmp_path / "contact.vtu").cells_dict["quad"]) > 10


def test_report_is_self_contained_and_leads_with_the_verdict(written):
    page = (written[0] / "report.html").read_text(encoding="utf-8")
    assert (
        page.index("FAIL.")
        < page.index("<h2>Inputs")
        < page.index("FE beside the formulas")
        < page.index("data:image/png")
    )
    assert page.count("data:image/png") == 3 and "<script>alert" not in page and "&lt;script&gt;alert" in page
    assert not re.search(r'(src|href)="(?!data:)', page)


def test_3d_view_turns_in_chromium_with_no_network(written, tmp_path, program):
    probe = """<script>
      const canvas = document.getElementById("view"), before = canvas.toDataURL();
      const drawn = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height)
        .data.filter((value) => value < 250).length;
      canvas.dispatchEvent(new PointerEvent("pointerdown", { clientX: 0, clientY: 0 }));
      window.dispatchEvent(new PointerEvent("pointermove", { clientX: 90, clientY: 30 }));
      setTimeout(() => { document.title = [drawn > 5e4, canvas.toDataURL() != before,
        [...document.images].every((each) => each.naturalWidth)]; }, 500);
    </script>"""
    page = tmp_path / "page.html"
    page.write_text(
        (written[0] / "report.html").read_text(encoding="utf-8").replace("</body>", probe), encoding="utf-8"
    )
    flags = (
        "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "
        "--disable-component-update --disable-sync"
    )
    command = [
        program("chromium"),
        *flags.split(),
        *["--no-sandbox"] * (os.geteuid() == 0),
        f"--user-data-dir={tmp_path / 'profile'}",
    ]
    command += [
        "--host-resolver-rules=MAP * ~NOTFOUND",
        "--enable-logging=stderr",
        "--virtual-time-budget=5000",
        "--dump-dom",
        page.as_uri(),
    ]
    done = subprocess.run(command, capture_output=True, text=True, timeout=120)
    assert "<title>true,true,true</title>" in done.stdout and ":CONSOLE" not in done.stderr


def test_missing_gl_costs_only_the_pictures(cli, tmp_path):
    done = cli(
        "run",
        "fzg-c",
        *QUICK,
        "--out",
        "out",
        env=os.environ | {"__EGL_VENDOR_LIBRARY_FILENAMES": "/none", "VTK_DEFAULT_OPENGL_WINDOW": "vtkEGLRenderWindow"},
    )
    page = (tmp_path / "out/report.html").read_text(encoding="utf-8")
    assert (
        done.returncode == 0
        and "libegl1" in page
        and "image/png" not in page
        and "image/svg" in page
        and "no notch effect" in page
    )
    assert load_result(tmp_path / "out").fem.contact.pressure == approx(1096.7, rel=0.02)
