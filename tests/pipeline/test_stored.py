"""Files of every released format open whole."""

import json
from pathlib import Path

import pytest

from toothpair.pipeline import InputError, load_result, load_study, run

STORED = Path(__file__).parents[1] / "stored"


def test_newer_and_broken_results_are_refused(tmp_path):
    for text, words in (('{"format": 2}', "Upgrade"), ('{"format": 1, "ca', "not a whole"), ("[]", "not a whole")):
        (tmp_path / "result.json").write_text(text)
        with pytest.raises(InputError, match=words):
            load_result(tmp_path)


@pytest.mark.parametrize("path", sorted(STORED.glob("format-*/*.json")), ids=lambda path: path.stem)
def test_stored_results_open_whole(path):
    def holds(new, old):
        if isinstance(old, dict):
            return all(name in new and holds(new[name], value) for name, value in old.items())
        return all(map(holds, new, old)) and len(new) == len(old) if isinstance(old, list) else new == old

    assert holds(load_result(path).model_dump(mode="json"), json.loads(path.read_text(encoding="utf-8")))


@pytest.mark.parametrize("path", sorted(STORED.glob("format-*/*.toml")), ids=lambda path: path.stem)
def test_stored_cases_run(path):
    assert run(path, fem=False).checks


def test_stored_studies_open_whole():
    assert [result.case.load.torque for result in load_study(STORED / "format-1/study/sweep.json").results] == [
        100,
        130,
    ]
    assert len(load_study(STORED / "format-1/study/convergence.json").sizes) == 3
