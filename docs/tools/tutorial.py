"""Follows a page as its reader would: python docs/tools/tutorial.py PAGE FOLDER [COMMAND]

A `toml` block is saved under the name in its first line, a `diff` block edits that file, and the `toothpair` lines of
an `sh` block are run. Each line of a `text` block must be in what they printed, with its numbers within 3 %.
"""

import math
import re
import shlex
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

NUMBER = re.compile(r"-?\d+(?:\.\d+)?")
BAND = re.compile(r" ± [\d.]+")
TOLERANCE = 0.03  # other versions of gmsh mesh a little otherwise


class Step(NamedTuple):
    kind: str
    text: str


def steps_of(page: Path) -> list[Step]:
    return [Step(*found) for found in re.findall(r"^```(\w+)\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)]


def is_printed(line: str, output: str) -> bool:
    """However the output is spaced and wrapped."""
    line, output = (" ".join(BAND.sub("", text).split()) for text in (line, output))
    shape = f"({NUMBER.pattern})".join(map(re.escape, NUMBER.split(line)))
    wanted = [float(number) for number in NUMBER.findall(line)]
    return any(
        all(math.isclose(float(a), b, rel_tol=TOLERANCE) for a, b in zip(found.groups(), wanted, strict=True))
        for found in re.finditer(shape, output)
    )


def _edited(text: str, diff: str) -> str:
    for hunk in diff.split("\n\n"):
        lines = hunk.splitlines()
        before, after = ("".join(f"{line[1:]}\n" for line in lines if line[0] != sign) for sign in "+-")
        assert text.count(before) == 1, f"the file does not hold, once:\n{before}"
        text = text.replace(before, after)
    return text


def follow(page: Path, folder: Path, command: Sequence[str]) -> None:
    output = ""
    for kind, text in steps_of(page):
        if kind == "toml":
            case = folder / text.splitlines()[0].removeprefix("# ")
            case.write_text(text, encoding="utf-8")
        elif kind == "diff":
            case.write_text(_edited(case.read_text(encoding="utf-8"), text), encoding="utf-8")
        elif kind == "sh":
            lines = [shlex.split(line, comments=True) for line in text.splitlines() if line.startswith("toothpair ")]
            output = "".join(
                subprocess.check_output([*command, *line[1:]], cwd=folder, encoding="utf-8") for line in lines
            )
        elif kind == "text":
            missing = [line for line in text.splitlines() if line and not is_printed(line, output)]
            assert not missing, f"{missing} is not in:\n{output}"


if __name__ == "__main__":
    follow(Path(sys.argv[1]), Path(sys.argv[2]), sys.argv[3:] or ["toothpair"])
    print("It runs as written.")
