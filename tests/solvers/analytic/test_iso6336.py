"""ISO 6336 against published ratings."""

import pytest
from published import formulas, gears, iso_example, printed, wind_turbine
from pytest import approx


def test_fzg_c():
    """An STplus 11.1 report. Its root form diameters are 0.006 and 0.003 mm above the exact ones; see below."""
    result = formulas("fzg-c", wheel__span_teeth=4, pinion__pin_diameter=8, wheel__pin_diameter=7.5)
    printed(result, {
        "geometry.working_pressure_angle": "22.43879", "geometry.transverse_contact_ratio": "1.436",
        "geometry.*.root_diameter": "60.893 / 96.799", "geometry.*.nominal_span": "34.779 / 48.536",
        "geometry.*.nominal_over_pins": "84.660 / 119.135", "analytic.hertz.pressure": "1096.7",
        "analytic.iso6336.tangential_force": "3611.1", "analytic.iso6336.sigma_H0": "1013.8",
        "analytic.iso6336.factors.Z_H.value": "2.342", "analytic.iso6336.factors.Z_E.value": "191.6",
        "analytic.iso6336.factors.Z_eps.value": "0.924", "analytic.iso6336.pinion.Z_BD": "1.075",
        "analytic.iso6336.*.s_Fn": "1.933 / 2.089", "analytic.iso6336.*.h_Fe": "1.329 / 1.385",
        "analytic.iso6336.*.rho_F": "0.501 / 0.479", "analytic.iso6336.*.Y_F": "2.087 / 1.866",
        "analytic.iso6336.*.Y_S": "1.758 / 1.856", "analytic.iso6336.*.sigma_F0": "210.3 / 198.5",
        "analytic.lewis.*.parabola_thickness": "1.805 / 1.969", "analytic.lewis.*.parabola_height": "1.948 / 1.943",
    })  # fmt: skip
    assert (result.geometry.pinion.form_diameter, result.geometry.wheel.form_diameter) == approx(
        (67.685, 101.847), abs=0.007
    )
    assert result.geometry.pinion.undercut and not result.geometry.wheel.undercut


@pytest.mark.parametrize(("edition", "root_stresses"), [(2019, (350, 339)), (2006, (401, 389))])
def test_iso_tr_6336_30_example_1(edition, root_stresses):
    result = formulas(iso_example(edition))
    printed(result, {
        "geometry.working_pressure_angle": "21.066", "geometry.transverse_contact_ratio": "1.54909",
        "geometry.overlap_ratio": "1.08337",
        "geometry.*.root_diameter": "120.825 / 833.515", "analytic.iso6336.sigma_H0": "1206.58",
        "analytic.iso6336.factors.Z_H.value": "2.39533", "analytic.iso6336.factors.Z_beta.value": "1.01944",
    })  # fmt: skip
    assert (result["analytic.iso6336.pinion.sigma_F0"], result["analytic.iso6336.wheel.sigma_F0"]) == approx(
        root_stresses, rel=0.005
    )


def test_internal_pair():
    """A KISSsoft 2017 report of the NREL 5 MW gearbox."""
    result = formulas(wind_turbine())
    printed(result, {
        "geometry.working_pressure_angle": "17.161", "geometry.transverse_contact_ratio": "1.278",
        "geometry.wheel.profile_shift": "-0.5013",
        "analytic.iso6336.sigma_H0": "588.62", "analytic.iso6336.*.Y_F": "1.14 / 1.27",
        "analytic.iso6336.*.Y_S": "2.38 / 2.13",
        "analytic.iso6336.*.sigma_F0": "95.70 / 95.32",
    })  # fmt: skip
    # The report rounds the shifts to four digits, which is 0.0045 mm on these diameters.
    sizes = (
        result.geometry.pinion.root_diameter,
        result.geometry.wheel.root_diameter,
        result.geometry.wheel.form_diameter,
    )
    assert sizes == approx((724.692, 2677.618, 2662.682), abs=0.005)
    assert any("rounder fillet" in warning for warning in result.warnings)


def test_pump_gears():
    """MechSoft, with its own factors for the contact safety."""
    gear = {"count": 11, "profile_shift": 0.8, "face_width": 35, "span_teeth": 2, "pin_diameter": 7}
    rating = {
        "application_factor": 1.2,
        "dynamic_factor": 1.027,
        "face_load_factor": 1.578,
        "contact_condition_factor": 0.987,
    }
    result = formulas(
        gears({"module": 5}, gear, gear, 9.5493, rating=rating, material={"contact_endurance_limit": 420})
    )
    printed(result, {
        "geometry.centre_distance": "61.088", "geometry.working_pressure_angle": "32.2156",
        "geometry.pinion.tip_diameter": "69.175",
        "geometry.pinion.root_diameter": "50.5", "geometry.transverse_contact_ratio": "0.9087",
        "geometry.pinion.span": "25.647",
        "geometry.pinion.over_pins": "66.749", "analytic.iso6336.factors.Z_H.value": "1.896",
        "analytic.iso6336.pinion.S_H": "1.177",
    })  # fmt: skip
    origins = {name: factor.origin for name, factor in result.analytic.iso6336.factors.items()}
    assert (origins["K_A"], origins["K_Fbeta"], origins["K_alpha"]) == ("given", "computed", "assumed")
    assert any("below 1" in warning for warning in result.warnings) and any(
        "outside its range" in warning for warning in result.warnings
    )
