"""The tables that all tooth analyses show."""

from collections.abc import Mapping, Sequence
from dataclasses import astuple

from ..report.tables import Cell, Length, Table, Value, rounded, values_table
from ..results import Comparison
from .figures import Fem, ToothGeometry

_TOOTH_LABELS = {
    "count": "Teeth",
    "profile_shift": "Profile shift",
    "reference_diameter": "Reference diameter",
    "base_diameter": "Base diameter",
    "tip_diameter": "Tip diameter",
    "root_diameter": "Root diameter",
    "form_diameter": "Root form diameter",
    "rim_diameter": "Model held at diameter",
    "tip_thickness": "Tip land, transverse",
    "normal_tip_thickness": "Tip land, normal",
    "span_teeth": "Teeth in the span",
    "span": "Span",
    "pin_diameter": "Ball diameter",
    "over_pins": "Size over balls",
}
_NOT_LENGTHS = ("count", "profile_shift", "span_teeth")
COMPARISON_HEADERS = ("Quantity", "Method", "Formula", "FE", "FE differs, %")


def comparison_cells(row: Comparison) -> list[Cell]:
    return [row.quantity, row.method, row.formula, row.fem, rounded(row.difference, 1)]


def comparison_table(comparison: Sequence[Comparison], note: str) -> Table:
    rows = [comparison_cells(row) for row in comparison]
    return Table("FE beside the formulas, MPa", COMPARISON_HEADERS, rows, note=note, brief=True)


def fem_tables(fem: Fem) -> list[Table]:
    contact = fem.contact
    figures = [
        Value("Contact pressure, away from edges", contact.pressure, "MPa"),
        Value("Edge pressure (mesh-dependent)", contact.edge_pressure, "MPa"),
        Value("Mean pressure along the edge", contact.edge_strip_pressure, "MPa"),
        Value("Half-width of the patch", contact.half_width, "mm"),
        Value("Force that slips", None if contact.slipping_share is None else 100 * contact.slipping_share, "%"),
        Value("Rotation", 1e3 * fem.rotation, "mrad"),
        Value("Reaction torque on the modelled teeth", fem.reaction_torque, "N m"),
        Value("Element size", fem.mesh_size, "mm"),
        Value("Unknowns", fem.dofs, ""),
    ]
    roots = Table(
        "FE root stress, MPa",
        ["Body", "Principal", "von Mises", "Other fillet: tension", "compression", "von Mises"],
        [(body, *root.model_dump().values()) for body, root in fem.root.items()],
    )
    meshes = Table(
        "Mesh of one tooth",
        ["Body", "Cells", "Nodes", "Least scaled Jacobian", "Mean", "Largest aspect ratio"],
        [(body, *astuple(quality)) for body, quality in fem.mesh.items()],
    )
    return [values_table(f"FE: {fem.method}", figures, brief=True), roots, meshes]


def teeth_table(bodies: Mapping[str, ToothGeometry]) -> Table:
    rows = []
    for name, label in _TOOTH_LABELS.items():
        values = [getattr(sizes, name) for sizes in bodies.values()]
        rows.append([label, *(values if name in _NOT_LENGTHS else (value and Length(value) for value in values))])
    faults = [
        f"The {body}'s span cannot be measured: {each.span_fault}." for body, each in bodies.items() if each.span_fault
    ]
    return Table("Teeth, mm", ["", *bodies], rows, note=" ".join(faults))
