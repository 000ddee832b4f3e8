"""The joints that a case lists."""

from published import formulas
from pytest import approx


def test_coupling_joints():
    """The same source, chapter 14."""
    checks = {check.name: check for check in formulas("coupling-480").checks}
    expected = {
        "Shaft: torsion": 52.4,
        "Spline 358 - 10 x 34: flank pressure": 75.7,
        "Spline 358 - 10 x 34: torsion": 151.9,
        "Flange bolts: bearing pressure": 59.1,
        "Flange bolts: shear": 94.1,
        "Flange bolts: thread pressure": 86.2,
        "Flange bolts: stress when tightened": 113.5,
        "Flange bolts: stress in service": 173.9,
        "Spacer weld: equivalent stress": 70.92,
    }
    assert {name: checks[name].value for name in expected} == approx(expected, rel=1e-3)
    assert checks["Flange bolts: shear"].inputs["d_least"] == approx(23.13, rel=1e-3)
    assert checks["Flange bolts: thread pressure"].inputs["F"] == approx(48767, rel=1e-3)
    assert checks["Spacer weld: equivalent stress"].inputs["τ"] == approx(28.66, rel=1e-3)
