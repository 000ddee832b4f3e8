"""An A3 drawing sheet in DXF. Parts are drawn full size, and the frame and lettering are scaled up round them."""

import re
from collections.abc import Iterable, Sequence
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

import ezdxf
import numpy as np
from ezdxf.document import Drawing
from ezdxf.enums import TextEntityAlignment

from ...geometry.numerics import Array

if TYPE_CHECKING:
    from ezdxf.addons.drawing.properties import BackendProperties
    from ezdxf.fonts.fonts import AbstractFont
    from ezdxf.npshapes import NumpyPath2d

WIDTH = 420.0  # A3, ISO 216
HEIGHT = 297.0
MARGIN = 10.0
COLUMN = 112.0  # of the tables at the right
VIEW_WIDTH = WIDTH - 2 * MARGIN - COLUMN - 10
ROW = 6.0  # height of a table's row
LETTER = 2.5  # and of its letters, ISO 3098
SCALES = (0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 2.5, 4, 5, 10, 15, 20, 25, 50, 100, 200, 500)  # part over paper
FONT = "DejaVuSans.ttf"
_LAYERS = {
    "OUTLINE": ("Continuous", 50),
    "THIN": ("Continuous", 18),
    "CENTRE": ("AXIS", 18),
    "NOTES": ("Continuous", 25),
}


@cache
def _font() -> "AbstractFont":
    """matplotlib ships this font, so a bare machine can letter its PDFs too."""
    import matplotlib
    from ezdxf.fonts import fonts

    fonts.font_manager.scan_folder(Path(matplotlib.get_data_path(), "fonts", "ttf"))
    return fonts.make_font(FONT, 1.0)


def dxf_text(text: str) -> str:
    """So that none of DXF's control codes can form."""
    text = re.sub(r"[\x00-\x1f\x7f]", " ", text).replace("^", "^ ")
    return re.sub(r"\\(?=[UM]\+)", "\\\\\u200b", re.sub(r"%{2,}", lambda run: "%%%" * len(run[0]), text))


def new_document() -> Drawing:
    document = ezdxf.new("R2013", units=ezdxf.units.MM)
    document.linetypes.add("AXIS", [12.0, 8.0, -1.5, 1.0, -1.5])
    document.styles.add("LETTERING", font=FONT)
    for name, (linetype, weight) in _LAYERS.items():
        document.layers.add(name, linetype=linetype, lineweight=weight)
    return document


class Sheet:
    """Methods take the part's millimetres; `paper` converts the sheet's own."""

    def __init__(self, scale: float) -> None:
        _font()
        self.scale = scale
        self.document = new_document()
        self.space = self.document.modelspace()
        self.document.header["$LTSCALE"] = scale
        style: dict[str, float | str] = {
            "dimscale": scale,
            "dimtxt": LETTER,
            "dimasz": 2.5,
            "dimexo": 1.0,
            "dimexe": 1.5,
            "dimgap": 0.9,
            "dimtad": 1,
            "dimdec": 3,
            "dimzin": 8,
            "dimdsep": ord("."),
            "dimtih": 0,
            "dimtoh": 0,
            "dimlfac": 1,
            "dimtxsty": "LETTERING",
        }
        self.document.dimstyles.new("PARTS", dxfattribs=style)
        self.box(MARGIN, MARGIN, WIDTH - 2 * MARGIN, HEIGHT - 2 * MARGIN, "OUTLINE")

    def paper(self, x: float, y: float) -> Array:
        return self.scale * np.array([x, y])

    def line(self, points: Iterable[Iterable[float]], layer: str = "OUTLINE", close: bool = False) -> None:
        """Points are (x, y) or (x, y, bulge)."""
        self.space.add_lwpolyline(
            [tuple(map(float, point)) for point in points], format="xyb", close=close, dxfattribs={"layer": layer}
        )

    def circle(self, centre: Array, diameter: float, layer: str = "OUTLINE") -> None:
        self.space.add_circle(tuple(centre), diameter / 2, dxfattribs={"layer": layer})

    def hatch(self, loops: Sequence[Array], angle: float = 0.0) -> None:
        hatch = self.space.add_hatch(dxfattribs={"layer": "THIN"})
        hatch.set_pattern_fill("ANSI31", scale=0.8 * self.scale, angle=angle)
        for loop in loops:
            hatch.paths.add_polyline_path([tuple(map(float, point)) for point in loop])

    def dimension(self, first: Array, second: Array, through: Array, *, upright: bool, text: str = "<>") -> None:
        """`<>` in the text stands for the measured length."""
        points = {"base": tuple(through), "p1": tuple(first), "p2": tuple(second)}
        along = 1 if upright else 0
        length = abs(second[along] - first[along])
        width = self.scale * LETTER * _font().text_width(text.replace("<>", f"{round(length, 3):g}"))
        made = self.space.add_linear_dim(
            **points, angle=90 if upright else 0, text=text, dimstyle="PARTS", dxfattribs={"layer": "THIN"}
        )
        if width > length - self.scale:  # no room between the extension lines
            made.shift_text((length + width) / 2 + 3 * self.scale, 0)
        made.render()

    def text(
        self, text: str, place: Array, height: float = LETTER, align: str = "MIDDLE_LEFT", room: float = WIDTH
    ) -> None:
        """Text that is longer than `room` is set smaller, then cut short."""
        while (width := height * _font().text_width(text)) > 1.5 * room:
            text = text[: int(0.9 * len(text)) - 1] + "…"
        attributes = {"layer": "NOTES", "style": "LETTERING"}
        entity = self.space.add_text(
            dxf_text(text), height=self.scale * height * min(1, room / (width or 1)), dxfattribs=attributes
        )
        entity.set_placement(tuple(place), align=TextEntityAlignment[align])

    def box(self, x: float, y: float, width: float, height: float, layer: str = "THIN") -> None:
        self.line(
            [self.paper(x + right * width, y + up * height) for right, up in ((0, 0), (1, 0), (1, 1), (0, 1))],
            layer,
            True,
        )

    def table(self, top: float, widths: Sequence[float], rows: Sequence[Sequence[str]]) -> float:
        """In the right-hand column, downwards from `top`. A row of one cell is a heading. Returns its bottom."""
        for row in rows:
            x = WIDTH - MARGIN - COLUMN
            top -= ROW
            for width, cell in zip(widths if len(row) > 1 else [COLUMN], row, strict=True):
                self.box(x, top, width, ROW)
                self.text(cell, self.paper(x + 1.5, top + ROW / 2), LETTER if len(row) > 1 else 3.0, room=width - 3)
                x += width
        return top

    def title_block(self, title: str, part: str, facts: Sequence[tuple[str, str]]) -> None:
        ratio = f"1:{self.scale:g}" if self.scale >= 1 else f"{1 / self.scale:g}:1"
        rows = [
            ("Project", title),
            *facts,
            ("Scale", f"{ratio} on A3, sizes in mm"),
            ("Drawn by", "toothpair; not checked"),
        ]
        top = MARGIN + ROW * len(rows)
        left = WIDTH - MARGIN - COLUMN
        self.table(top, (28, COLUMN - 28), rows)
        self.box(left, MARGIN, COLUMN, top + 12 - MARGIN, "OUTLINE")
        self.text(part, self.paper(left + COLUMN / 2, top + 6), 5.0, "MIDDLE_CENTER", COLUMN - 6)

    def save_pdf(self, path: Path) -> None:
        from ezdxf.addons.drawing import Frontend, RenderContext, config
        from ezdxf.addons.drawing.matplotlib import MatplotlibBackend, to_matplotlib_path
        from matplotlib.figure import Figure
        from matplotlib.patches import PathPatch

        class Backend(MatplotlibBackend):
            def draw_filled_paths(self, paths: Iterable["NumpyPath2d"], properties: "BackendProperties") -> None:
                # Glyphs are wound correctly already, and ezdxf's search for holes fills half of the diameter sign.
                for glyph in filter(len, paths):
                    self.ax.add_artist(PathPatch(to_matplotlib_path([glyph]), color=properties.color, linewidth=0))

        figure = Figure(figsize=(WIDTH / 25.4, HEIGHT / 25.4))
        axes = figure.add_axes((0, 0, 1, 1))
        settings = config.Configuration(
            background_policy=config.BackgroundPolicy.WHITE,
            color_policy=config.ColorPolicy.BLACK,
            lineweight_scaling=72 / 25.4,
            max_flattening_distance=0.01 * self.scale,
        )
        Frontend(RenderContext(self.document), Backend(axes, adjust_figure=False), settings).draw_layout(self.space)
        axes.set_aspect("auto")
        axes.set(xlim=(0, WIDTH * self.scale), ylim=(0, HEIGHT * self.scale))
        figure.savefig(path, format="pdf")


def scale_for(*fits: tuple[float, float]) -> float:
    """The largest standard scale at which each (size, room on paper) fits."""
    return next((scale for scale in SCALES if all(size / scale <= room for size, room in fits)), SCALES[-1])
