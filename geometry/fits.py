"""Limits of size for clearance and centring fits (ISO 286-1): classes c to h and js, grades 5 to 11."""

import math
import re
from bisect import bisect_left
from dataclasses import dataclass

# Microns, for sizes up to and including each step in mm.
STEPS = (3, 6, 10, 18, 30, 50, 80, 120, 180, 250, 315, 400, 500, 630, 800, 1000, 1250, 1600, 2000, 2500, 3150)
GRADES = {
    5: (4, 5, 6, 8, 9, 11, 13, 15, 18, 20, 23, 25, 27, 32, 36, 40, 47, 55, 65, 78, 96),
    6: (6, 8, 9, 11, 13, 16, 19, 22, 25, 29, 32, 36, 40, 44, 50, 56, 66, 78, 92, 110, 135),
    7: (10, 12, 15, 18, 21, 25, 30, 35, 40, 46, 52, 57, 63, 70, 80, 90, 105, 125, 150, 175, 210),
    8: (14, 18, 22, 27, 33, 39, 46, 54, 63, 72, 81, 89, 97, 110, 125, 140, 165, 195, 230, 280, 330),
    9: (25, 30, 36, 43, 52, 62, 74, 87, 100, 115, 130, 140, 155, 175, 200, 230, 260, 310, 370, 440, 540),
    10: (40, 48, 58, 70, 84, 100, 120, 140, 160, 185, 210, 230, 250, 280, 320, 360, 420, 500, 600, 700, 860),
    11: (60, 75, 90, 110, 130, 160, 190, 220, 250, 290, 320, 360, 400, 440, 500, 560, 660, 780, 920, 1100, 1350),
}
CLEARANCES = {
    "d": (20, 30, 40, 50, 65, 80, 100, 120, 145, 170, 190, 210, 230, 260, 290, 320, 350, 390, 430, 480, 520),
    "e": (14, 20, 25, 32, 40, 50, 60, 72, 85, 100, 110, 125, 135, 145, 160, 170, 195, 220, 240, 260, 290),
    "f": (6, 10, 13, 16, 20, 25, 30, 36, 43, 50, 56, 62, 68, 76, 80, 86, 98, 110, 120, 130, 145),
    "g": (2, 4, 5, 6, 7, 9, 10, 12, 14, 15, 17, 18, 20, 22, 24, 26, 28, 30, 32, 34, 38),
    "h": (0,) * len(STEPS),
}
C_CLEARANCES = {
    3: 60, 6: 70, 10: 80, 18: 95, 30: 110, 40: 120, 50: 130, 65: 140, 80: 150, 100: 170, 120: 180, 140: 200, 160: 210,
    180: 230, 200: 240, 225: 260, 250: 280, 280: 300, 315: 330, 355: 360, 400: 400, 450: 440, 500: 480,
}  # fmt: skip
_FINE_STEPS = (500, 560, 630, 710, 800, 900, 1000, 1120, 1250, 1400, 1600, 1800, 2000, 2240, 2500, 2800, 3150)
HOLE = r"(?:[C-H]|JS)(?:[5-9]|1[01])"
SHAFT = r"(?:[c-h]|js)(?:[5-9]|1[01])"


@dataclass(frozen=True)
class Limits:
    size: float
    name: str
    upper: float  # deviations in mm
    lower: float
    extended: bool = False  # the standard's formula, carried past the end of its table

    def __str__(self) -> str:
        deviations = (f"{value:+.4f}".removesuffix("0") if value else "0" for value in (self.upper, self.lower))
        return f"{self.name} ({' / '.join(deviations)})"


def limits(size: float, name: str) -> Limits:
    """Capital letters are holes."""
    if not re.fullmatch(f"{HOLE}|{SHAFT}", name) or not 0 < size <= STEPS[-1]:
        raise ValueError(f"{name} at {size:g} mm is outside the classes c to h and js, grades 5 to 11, up to 3150 mm")
    letter = name.rstrip("0123456789")
    grade = int(name.removeprefix(letter))
    tolerance = GRADES[grade][bisect_left(STEPS, size)] / 1e3
    if letter.lower() == "js":
        return Limits(size, name, tolerance / 2, -tolerance / 2)
    extended = letter.lower() == "c" and size > max(C_CLEARANCES)
    microns = _extended_c_clearance(size) if extended else _tabled_clearance(size, letter.lower())
    near = microns / 1e3
    far = round(near + tolerance, 6)
    if letter.isupper():
        return Limits(size, name, far, near, extended)
    return Limits(size, name, -near, -far, extended)


def _tabled_clearance(size: float, letter: str) -> int:
    """The fundamental deviation, in microns."""
    if letter == "c":
        return next(microns for top, microns in C_CLEARANCES.items() if size <= top)
    return CLEARANCES[letter][bisect_left(STEPS, size)]


def _extended_c_clearance(size: float) -> int:
    """95 + 0.8 D microns, to the nearest 20. D is the geometric mean of the steps on either side of the size."""
    step = bisect_left(_FINE_STEPS, size)
    mean_size = math.sqrt(_FINE_STEPS[step - 1] * _FINE_STEPS[step])
    return 20 * round((95 + 0.8 * mean_size) / 20)
