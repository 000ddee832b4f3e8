"""Inputs in words, and what to change."""

import re

import pytest
from base_cases import coupling, drive, gear_pair

from toothpair.cases.loading import STARTERS, example_names
from toothpair.cases.reference import key_paths
from toothpair.pipeline import load_case, run
from toothpair.pipeline.report.inputs import inputs_by_section, inputs_of
from toothpair.pipeline.report.remedies import other_warnings, remedies
from toothpair.solvers.checks import at_least, at_most


def texts(sections):
    return {(section, each.label): each.text for section, own in sections.items() for each in own}


def test_given_keys_stand_apart_from_the_defaults_even_at_their_default_value():
    case = load_case(load_case(STARTERS / "coupling.toml"), {"load.speed": "10 1/s"})
    given, defaults = map(texts, inputs_by_section(case))
    assert given["Load", "Torque"] == "12 000 N m" and given["Load", "Speed"] == "600 rpm"
    assert given["Load", "Overload"] == "2" and given["Sleeve", "Dedendum"] == "1.1 × module"
    assert defaults["Teeth", "Pressure angle"] == "20°" and not given.keys() & defaults.keys()
    assert defaults["Material of the hub, as rated", "Yield strength"] == "800 MPa"


def test_a_stored_case_does_not_pass_its_defaults_off_as_given():
    stored = load_case(load_case("fzg-c").model_dump(exclude_none=True))
    given, defaults = map(texts, inputs_by_section(stored))
    assert given["Pinion", "Teeth"] == "16" and ("Pinion", "Tip relief") in defaults


def test_a_drives_lists_are_numbered():
    given = texts(inputs_by_section(load_case(STARTERS / "drive.toml")).given)
    assert given["Shaft 2 › Bearing 1", "Dynamic rating"] == "35 000 N"
    assert given["Stage 1", "Kind"] == "gear pair" and given["Stage 1 › Wheel", "Teeth"] == "64"
    assert ("Stage 1 › Wheel", "Connection") not in given


@pytest.mark.parametrize("name", example_names())
def test_every_input_of_the_bundled_cases_has_its_meaning(name):
    assert all(each.meaning for key, each in inputs_of(load_case(name)).items() if not key.endswith("kind"))


def test_a_remedy_gives_the_value_that_would_pass():
    checks = [
        at_most("stress", 500, 601, "MPa", required=1.5, id="stress", remedy="Thicken it."),
        at_least("life", 1, 2.3065, "h", required=2, id="life", remedy="Enlarge it."),
        at_most("shear", 90, 80, "MPa", id="shear", remedy="Thicken it."),
        at_most("sound", 1, 2, "MPa", id="sound", remedy="Leave it."),
    ]
    assert remedies(checks) == [
        ("Enlarge it.", ["life is 1, and must be at least 4.62 h"]),
        ("Thicken it.", ["stress is 500, and must be at most 400 MPa", "shear is 90, and must be at most 80 MPa"]),
    ]
    assert other_warnings(["Stage: Thicken it.", "Hot."], checks) == ["Hot."]


def test_the_backlash_that_a_remedy_names_passes():
    (remedy,) = remedies(run("coupling-480", fem=False).checks)
    for text in (remedy.advice, *remedy.shortfalls):
        backlash = re.search(r"(?:need|at least) ([\d.]+ mm)", text)[1]
        assert not remedies(run(load_case("coupling-480", {"teeth.backlash": backlash}), fem=False).checks)


@pytest.mark.parametrize("name", example_names())
def test_every_failure_has_a_remedy_that_names_real_keys(name):
    case = load_case(name)
    key = "motor.reserve" if case.kind == "drive" else "load.torque"
    torque = case.load.nominal_torque * 30 if key == "load.torque" else 1
    known = {".".join(path.split(".")[-2:]) for path in key_paths(case.kind) | key_paths("gear_pair")}
    for check in run(load_case(case, {key: torque}), fem=False).checks:
        assert bool(check.remedy) != check.passed
        assert set(re.findall(r"\b[a-z]+\.[a-z_]+", check.remedy)) <= known


@pytest.mark.parametrize(
    ("case", "failing", "check", "words", "change"),
    [
        (gear_pair, {"load.torque": 2000}, "ISO 6336 pitting, pinion", "wider faces", {"pinion.face_width": 60}),
        (gear_pair, {"load.torque": 2000}, "ISO 6336 root, pinion", "larger module", {"teeth.module": 5}),
        (gear_pair, {"load.torque": 2000}, "ISO 6336 root, pinion", "rounder root", {"pinion.root_radius": 0.45}),
        (coupling, {"load.torque": 2e5}, "Handbook pressure", "larger hub.sweep_radius", {"hub.sweep_radius": 400}),
        (
            lambda: drive("gear_pair"),
            {"rating.life": 1e9},
            "bearing 1: life",
            "higher dynamic",
            {"shafts.0.bearings.0.dynamic_rating": 2e5},
        ),
    ],
)
def test_following_a_remedy_helps(case, failing, check, words, change):
    def found(changes):
        return next(each for each in run(load_case(case(), changes), fem=False).checks if each.name.endswith(check))

    before = found(failing)
    assert words in before.remedy and found(failing | change).margin > before.margin
