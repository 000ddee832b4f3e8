"""ISO 286 limits."""

import numpy as np
from pytest import approx

from toothpair.geometry import fits


def test_iso_286():
    assert str(fits.limits(20, "H7")) == "H7 (+0.021 / 0)" and str(fits.limits(40, "f7")) == "f7 (-0.025 / -0.050)"
    assert str(fits.limits(60, "c11")) == "c11 (-0.140 / -0.330)" and fits.limits(528, "c8").extended
    # The tables are the standard's formulas, rounded.
    sizes = np.sqrt(np.multiply(fits.STEPS[1:], fits.STEPS[:-1]))
    unit = np.where(sizes < 500, 0.45 * np.cbrt(sizes) + sizes / 1000, 0.004 * sizes + 2.1)
    for grade, multiple in {5: 7, 6: 10, 7: 16, 8: 25, 9: 40, 10: 64, 11: 100}.items():
        assert fits.GRADES[grade][1:] == approx(multiple * unit, rel=0.1)
    for letter, (factor, power) in {"d": (16, 0.44), "e": (11, 0.41), "f": (5.5, 0.41), "g": (2.5, 0.34)}.items():
        assert fits.CLEARANCES[letter][1:] == approx(factor * sizes**power, rel=0.07)
