"""A stored study, from its index and its points."""

from pathlib import Path

from ...cases.loading import load_case
from ...geometry.errors import InputError
from ..kinds import result_from, tooth_analysis_of
from ..results import Result
from ..stored import STUDY_FORMAT, read_stored
from .convergence import Convergence
from .store import Store
from .sweeps import Study


def open_study(path: Path) -> Study[Result] | Convergence[Result]:
    if path.is_dir():
        only_converged = (path / "convergence.json").exists() and not (path / "sweep.json").exists()
        path = path / ("convergence.json" if only_converged else "sweep.json")
    try:
        index = read_stored(path, STUDY_FORMAT)
        results = [_stored_result(Store(path.parent), key) for key in index["keys"]]
        case = load_case(index["case"])
        if "tolerance" in index:
            solved = [result for result in results if result]
            return Convergence(tooth_analysis_of(case).case, solved, index["tolerance"], index["warnings"])
        return Study(case, index["varied"], index["rows"], results, reused=len(results), warnings=index["warnings"])
    except InputError:
        raise
    except (ValueError, KeyError, TypeError):
        raise InputError(f"{path}: the study is not whole. Run it again; finished points are kept.") from None


def _stored_result(store: Store, key: str) -> Result | None:
    """None for a point that failed. One that was no valid case has no key."""
    if not key:
        return None
    outcome = store.get(key)
    if outcome is None:
        raise KeyError(key)
    return result_from(outcome.result) if outcome.result else None
