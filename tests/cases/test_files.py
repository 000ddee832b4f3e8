"""Case files as people write them."""

import codecs
import tomllib
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from mangling import edited

from toothpair.cases.kinds import KINDS
from toothpair.cases.loading import STARTERS
from toothpair.pipeline import InputError, InputWarning, load_case

pytestmark = pytest.mark.filterwarnings("ignore::toothpair.cases.text.InputWarning")
CLEAN = """kind = "coupling"
name = "Spojka hnětiče"
[teeth]
module = 2.5
count = 48
[hub]
face_width = 25
[load]
torque = "4.8 kN·m"
rated_misalignment = "0.5°"
"""
VARIANTS = {
    "byte-order mark": codecs.BOM_UTF8 + CLEAN.encode(),
    "UTF-16": CLEAN.encode("utf-16"),
    "UTF-16 with no mark": CLEAN.encode("utf-16-be"),
    "Windows-1250": CLEAN.encode("cp1250"),
    "CRLF": CLEAN.replace("\n", "\r\n").encode(),
    "letter case": CLEAN.replace("face_width", "Face_Width")
    .replace("[load]", "[LOAD]")
    .replace('"coupling"', '"Coupling"')
    .encode(),
    "spaces in a key": CLEAN.replace("face_width", "face width").encode(),
    "decimal commas": CLEAN.replace(".", ",").encode(),
    "semicolons": CLEAN.replace("\n", ";\n").encode(),
    "no quotes": CLEAN.replace('"', "").encode(),
    "curly quotes": CLEAN.replace(' "', " „").replace('"', "“").encode(),
    "title and empty rows": ("Coupling for the mixer\n\n" + CLEAN.replace("\n", "\n\n")).encode(),
    "comments beside mended lines": CLEAN.replace("2.5", '2,5  # was "3" # once').encode(),
}


@pytest.mark.parametrize("variant", VARIANTS)
def test_case_variants(variant, written):
    case = load_case(written(VARIANTS[variant]))
    assert case == load_case(tomllib.loads(CLEAN)) and (case.teeth.module, case.load.torque) == (2.5, 4800)


def test_a_guessed_code_page_is_said(written):
    with pytest.warns(InputWarning, match="Windows-1250"):
        load_case(written(VARIANTS["Windows-1250"]))
    assert load_case(written(CLEAN.replace("Spojka hnětiče", "Größe").encode("cp1252"))).name == "Größe"


def test_a_key_given_twice(written):
    for second in ("count = 50", "Count = 50"):
        with pytest.raises(InputError, match="twice"):
            load_case(written(CLEAN.replace("count = 48", f"count = 48\n{second}")))


@settings(max_examples=400)
@given(st.one_of(edited(CLEAN), edited((STARTERS / "drive.toml").read_text()), st.binary(max_size=60)))
def test_the_case_reader_raises_only_input_errors(written, data):
    with suppress(InputError):
        assert load_case(written(data)).kind in KINDS
