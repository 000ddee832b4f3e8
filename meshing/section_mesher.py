"""Meshes a tooth's section: a structured shell under each side, and a core of gmsh's cells between them."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..geometry.errors import NoSolutionError
from ..geometry.form import ToothForm
from ..geometry.numerics import Array
from ..geometry.tooth import Tooth
from .cad import CadFaces
from .core import ATTEMPTS, Attempt, Core, mesh_core
from .grading import Plan, Zone, divide
from .lagrange import grid_cells, nine_node_quads, with_midpoints
from .section import Pinned, Section, loaded_mark, material_side, scaled_jacobians
from .shell import DEPTH_SLOPE, ROWS, SHALLOW, Chain, Side, divide_side

GOOD_ENOUGH = 0.3  # scaled Jacobian at which no further core is tried
HALVING_ATTEMPTS = 4  # after so many, half of that will do
LEAST_QUALITY = 0.02
THINNINGS = (1.0, 0.6, 0.3)  # of the shells' depths, tried in turn
FINER = 0.7  # the scale of a second try, away from the contact

DEEPEST_AT_TIP = 0.33  # of the tip land for each shell, which leaves the core a third
TIP_SIZE = 0.8  # of the core's cells on the tip land, in depths of the shell beside them
CORE_SIZE = 1.3  # modules, at the default size
CUT_CELLS = 3  # down a deep cut, at the default size
CUT_GROWTH = 1.4  # over the plan's, as nodes on the cuts cost most in a ring
RIM_SIZE = 0.7  # the least, in the core's size

NO_NODE = -1


def mesh_section(cad: CadFaces, tooth: Tooth, plan: Plan) -> Section:
    section = _best_section(cad, tooth, plan) or _best_section(cad, tooth, replace(plan, scale=FINER * plan.scale))
    if section is None:
        raise NoSolutionError(f"No valid mesh of the {tooth.form.name}'s section was found. Try another mesh.size.")
    return section


def _best_section(cad: CadFaces, tooth: Tooth, plan: Plan) -> Section | None:
    form = tooth.form
    sides = {mark: divide_side(cad, mark, plan, mark == loaded_mark(form), form.module) for mark in "+-"}
    best = None
    best_quality = LEAST_QUALITY
    for thinning in THINNINGS:
        for tried, attempt in enumerate(ATTEMPTS):
            if section := _Builder(cad, form, plan).build(sides, thinning, attempt):
                quality = _quality(section, cad, tooth)
                if quality > best_quality:
                    best = section
                    best_quality = quality
            if best and best_quality > GOOD_ENOUGH / (1 + tried / HALVING_ATTEMPTS):
                return best
    return best


def _quality(section: Section, cad: CadFaces, tooth: Tooth) -> float:
    """The least scaled Jacobian, in mid-face and at the +z end."""
    places = np.array([0.0, tooth.face_width / 2])
    return min(scaled_jacobians(points, section.quads).min() for points in section.carried(cad, tooth, places))


class _Shell(NamedTuple):
    side: Side
    grid: Array  # of node numbers (row from the surface, along from the cut); NO_NODE below a shallow stretch
    tip_depth: float  # how much of the tip land it takes

    @property
    def on_cut(self) -> Array:
        return self.grid[:SHALLOW, 0]

    @property
    def on_tip(self) -> Array:
        last = self.grid[:, -1]
        return last[last != NO_NODE]

    @property
    def inner_border(self) -> Array:
        """From the cut to the tip. It steps inwards where the shell deepens."""
        shallow_row = self.grid[SHALLOW - 1]
        deep_row = self.grid[-1]
        if deep_row[-1] == NO_NODE:
            return shallow_row
        step = int(np.argmax(deep_row != NO_NODE))
        return np.concatenate([shallow_row[:step], self.grid[SHALLOW - 1 :, step], deep_row[step + 1 :]])

    def lines(self) -> dict[str, Array]:
        """Of nodes on the surface. The root has one cell at least."""
        surface = self.grid[0]
        root_end = max(self.side.fillet.start, 2)
        return {"fillet": surface[self.side.fillet], "flank": surface[self.side.flank], "root": surface[: root_end + 1]}

    def blocks(self) -> dict[str, Array]:
        """Of cells (cell, 3, 3), below the flank's start and from there on."""
        cells = grid_cells(self.grid)
        first_of_flank = self.side.flank.start // 2
        parts = {"fillet_shell": cells[:, :first_of_flank], "contact_shell": cells[:, first_of_flank:]}
        return {name: part[np.all(part != NO_NODE, axis=(2, 3))] for name, part in parts.items()}


class _Border(NamedTuple):
    """The core's nodes on the CAD faces, less those that the shells have."""

    cuts: dict[str, Array]  # by side, down to the rim
    tip: Array  # from "+" to "-"
    rim: Array  # likewise, between the cuts


class _Builder:
    """One try. It numbers the nodes as they are added."""

    def __init__(self, cad: CadFaces, form: ToothForm, plan: Plan) -> None:
        self._form = form
        self._plan = plan
        self._tip = Chain(cad, ["tip"])
        self._rim = Chain(cad, ["rim"])
        self._cuts = {mark: Chain(cad, ["cut" + mark]) for mark in "+-"}
        self._points = np.empty((0, 2))
        self._boundary: list[Pinned] = []

    def build(self, sides: dict[str, Side], thinning: float, attempt: Attempt) -> Section | None:
        # Both cuts get the same nodes, so that copies of the sector join up.
        cut_depth = thinning * min(side.depths[0] for side in sides.values())
        shells = {mark: self._add_shell(mark, side, thinning, cut_depth) for mark, side in sides.items()}
        border = self._add_border(shells, cut_depth)
        loop = _loop_round_core(shells, border)
        core = mesh_core(self._points[loop[::2]], self._plan.growth, self._largest_size, attempt)
        if core is None:
            return None

        blocks = {"core": self._add_core(loop, core)}
        lines = self._outer_lines(shells, border)
        loaded = loaded_mark(self._form)
        back = "-" if loaded == "+" else "+"
        for prefix, shell in (("", shells[loaded]), ("back_", shells[back])):
            blocks |= {prefix + name: block for name, block in shell.blocks().items()}
            lines |= {prefix + name: line for name, line in shell.lines().items()}
        quads = np.concatenate([self._anticlockwise(block) for block in blocks.values()])
        return Section(self._points, quads, self._boundary, lines, _regions(blocks))

    @property
    def _core_size(self) -> float:
        return CORE_SIZE * self._form.module * self._plan.scale**0.5

    @property
    def _largest_size(self) -> float:
        """More than the core's usual size, behind a deep rim."""
        return max(self._core_size, self._cuts["+"].length / CUT_CELLS * self._plan.scale**0.5)

    def _add(self, points: Array) -> Array:
        """New nodes at points (node, xy)."""
        numbers = len(self._points) + np.arange(len(points))
        self._points = np.concatenate([self._points, points])
        return numbers

    def _pin(self, nodes: Array, chain: Chain, places: Array) -> None:
        """Put nodes on the CAD faces."""
        self._points[nodes] = chain.points(places)
        self._boundary += [Pinned(face, nodes[which], t) for face, which, t in chain.parameters(places)]

    def _add_on(self, chain: Chain, places: Array) -> Array:
        nodes = self._add(np.zeros((len(places), 2)))
        self._pin(nodes, chain, places)
        return nodes

    def _shell_depths(self, side: Side, thinning: float, cut_depth: float) -> Array:
        """The side's own, led gently into the depth at the cut and the room on the tip land."""
        from_cut = cut_depth + DEPTH_SLOPE * side.vertices
        from_tip = DEEPEST_AT_TIP * self._tip.length + DEPTH_SLOPE * (side.vertices[-1] - side.vertices)
        depths = np.minimum(np.minimum(thinning * side.depths, from_cut), from_tip)
        depths[0] = cut_depth
        return depths

    def _add_shell(self, mark: str, side: Side, thinning: float, cut_depth: float) -> _Shell:
        cut = self._cuts[mark]
        depths = self._shell_depths(side, thinning, cut_depth)
        tip_depths = depths[-1] * ROWS
        on_cut = cut_depth * ROWS
        on_tip = tip_depths if mark == "+" else self._tip.length - tip_depths
        cut_point = cut.points(on_cut)[-1]
        tip_point = self._tip.points(on_tip)[-1]
        points = side.shell(depths, cut_point, tip_point, material_side(self._form, mark))

        used = np.zeros(points.shape[:2], dtype=bool)
        used[:SHALLOW] = True
        if mark == loaded_mark(self._form):
            used[:, side.flank.start :] = True
        grid = np.full(used.shape, NO_NODE)
        grid[used] = self._add(points[used])

        rows_at_tip = used[:, -1]
        shell = _Shell(side, grid, tip_depth=tip_depths[rows_at_tip][-1])
        self._pin(shell.on_cut, cut, on_cut[:SHALLOW])
        self._pin(shell.on_tip, self._tip, on_tip[rows_at_tip])
        self._pin(grid[0], side.chain, with_midpoints(side.vertices))
        return shell

    def _divide_cut(self, cut_depth: float) -> Array:
        """From the shell down to the rim."""
        length = self._cuts["+"].length
        zones = [Zone(0, cut_depth, cut_depth), Zone(0, length, self._largest_size)]
        return divide([cut_depth * ROWS[SHALLOW - 1], length], zones, CUT_GROWTH * self._plan.growth)

    def _divide_tip(self, shells: dict[str, _Shell]) -> Array:
        """Between the shells."""
        length = self._tip.length
        first = shells["+"].tip_depth
        last = shells["-"].tip_depth
        zones = [Zone(0.0, 0.0, TIP_SIZE * first), Zone(length, length, TIP_SIZE * last)]
        return divide([first, length - last], zones, self._plan.growth)

    def _divide_rim(self, last_on_cut: float, other_edges: int) -> Array:
        """`other_edges` are those round the core but for the cuts, which have as many as each other."""
        size = max(last_on_cut, RIM_SIZE * self._core_size)
        count = max(1, round(self._rim.length / size))
        count += (other_edges + count) % 2  # quadrilaterals need an even number of edges round them
        return np.linspace(0, self._rim.length, count + 1)

    def _add_border(self, shells: dict[str, _Shell], cut_depth: float) -> _Border:
        cut_vertices = self._divide_cut(cut_depth)
        tip_vertices = self._divide_tip(shells)
        shell_edges = sum(len(shell.inner_border) // 2 for shell in shells.values())
        rim_vertices = self._divide_rim(np.diff(cut_vertices)[-1], shell_edges + len(tip_vertices) - 1)
        return _Border(
            cuts={mark: self._add_on(cut, with_midpoints(cut_vertices)[1:]) for mark, cut in self._cuts.items()},
            tip=self._add_on(self._tip, with_midpoints(tip_vertices)[1:-1]),
            rim=self._add_on(self._rim, with_midpoints(rim_vertices)[1:-1]),
        )

    def _add_core(self, loop: Array, core: Core) -> Array:
        """Its cells with nine nodes. Those on the loop are there already."""
        on_loop = loop[::2]
        vertices = np.concatenate([on_loop, self._add(core.vertices[len(on_loop) :])])
        corners = vertices[core.quads]
        middles = self._add_middles(loop, corners)
        centres = self._add(_patch_centres(self._points[corners], self._points[middles]))
        return nine_node_quads(corners, middles, centres)

    def _add_middles(self, loop: Array, corners: Array) -> Array:
        """(cell, 4): the node in the middle of the edge after each corner."""
        loop_edges = _edges_round(loop[::2])
        all_edges = np.concatenate([loop_edges, _edges_round(corners)])
        edges, edge_numbers = np.unique(all_edges, axis=0, return_inverse=True)
        of_loop, of_cells = np.split(edge_numbers, [len(loop_edges)])
        middles = np.full(len(edges), NO_NODE)
        middles[of_loop] = loop[1::2]
        inner = middles == NO_NODE
        middles[inner] = self._add(self._points[edges[inner]].mean(axis=1))
        return middles[of_cells].reshape(-1, 4)

    def _outer_lines(self, shells: dict[str, _Shell], border: _Border) -> dict[str, Array]:
        """The tip land runs from the loaded side to the other."""
        tip_land = np.concatenate([shells["+"].on_tip, border.tip, shells["-"].on_tip[::-1]])
        return {
            "tip": tip_land if loaded_mark(self._form) == "+" else tip_land[::-1],
            "rim": np.concatenate([border.cuts["+"][-1:], border.rim, border.cuts["-"][-1:]]),
            "cut+": np.concatenate([shells["+"].on_cut, border.cuts["+"]]),
            "cut-": np.concatenate([shells["-"].on_cut, border.cuts["-"]]),
        }

    def _anticlockwise(self, quads: Array) -> Array:
        # One decision for the block, so that a folded cell still shows as inverted.
        return quads if np.median(scaled_jacobians(self._points, quads)) > 0 else quads[:, ::-1]


def _loop_round_core(shells: dict[str, _Shell], border: _Border) -> Array:
    """Vertices and middles in turn: up the "+" shell, over the tip, down the "-" side and back along the rim."""
    return np.concatenate(
        [
            shells["+"].inner_border,
            border.tip,
            shells["-"].inner_border[::-1],
            border.cuts["-"],
            border.rim[::-1],
            border.cuts["+"][::-1],
        ]
    )


def _edges_round(polygons: Array) -> Array:
    """(edge, 2), with the lower node first, of polygons (..., corner)."""
    ends = np.stack([polygons, np.roll(polygons, -1, axis=-1)], axis=-1)
    return np.sort(ends, axis=-1).reshape(-1, 2)


def _patch_centres(corners: Array, middles: Array) -> Array:
    """Of cells with curved edges, from points (cell, 4, xy): Σ middles / 2 − Σ corners / 4."""
    return middles.sum(axis=1) / 2 - corners.mean(axis=1)


def _regions(blocks: dict[str, Array]) -> dict[str, Array]:
    """Each block's cell numbers, when they follow one another."""
    regions = {}
    start = 0
    for name, block in blocks.items():
        regions[name] = np.arange(start, start + len(block))
        start += len(block)
    return regions
