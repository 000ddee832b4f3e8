"""Results in the terminal. Users' text is printed as text, never as markup."""

import re
from collections.abc import Iterable

from rich import box
from rich.console import Console
from rich.table import Table as RichTable
from rich.text import Text

from ..descriptions.tables import Table, checks_table, not_checked_table
from ..results import Result
from .remedies import other_warnings, remedies

_COLOURS = {"pass": "green", "fail": "red", "unchecked": "yellow"}


def console(stderr: bool = False) -> Console:
    found = Console(stderr=stderr, highlight=False, markup=False, emoji=False)
    if not found.is_terminal:
        found.width = 120
    return found


def plain(text: str, style: str = "") -> Text:
    return Text(re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", " ", text), style=style)


def print_tables(tables: Iterable[Table], warnings: Iterable[str] = ()) -> None:
    out = console()
    for table in tables:
        if table.brief and table.rows:
            drawn = RichTable(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
            for header, numeric in zip(table.headers, table.numeric, strict=True):
                drawn.add_column(plain(header), justify="right" if numeric else "left", overflow="fold")
            for row in table.cells:
                drawn.add_row(
                    *(plain(cell, "bold red" if cell in ("FAIL", "FAIL, within the band") else "") for cell in row)
                )
            out.print(plain(table.title, "bold"), drawn, "", sep="\n")
    for warning in warnings:
        out.print(Text("Warning: ", style="yellow") + plain(warning))


def print_outcome(tables: Iterable[Table], warnings: Iterable[str], summary: str) -> None:
    print_tables(tables, warnings)
    console().print(plain(summary))


def print_result(result: Result, tables: Iterable[Table]) -> None:
    out = console()
    if result.case.name:
        out.print(plain(result.case.name + "\n", "bold underline"))
    checks = [checks_table(result.checks), not_checked_table(result.not_checked)]
    print_tables([*tables, *checks], other_warnings(result.warnings, result.checks))
    if to_change := remedies(result.checks):
        out.print(plain("\nWhat to change", "bold"))
    for number, remedy in enumerate(to_change, start=1):
        out.print(plain(f"{number}. {remedy.advice}"))
        for shortfall in remedy.shortfalls:
            out.print(plain(f"   {shortfall}", "red"))
    out.print(plain(f"\n{result.verdict.upper()}. ", f"bold {_COLOURS[result.verdict]}") + plain(result.summary))
