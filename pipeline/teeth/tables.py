"""The tables that all tooth analyses show."""

from collections.abc import Mapping, Sequence
from dataclasses import astuple

from ..report.tables import Cell, Length, Table, Value, banded, rounded, values_table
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
    return [row.quantity, row.method, row.formula, banded(row.fem, row.band), rounded(row.difference, 1)]


def comparison_table(comparison: Sequence[Comparison], note: str) -> Table:
    rows = [comparison_cells(row) for row in comparison]
    return Table("FE beside the formulas, MPa", COMPARISON_HEADERS, rows, note=note, brief=True)


def _edges_table(fem: Fem) -> Table:
    band = fem.uncertainty.get("contact.edge_line_load")
    rows = [
        (
            edge.name if edge.sharp else f"{edge.name}, rounded",
            banded(edge.line_load, band),
            edge.relief,
            edge.least_relief,
            edge.relief_length,
        )
        for edge in fem.contact.edges
    ]
    headers = ["Edge", "Load, N/mm", "Unloaded by", "of at least, mm", "over, mm"]
    return Table("Edges that bear", headers, rows, note="The reliefs were found together.", brief=True)


def fem_tables(fem: Fem, where: str) -> list[Table]:
    """`where` says where this kind reads `pressure`."""
    contact, bands = fem.contact, fem.uncertainty
    peak = (
        f"none: the {contact.edge} bears"
        if contact.edge
        else banded(contact.peak_pressure, bands.get("contact.peak_pressure"))
    )
    figures = [
        Value("Peak pressure", peak, "" if contact.edge else "MPa"),
        Value(
            "Rated pressure, with edges run in",
            banded(contact.rated_pressure, bands.get("contact.rated_pressure")),
            "MPa",
        ),
        Value(f"Pressure {where}", banded(contact.pressure, bands.get("contact.pressure")), "MPa"),
        Value("Half-width of the patch", contact.half_width, "mm"),
        Value("Force that slips", None if contact.slipping_share is None else 100 * contact.slipping_share, "%"),
        Value("Rotation", banded(1e3 * fem.rotation, bands.get("rotation")), "mrad"),
        Value("Reaction torque on the modelled teeth", fem.reaction_torque, "N m"),
        Value("Element size", fem.mesh_size, "mm"),
        Value("Unknowns", fem.dofs, ""),
    ]
    roots = Table(
        "FE root stress, MPa",
        ["Body", "Principal", "von Mises", "Other fillet: tension", "compression", "von Mises"],
        [
            (body, *(banded(value, bands.get(f"root.{body}.{name}")) for name, value in root))
            for body, root in fem.root.items()
        ],
    )
    meshes = Table(
        "Mesh of one tooth",
        ["Body", "Cells", "Nodes", "Least scaled Jacobian", "Mean", "Largest aspect ratio"],
        [(body, *astuple(quality)) for body, quality in fem.mesh.items()],
    )
    edges = [_edges_table(fem)] if contact.edges else []
    return [values_table(f"FE: {fem.method}", figures, brief=True), *edges, roots, meshes]


def teeth_table(bodies: Mapping[str, ToothGeometry]) -> Table:
    rows = []
    for name, label in _TOOTH_LABELS.items():
        values = [getattr(sizes, name) for sizes in bodies.values()]
        rows.append([label, *(values if name in _NOT_LENGTHS else (value and Length(value) for value in values))])
    faults = [
        f"The {body}'s span cannot be measured: {each.span_fault}." for body, each in bodies.items() if each.span_fault
    ]
    return Table("Teeth, mm", ["", *bodies], rows, note=" ".join(faults))
