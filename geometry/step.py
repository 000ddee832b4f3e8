"""STEP, STL and glTF files of named, coloured parts. A part that is placed several times is stored once."""

import errno
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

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
from OCP.TDocStd import TDocStd_Document
from OCP.TopLoc import TopLoc_Location
from OCP.XCAFDoc import XCAFDoc_ColorType, XCAFDoc_DocumentTool

SCHEMAS = {"AP242": "AP242DIS", "AP214": "AP214IS"}
BLUE = (0.35, 0.55, 0.8)
OCHRE = (0.85, 0.65, 0.3)
GREY = (0.6, 0.6, 0.62)
GREEN = (0.45, 0.65, 0.45)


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
    def location(self) -> Any:
        transform = gp_Trsf()
        transform.SetValues(*np.column_stack([self.rotation, self.origin]).ravel())
        return TopLoc_Location(transform)

    @property
    def solid(self) -> Any:
        return cq.Shape.cast(self.part.solid.wrapped.Moved(self.location))


def _document(name: str, content: Part | Sequence[Placed], spell: Any = str) -> Any:
    document = TDocStd_Document(TCollection_ExtendedString("BinXCAF"))
    XCAFDoc_DocumentTool.SetLengthUnit_s(document, 0.001)
    shapes, colours = (
        XCAFDoc_DocumentTool.ShapeTool_s(document.Main()),
        XCAFDoc_DocumentTool.ColorTool_s(document.Main()),
    )

    def named(label: Any, text: str) -> Any:
        TDataStd_Name.Set_s(label, TCollection_ExtendedString(spell(re.sub(r"[\x00-\x1f]", " ", text)), True))
        return label

    def add(part: Part) -> Any:
        label = named(shapes.AddShape(part.solid.wrapped, False), part.name)
        colours.SetColor(label, Quantity_Color(*part.colour, Quantity_TOC_sRGB), XCAFDoc_ColorType.XCAFDoc_ColorSurf)
        return label

    if isinstance(content, Part):
        add(content)
        return document
    top, labels = (
        named(shapes.NewShape(), name),
        {part: add(part) for part in dict.fromkeys(item.part for item in content)},
    )
    parts = [item.part for item in content]
    for index, item in enumerate(content):
        number = f" {parts[:index].count(item.part) + 1}" if parts.count(item.part) > 1 else ""
        named(shapes.AddComponent(top, labels[item.part], item.location), item.part.name + number)
    shapes.UpdateAssemblies()
    return document


def write_step(path: Path, name: str, content: Part | Sequence[Placed], schema: str = "AP242") -> None:
    """In mm. Names may hold any text."""
    for printer in Message.DefaultMessenger_s().Printers():
        printer.SetTraceLevel(Message_Gravity.Message_Fail)
    STEPCAFControl_Controller.Init_s()
    Interface_Static.SetCVal_s("write.step.schema", SCHEMAS[schema])
    Interface_Static.SetCVal_s("write.step.unit", "MM")
    Interface_Static.SetIVal_s("write.surfacecurve.mode", 0)  # readers rebuild these, and they double the size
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
        raise OSError(errno.EIO, f"{path.name} could not be written in full")
    # A tenth of the file is spaces, and digits far below a nanometre.
    text = re.sub(r"(?m)^(#\d+) = ", r"\1=", re.sub(r"\n +", "", text))
    text = re.sub(r"CARTESIAN_POINT[^;]*", lambda point: re.sub(r"(\.\d{8})\d+(?![\dE])", r"\1", point[0]), text)
    path.write_text(
        re.sub(r"toothpair-name-(\d+)", lambda found: step_string(names[int(found[1])]), text), encoding="ascii"
    )


def step_string(text: str) -> str:
    """Text as ISO 10303-21 spells it between apostrophes."""
    text = text.replace("\\", "\\\\").replace("'", "''")
    text = re.sub(
        r"[\x7f-\uffff]+", lambda run: "\\X2\\" + "".join(f"{ord(letter):04X}" for letter in run[0]) + "\\X0\\", text
    )
    return re.sub(r"[^\x00-\uffff]", lambda letter: f"\\X4\\{ord(letter[0]):08X}\\X0\\", text)


def triangulate(part: Part, tolerance: float) -> None:
    settings = IMeshTools_Parameters()
    settings.Deflection = settings.DeflectionInterior = tolerance
    settings.Angle, settings.AngleInterior, settings.InParallel = 1.0, 2.0, True
    settings.ControlSurfaceDeflection = False  # the edges already follow every bend of a tooth
    BRepMesh_IncrementalMesh(part.solid.wrapped, settings)


def write_stl(path: Path, part: Part) -> None:
    """Of a part that has been triangulated."""
    writer = StlAPI_Writer()
    writer.ASCIIMode = False
    if not writer.Write(part.solid.wrapped, str(path)):
        raise OSError(errno.EIO, f"{path.name} could not be written in full")
    # A coordinate of 1e-15 on one face and -1e-15 on its neighbour would read as a crack.
    facets = np.memmap(path, np.dtype([("numbers", "<f4", 12), ("spare", "<u2")]), "r+", offset=84)
    facets["numbers"][np.abs(facets["numbers"]) < 1e-7] = 0
    facets.flush()


def write_gltf(path: Path, name: str, content: Sequence[Placed]) -> None:
    """Binary glTF, in metres with y up as that format wants, of parts that have been triangulated."""
    writer = RWGltf_CafWriter(TCollection_AsciiString(str(path)), True)
    writer.SetMergeFaces(True)
    writer.ChangeCoordinateSystemConverter().SetInputLengthUnit(0.001)
    writer.ChangeCoordinateSystemConverter().SetInputCoordinateSystem(
        RWMesh_CoordinateSystem.RWMesh_CoordinateSystem_Zup
    )
    if not writer.Perform(_document(name, content), TColStd_IndexedDataMapOfStringString(), Message_ProgressRange()):
        raise OSError(errno.EIO, f"{path.name} could not be written in full")
