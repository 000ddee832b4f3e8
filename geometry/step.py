"""STEP, STL and glTF files of named, coloured parts. A part that is placed several times is stored once."""

import errno
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from .numerics import Array
from .solids import cq

# isort: split
from OCP.BRepMesh import BRepMesh_IncrementalMesh
from OCP.gp import gp_Trsf
from OCP.IFSelect import IFSelect_ReturnStatus
from OCP.IMeshTools import IMeshTools_Parameters
from OCP.Interface import Interface_Static
from OCP.Message import Message, Message_Gravity, Message_ProgressRange
from OCP.Quantity import Quantity_Color, Quantity_TOC_sRGB
from OCP.RWGltf import RWGltf_CafWriter
from OCP.RWMesh import RWMesh_CoordinateSystem
from OCP.STEPCAFControl import STEPCAFControl_Controller, STEPCAFControl_Writer
from OCP.StlAPI import StlAPI_Writer
from OCP.TCollection import TCollection_AsciiString, TCollection_ExtendedString
from OCP.TColStd import TColStd_IndexedDataMapOfStringString
from OCP.TDataStd import TDataStd_Name
from OCP.TDF import TDF_Label
from OCP.TDocStd import TDocStd_Document
from OCP.TopLoc import TopLoc_Location
from OCP.XCAFDoc import XCAFDoc_ColorType, XCAFDoc_DocumentTool

SCHEMAS = {"AP242": "AP242DIS", "AP214": "AP214IS"}
BLUE = (0.35, 0.55, 0.8)
OCHRE = (0.85, 0.65, 0.3)
GREY = (0.6, 0.6, 0.62)
GREEN = (0.45, 0.65, 0.45)
MILLIMETRE = 0.001  # in metres
STL_HEADER = 84  # bytes
STL_FACET = np.dtype([("numbers", "<f4", 12), ("spare", "<u2")])


@dataclass(frozen=True, eq=False)
class Part:
    name: str
    solid: cq.Solid
    colour: tuple[float, float, float] = GREY


@dataclass(frozen=True, eq=False)
class Placed:
    part: Part
    rotation: Array
    origin: Array

    @property
    def location(self) -> TopLoc_Location:
        transform = gp_Trsf()
        transform.SetValues(*np.column_stack([self.rotation, self.origin]).ravel())
        return TopLoc_Location(transform)

    @property
    def solid(self) -> cq.Solid:
        return cq.Solid(self.part.solid.wrapped.Moved(self.location))


def _document(name: str, content: Part | Sequence[Placed], spell: Callable[[str], str] = str) -> TDocStd_Document:
    """Each name is stored as `spell` gives it."""
    document = TDocStd_Document(TCollection_ExtendedString("BinXCAF"))
    XCAFDoc_DocumentTool.SetLengthUnit_s(document, MILLIMETRE)
    shapes = XCAFDoc_DocumentTool.ShapeTool_s(document.Main())
    colours = XCAFDoc_DocumentTool.ColorTool_s(document.Main())

    def named(label: TDF_Label, text: str) -> TDF_Label:
        printable = re.sub(r"[\x00-\x1f]", " ", text)
        TDataStd_Name.Set_s(label, TCollection_ExtendedString(spell(printable), True))
        return label

    def add(part: Part) -> TDF_Label:
        label = named(shapes.AddShape(part.solid.wrapped, False), part.name)
        colour = Quantity_Color(*part.colour, Quantity_TOC_sRGB)
        colours.SetColor(label, colour, XCAFDoc_ColorType.XCAFDoc_ColorSurf)
        return label

    if isinstance(content, Part):
        add(content)
        return document
    assembly = named(shapes.NewShape(), name)
    parts = [item.part for item in content]
    labels = {part: add(part) for part in dict.fromkeys(parts)}
    for item, item_name in zip(content, _numbered_names(parts), strict=True):
        named(shapes.AddComponent(assembly, labels[item.part], item.location), item_name)
    shapes.UpdateAssemblies()
    return document


def _numbered_names(parts: list[Part]) -> list[str]:
    """A part that comes several times is "bolt 1", "bolt 2" and so on."""
    names = []
    for index, part in enumerate(parts):
        number = parts[:index].count(part) + 1
        names.append(f"{part.name} {number}" if parts.count(part) > 1 else part.name)
    return names


def write_step(path: Path, name: str, content: Part | Sequence[Placed], schema: str = "AP242") -> None:
    """In mm. Names may hold any text."""
    _set_up_step(schema)
    names: list[str] = []

    def token(text: str) -> str:
        # OpenCASCADE writes raw UTF-8 and folds long lines, so names go in afterwards, in the standard's encoding.
        names.append(text)
        return f"toothpair-name-{len(names) - 1}"

    writer = STEPCAFControl_Writer()
    writer.Transfer(_document(name, content, token))
    done = writer.Write(str(path)) == IFSelect_ReturnStatus.IFSelect_RetDone
    text = path.read_text(encoding="ascii", errors="replace") if done else ""
    if not text.rstrip().endswith("END-ISO-10303-21;"):
        raise _cut_short(path)
    text = re.sub(r"toothpair-name-(\d+)", lambda found: step_string(names[int(found[1])]), _compacted(text))
    path.write_text(text, encoding="ascii")


def _set_up_step(schema: str) -> None:
    for printer in Message.DefaultMessenger_s().Printers():
        printer.SetTraceLevel(Message_Gravity.Message_Fail)
    STEPCAFControl_Controller.Init_s()
    Interface_Static.SetCVal_s("write.step.schema", SCHEMAS[schema])
    Interface_Static.SetCVal_s("write.step.unit", "MM")
    Interface_Static.SetIVal_s("write.surfacecurve.mode", 0)  # readers rebuild these, and they double the size


def _compacted(text: str) -> str:
    """A tenth of a STEP file is spaces, and digits far below a nanometre."""

    def to_eight_decimals(point: re.Match[str]) -> str:
        return re.sub(r"(\.\d{8})\d+(?![\dE])", r"\1", point[0])

    text = re.sub(r"\n +", "", text)
    text = re.sub(r"(?m)^(#\d+) = ", r"\1=", text)
    return re.sub(r"CARTESIAN_POINT[^;]*", to_eight_decimals, text)


def step_string(text: str) -> str:
    """Text as ISO 10303-21 spells it between apostrophes."""

    def in_two_bytes(letters: re.Match[str]) -> str:
        codes = "".join(f"{ord(letter):04X}" for letter in letters[0])
        return f"\\X2\\{codes}\\X0\\"

    def in_four_bytes(letter: re.Match[str]) -> str:
        return f"\\X4\\{ord(letter[0]):08X}\\X0\\"

    text = text.replace("\\", "\\\\").replace("'", "''")
    text = re.sub(r"[\x7f-\uffff]+", in_two_bytes, text)
    return re.sub(r"[^\x00-\uffff]", in_four_bytes, text)


def triangulate(part: Part, tolerance: float) -> None:
    settings = IMeshTools_Parameters()
    settings.Deflection = tolerance
    settings.DeflectionInterior = tolerance
    settings.Angle = 1.0
    settings.AngleInterior = 2.0
    settings.InParallel = True
    settings.ControlSurfaceDeflection = False  # the edges already follow every bend of a tooth
    BRepMesh_IncrementalMesh(part.solid.wrapped, settings)


def write_stl(path: Path, part: Part) -> None:
    """Of a part that has been triangulated."""
    writer = StlAPI_Writer()
    writer.ASCIIMode = False
    if not writer.Write(part.solid.wrapped, str(path)):
        raise _cut_short(path)
    # A coordinate of 1e-15 on one face and -1e-15 on its neighbour would read as a crack.
    facets = np.memmap(path, STL_FACET, "r+", offset=STL_HEADER)
    numbers = facets["numbers"]
    numbers[np.abs(numbers) < 1e-7] = 0
    facets.flush()


def write_gltf(path: Path, name: str, content: Sequence[Placed]) -> None:
    """Binary glTF, in metres with y up as that format wants, of parts that have been triangulated."""
    writer = RWGltf_CafWriter(TCollection_AsciiString(str(path)), True)
    writer.SetMergeFaces(True)
    converter = writer.ChangeCoordinateSystemConverter()
    converter.SetInputLengthUnit(MILLIMETRE)
    converter.SetInputCoordinateSystem(RWMesh_CoordinateSystem.RWMesh_CoordinateSystem_Zup)
    if not writer.Perform(_document(name, content), TColStd_IndexedDataMapOfStringString(), Message_ProgressRange()):
        raise _cut_short(path)


def _cut_short(path: Path) -> OSError:
    return OSError(errno.EIO, f"{path.name} could not be written in full")
