"""Cores and memory: how many there are, and whether a model fits."""

import os
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import AbstractContextManager, contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import psutil
from threadpoolctl import ThreadpoolController

from ...geometry.errors import InputError
from ..progress import counted
from .cholesky import Backend, choose_backend

MOST_UNKNOWNS = 5_000_000
FACTOR_BYTES = {"auto": 100, "frontal": 165, "pardiso": 290, "superlu": 850}  # for each unknown to the power 4/3
POLL = 0.2  # seconds
Job = TypeVar("Job")
Outcome = TypeVar("Outcome")


def usable_cores() -> int:
    """The cores this process may use; OMP_NUM_THREADS lowers the number."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    asked = os.environ.get("OMP_NUM_THREADS", "")
    return min(cores, int(asked)) if asked.isdigit() and int(asked) > 0 else cores


def cores_per_body() -> int:
    return max(1, usable_cores() // 2)


@cache
def _thread_pools() -> ThreadpoolController:
    return ThreadpoolController()


def few_threads(rows: int = 0) -> AbstractContextManager[Any]:
    """For dense work on so many rows. numpy and SciPy each bring a BLAS whose idle threads spin against the other's."""
    return _thread_pools().limit(limits=1 if rows < 2000 else None, user_api="blas")


def side_by_side(
    work: Callable[..., Outcome], *arguments: Iterable[Any], meanwhile: Callable[[], None] = lambda: None
) -> list[Outcome]:
    """Map over the two bodies at once, each on half the cores. `meanwhile` is called now and then, in this thread."""
    with (
        _thread_pools().limit(limits=cores_per_body(), user_api="blas"),
        ThreadPoolExecutor(min(usable_cores(), 2)) as pool,
    ):
        futures = [pool.submit(work, *each) for each in zip(*arguments, strict=True)]
        while wait(futures, timeout=POLL).not_done:
            meanwhile()
        return [future.result() for future in futures]


@contextmanager
def in_background(work: Callable[[], Outcome]) -> Iterator[Callable[[], Outcome]]:
    """Gives the function that waits for the outcome. On one core, the work is done only then."""
    if usable_cores() == 1:
        yield work
        return
    # Both threads set the BLAS's thread count, so it is put back only when both have ended.
    with _thread_pools().limit(limits=cores_per_body(), user_api="blas"), ThreadPoolExecutor(1) as pool:
        yield pool.submit(work).result


def on_all_cores(work: Callable[[Job], Outcome], jobs: Iterable[Job], noun: str) -> list[Outcome]:
    """For work on arrays large enough that numpy lets other threads run. `noun` names the jobs to the user."""
    with few_threads(), ThreadPoolExecutor(usable_cores()) as pool:
        futures = [pool.submit(work, job) for job in jobs]
        return [future.result() for future in counted(futures, noun)]


def available_memory() -> float:
    """Gigabytes free to this process, within a container's limit."""
    free = psutil.virtual_memory().available
    with suppress(OSError, ValueError):
        free = min(free, int(Path("/sys/fs/cgroup/memory.max").read_bytes()))
    return float(free) / 1e9


def memory_needed(unknowns: list[int], dense_rows: list[int], backend: Backend) -> float:
    """Gigabytes for bodies of these sizes, each condensed to so many rows. Fitted to benchmarks/scaling.py."""
    factors = sum(count ** (4 / 3) for count in unknowns) * FACTOR_BYTES[backend]
    return 0.7 + (factors + 32 * sum(rows**2 for rows in dense_rows)) / 1e9


def require_room(
    unknowns: list[int], dense_rows: list[int], backend: Backend, limit: float | None, estimate: str = "about"
) -> None:
    """Refuse a model that would not fit, before anything is assembled."""
    choose_backend(backend)  # refuses one that is not installed
    needed, there = memory_needed(unknowns, dense_rows, backend), limit or available_memory() + 0.7
    if sum(unknowns) > MOST_UNKNOWNS or needed > there:
        bound = f"the limit is {MOST_UNKNOWNS:,} unknowns" if needed <= there else f"{there:.3g} GB are available"
        other_remedy = ", or raise solver.memory_limit" if limit and needed > there else ""
        raise InputError(
            "mesh.size: "
            f"the model would have {estimate} {sum(unknowns):,} unknowns and need {estimate} {needed:.1f} GB; "
            f"{bound}. Use a larger mesh.size{other_remedy}."
        )
