"""The points of a study: a grid, a Latin hypercube or a table, and the cases that they give."""

import itertools
import math
import os
import re
from collections.abc import Collection, Hashable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from ...cases import units
from ...cases.common import BaseCase
from ...cases.loading import MOST_ERRORS_SHOWN, load_case
from ...cases.reference import key_paths, without_positions
from ...cases.study_tables import MOST_POINTS, full_key, read_table
from ...cases.toml_text import parse_value
from ...geometry.errors import InputError
from ..descriptions.quantities import MeshSharing
from ..kinds import analysis_of

WIDEST_SHARED_RANGE = 30  # of tooth force, on one mesh
_MISREAD = re.compile(
    r"wrong dimension|is not known|is ambiguous|is not a number|milli or mega|unknown key|no such key"
)


@dataclass(frozen=True)
class Point:
    changes: dict[str, object]
    case: BaseCase | None = None  # None when the changes give no valid case
    reason: str = ""
    group: int = 0  # the points of a group share a mesh


def unit_of(case: BaseCase, name: str) -> str:
    return key_paths(case.kind)[without_positions(name)].unit


def _in_case_units(case: BaseCase, name: str, value: object) -> float:
    dimensions = [each for each in vars(units).values() if isinstance(each, units.Dimension)]
    try:
        number = float(units.convert(value, next(each for each in dimensions if each.unit == unit_of(case, name))))
        if not math.isfinite(number):
            raise ValueError("a range needs finite ends")
    except (ValueError, TypeError) as error:
        raise InputError(f"{name}: {error}.") from None
    return number


def ends_of(case: BaseCase, name: str, ends: Collection[object]) -> tuple[float, float]:
    if isinstance(ends, str) or len(ends) != 2:
        raise InputError(f"{name}: a Latin hypercube needs a range of two ends, as in {name}=FROM:TO.")
    low, high = (_in_case_units(case, name, end) for end in _sharing_unit(list(ends)))
    return low, high


def _sharing_unit(values: Sequence[object]) -> list[object]:
    """In 240, 480, 960 kN m the last unit is meant for all."""
    parts = [units.split_number(str(value)) for value in values]
    if all(parts) and parts[-1] and parts[-1][2] and not any(part and part[2] for part in parts[:-1]):
        return [*(f"{value} {parts[-1][2]}" for value in values[:-1]), values[-1]]
    return list(values)


def split_values(text: str, single: bool = False) -> list[object]:
    """Semicolons separate if there are any, so that decimal commas can be used; otherwise commas do."""
    if single or ";" in text:
        parts = text.split(";")
    else:
        parts = text.split(",")
        # 0,5 and 1,250 and 480,000 are more likely one number than two.
        if re.search(r"\d,0\d|^\s*\d,\d{3}\b|^\s*0,\d+\s*$|\b0,\d+,0,\d", text):
            raise InputError(f"{text}: the commas may be inside numbers. Separate the values with semicolons.")
    return _sharing_unit([parse_value(part) for part in parts if part.strip()])


def parse_values(case: BaseCase, name: str, text: str, ranges: bool) -> list[object]:
    """The values of a --vary option: a list, FROM:TO:COUNT, or FROM:TO for a hypercube."""
    name = full_key(name, case.kind)
    parts = text.split(":")
    if ranges:
        return list(parts)
    if len(parts) == 1:
        return split_values(text)
    if len(parts) != 3 or not re.fullmatch(r"\s*[0-9]{1,9}\s*", parts[2]) or not 2 <= int(parts[2]) <= MOST_POINTS:
        raise InputError(f"{name}: write a range as FROM:TO:COUNT, with a count from 2 to {MOST_POINTS:,}.")
    return [float(f"{value:.12g}") for value in np.linspace(*ends_of(case, name, parts[:2]), int(parts[2]))]


def changes_of(
    case: BaseCase,
    vary: Mapping[str, Collection[object]],
    *,
    samples: int | None,
    seed: int,
    table: str | os.PathLike[str] | None,
) -> list[dict[str, object]]:
    """Every row of the table with every point of the grid or hypercube."""
    named = {full_key(name, case.kind): values for name, values in vary.items()}
    if not named and table is None:
        raise InputError("--vary: nothing is varied. Give --vary KEY=VALUES or --table FILE.")
    rows: list[dict[str, object]] = [{}] if table is None else read_table(Path(table), case.kind)
    for name, values in named.items():
        if isinstance(values, str) or not hasattr(values, "__len__") or not len(values):
            raise InputError(f"{name}: give a list of values.")
        if any(name in row for row in rows):
            raise InputError(f"{name}: it is both varied and in the table. Keep one.")
    count = len(rows) * (math.prod(map(len, named.values())) if samples is None else samples)
    if not 0 < count <= MOST_POINTS or seed < 0:
        raise InputError(
            f"A study has from 1 to {MOST_POINTS:,} points and a seed of 0 or more; this one has {count:,} and {seed}."
        )
    if samples is None:
        combinations = list(itertools.product(*named.values()))
    else:
        generator = np.random.default_rng(seed)
        columns = [_stratified(case, name, ends, samples, generator) for name, ends in named.items()]
        combinations = list(zip(*columns, strict=True)) or [()]
    return [row | dict(zip(named, values, strict=True)) for row in rows for values in combinations]


def _stratified(
    case: BaseCase, name: str, ends: Collection[object], count: int, generator: np.random.Generator
) -> list[float]:
    low, high = ends_of(case, name, ends)
    values = low + (high - low) * (generator.permutation(count) + generator.random(count)) / count
    whole = key_paths(case.kind)[without_positions(name)].whole
    return [round(value) if whole else float(f"{value:.6g}") for value in values]


def refuse_misread(points: Sequence[Point]) -> None:
    misread = dict.fromkeys(line for point in points for line in point.reason.split("\n") if _MISREAD.search(line))
    if misread:
        raise InputError("\n".join(list(misread)[:MOST_ERRORS_SHOWN]))


def value_in(case: BaseCase, name: str) -> object:
    value: object = case
    for part in name.split("."):
        value = value[int(part)] if isinstance(value, tuple) else getattr(value, part, None)
    return value


def tolerances_of(case: BaseCase, tolerances: Mapping[str, object]) -> dict[str, float]:
    """By their whole keys, in the case's units."""
    sizes = {}
    for short, size in tolerances.items():
        name = full_key(short, case.kind)
        own = value_in(case, name)
        if not isinstance(own, float):
            raise InputError(f"{name}: a tolerance needs a key that the case gives a size. Give it one with --set.")
        sizes[name] = abs(_in_case_units(case, name, size.lstrip("±+- ") if isinstance(size, str) else size))
        if not sizes[name]:
            raise InputError(f"{name}: its tolerance is zero. Leave it out.")
    return sizes


def shifted(case: BaseCase, offsets: Mapping[str, float]) -> BaseCase:
    """With so much added to these keys. One that cannot be negative, as a relief, stops at zero."""
    for name, offset in offsets.items():
        own = value_in(case, name)
        assert isinstance(own, float)
        try:
            case = load_case(case, {name: round(own + offset, 12)})
        except InputError as error:
            if "must be at least 0," not in str(error):
                raise
            case = load_case(case, {name: 0.0})
    return case


def make_points(case: BaseCase, changes: Sequence[Mapping[str, object]], share_meshes: bool) -> list[Point]:
    """A value out of range fails its point alone. One that cannot be read at all stops the study before it starts."""
    points = []
    for each in changes:
        try:
            points.append(Point(dict(each), load_case(case, each)))
        except InputError as error:
            points.append(Point(dict(each), reason=str(error)))
    refuse_misread(points)
    points = [replace(point, group=index) for index, point in enumerate(points)]
    return _on_shared_meshes(points) if share_meshes else points


def _on_shared_meshes(points: list[Point]) -> list[Point]:
    """Points that differ only in load or by microns get one group, and a mesh that suits all their forces."""
    cases = {index: point.case for index, point in enumerate(points) if point.case}
    sharing = {index: found for index, case in cases.items() if (found := analysis_of(case).mesh_sharing())}
    shared = list(points)
    for group in _load_groups(sharing):
        forces = [force for index in group for force in sharing[index].forces]
        flanks_differ = len({sharing[index].flanks for index in group}) > 1
        for index in group:
            case = load_case(cases[index], {"mesh.plain_flanks": True}) if flanks_differ else cases[index]
            if len(group) > 1 and not sharing[index].fixed:
                case = load_case(case, {"mesh.force_range": [min(forces), max(forces)]})
            shared[index] = replace(points[index], case=case, group=group[0])
    return shared


def _load_groups(sharing: Mapping[int, MeshSharing]) -> list[list[int]]:
    alike: dict[Hashable, list[int]] = {}
    for index, own in sharing.items():
        alike.setdefault(own.key, []).append(index)
    groups: list[list[int]] = []
    for indices in alike.values():
        least = 0.0
        for index in sorted(indices, key=lambda index: sharing[index].forces):
            force = min(sharing[index].forces)
            if force > WIDEST_SHARED_RANGE * least:
                groups.append([])
                least = force
            groups[-1].append(index)
    return groups
