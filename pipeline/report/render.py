"""The script that draws a scene with PyVista. It stands alone, and warms up while the solve runs."""

import sys
from pathlib import Path

import numpy as np
import pyvista as pv
from numpy.typing import ArrayLike
from PIL import Image

WIDTH = 1200
HEIGHT = 520
REGION_COLOURS = ["#e4e4e4", "#f2b56b", "#8db8e8", "#f7dcb8", "#cfe0f4", "#cfe3c8"]
LINE_LIFT = 3e-3  # of a body's size
UP = np.array([0.0, 1.0, 0.0])

Scene = dict[str, np.ndarray]


def _surface(points: np.ndarray, quads: np.ndarray, values: np.ndarray | None = None) -> pv.PolyData:
    surface = pv.PolyData.from_regular_faces(points, quads)
    if values is not None:
        surface["values"] = values
    return surface


def _coloured(plotter: pv.Plotter, surface: pv.PolyData, top: float, **style: float) -> None:
    """The page draws the colour bar, clear of the picture."""
    plotter.add_mesh(surface, cmap="turbo", clim=(0, top), show_scalar_bar=False, **style)


def _shoot(
    plotter: pv.Plotter, points: np.ndarray, towards: ArrayLike, up: np.ndarray, *, width: int, margin: float
) -> np.ndarray:
    """A parallel view from the direction `towards` that holds the points. Clears the plotter."""
    towards = np.asarray(towards) / np.linalg.norm(towards)
    right = np.cross(up, towards) / np.linalg.norm(np.cross(up, towards))
    frame = np.array([right, np.cross(towards, right), towards])
    local = points @ frame.T
    centre = (local.min(axis=0) + local.max(axis=0)) / 2 @ frame
    extent = np.ptp(local, axis=0)
    plotter.window_size = [width, HEIGHT]
    plotter.camera_position = [centre + 5 * np.linalg.norm(extent) * towards, centre, frame[1]]
    plotter.camera.parallel_scale = max(margin * extent[1], 1.05 * extent[0] * HEIGHT / width) / 2
    plotter.reset_camera_clipping_range()
    plotter.suppress_rendering = False
    plotter.render()
    image = plotter.screenshot()
    plotter.suppress_rendering = True  # it would draw again for every actor that is added
    plotter.clear_actors()
    return image


def _mesh(plotter: pv.Plotter, scene: Scene, section: bool) -> np.ndarray:
    towards = np.array([0.0, 0.0, -1.0] if section else [-0.75, 0.35, -0.6])
    shown = []
    for index in (0, 1):
        points, edges, quads = scene[f"placed{index}"], scene[f"edges{index}"], scene[f"quads{index}"]
        regions = scene[f"regions{index}"]
        if section:  # the end face alone: behind it, a tilted or helical tooth would smear its edges
            layer = scene[f"layer{index}"]
            on_face = np.all(edges < layer, axis=1)
            edges, quads, regions = edges[on_face], quads[on_face.repeat(4)], regions[on_face.repeat(4)]
            points = points[:layer] * (1, 1, 0)
        surface = _surface(points, quads)
        surface.cell_data["region"] = regions
        plotter.add_mesh(
            surface, cmap=REGION_COLOURS, clim=(0.5, 6.5), show_scalar_bar=False, ambient=0.45, diffuse=0.6
        )
        # Towards the viewer by a few pixels, or the lines would sink into their own faces in places.
        lifted = points + LINE_LIFT * np.ptp(points, axis=0).max() * towards
        lines = pv.PolyData(lifted, lines=np.column_stack([np.full(len(edges), 9), edges]).ravel())
        plotter.add_mesh(lines, color="#222222", line_width=1)
        shown.append(points)
    return _shoot(plotter, np.concatenate(shown), towards, UP, width=WIDTH // 2, margin=1.05)


def _whole(plotter: pv.Plotter, scene: Scene, index: int) -> np.ndarray:
    sectors = scene[f"whole_points{index}"]
    quads = scene[f"whole_quads{index}"].reshape(1, -1, 4) + sectors.shape[1] * np.arange(len(sectors))[:, None, None]
    shown = [sectors.reshape(-1, 3) * half for half in scene["halves"]]
    for points in shown:
        surface = _surface(points, quads.reshape(-1, 4), scene[f"whole_stress{index}"].ravel())
        _coloured(plotter, surface, float(scene[f"peak{index}"]), ambient=0.6, diffuse=0.5)
    return _shoot(plotter, np.concatenate(shown), (0.35, 0.65, -0.68), UP, width=WIDTH // 2, margin=1.05)


def _pressure(plotter: pv.Plotter, scene: Scene) -> np.ndarray:
    normal = scene["normal0"] * (1, 1, 0)
    top = float(scene["pressure_top"])
    lift = 2e-3 * np.ptp(scene["active0"][:, 1]) * normal
    for half in scene["halves"]:
        plotter.add_mesh(
            _surface(scene["points0"] * half, scene["tooth_quads0"]), color="#d9d9d9", ambient=0.4, diffuse=0.6
        )
        patch = _surface((scene["contact_points"] + lift) * half, scene["contact_quads"], scene["pressure"])
        _coloured(plotter, patch.clip_scalar(value=1e-3 * top, invert=False), top, lighting=False)
    shown = np.concatenate([scene["active0"] * half for half in scene["halves"]])
    return _shoot(plotter, shown, normal + np.array([0, 0.1, -0.15]), UP, width=WIDTH, margin=1.3)


def _root(plotter: pv.Plotter, scene: Scene, index: int) -> np.ndarray:
    side = np.sign(scene[f"normal{index}"][0])
    points = scene[f"points{index}"]
    active = scene[f"active{index}"]
    surface = _surface(points, scene[f"tooth_quads{index}"], scene[f"stress{index}"])
    points = points[scene[f"tooth_nodes{index}"]]
    _coloured(plotter, surface, float(scene[f"peak{index}"]), ambient=0.5, diffuse=0.5)
    up = side * UP  # an internal tooth, loaded on its -x side, is stood upright
    towards = np.array([side, 0, -0.9]) + 0.5 * up if not scene["plane"] else np.array([0, 0, -1])
    return _shoot(
        plotter,
        points if np.ptp(points[:, 1]) < 5 * np.ptp(active[:, 1]) else active,
        towards,
        up,
        width=WIDTH // 2,
        margin=1.1,
    )


def main(folder: Path) -> None:
    (folder / "loaded").touch()
    plotter = pv.Plotter(off_screen=True)
    plotter.set_background("white")
    plotter.enable_parallel_projection()
    sample = pv.Sphere().elevation()
    _coloured(plotter, sample, 1, ambient=0.5, diffuse=0.5)
    if np.ptp(_shoot(plotter, sample.points, (1, 0, 0), UP, width=WIDTH // 2, margin=1)) == 0:
        sys.exit("the picture is blank")
    (folder / "ready").touch()
    sys.stdin.read()  # until the scene is written, or the parent is gone
    scene = dict(np.load(folder / "scene.npz"))
    pictures = {
        "mesh": [_mesh(plotter, scene, section) for section in (True, False)],
        "pressure": [_pressure(plotter, scene)],
        "root": [_root(plotter, scene, index) for index in (0, 1)],
    }
    if "whole_points0" in scene:
        pictures["whole"] = [_whole(plotter, scene, index) for index in (0, 1)]
    for name, images in pictures.items():
        Image.fromarray(np.hstack(images)).save(folder / f"{name}.png")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
