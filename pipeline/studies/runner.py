"""Solve a study's points, here or on a Dask cluster, and keep each as it finishes."""

import os
import queue
import threading
import time
from collections.abc import Generator, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Self

from ...cases.common import BaseCase
from ...geometry.errors import InputError
from ...solvers.fem.resources import available_memory, usable_cores
from ...solvers.progress import Progress, time_left
from ..kinds import analysis_of, result_from
from ..results import Result
from .points import Point
from .store import Finished, Outcome, Store, job_of, key_of
from .worker import Worker

LONGEST_TIMEOUT = 1e6  # seconds
LEAST_MEMORY = 0.2  # gigabytes, of a worker without FE
MOST_ESTIMATES = 50  # cases whose memory is estimated
WORTH_SPLITTING = 16  # points on one mesh, from which a second factorisation pays


@dataclass(frozen=True)
class Where:
    workers: int = 1
    scheduler: str | None = None
    timeout: float = 3600.0

    def __post_init__(self) -> None:
        if self.workers < 1:
            raise InputError(f"--workers: must be at least 1, not {self.workers}.")
        if not 0 < self.timeout <= LONGEST_TIMEOUT:
            raise InputError(f"--timeout: must be from 0 to a million seconds, not {self.timeout:g}.")

    def remotely(self, jobs: list[str], scheduler: str) -> Generator[Finished, None, None]:
        from .cluster import on_cluster

        return on_cluster(jobs, scheduler, self.timeout)

    def locally(self, groups: list[list[str]], cases: list[BaseCase]) -> Generator[Finished, None, None]:
        """Each group of jobs shares a mesh, and `cases` has one of each."""
        count = _fitting(self.workers, cases)
        # A group stays with one worker, which has its factors, unless others would stand idle for long.
        while len(groups) < count and len(longest := max(groups, key=len)) >= WORTH_SPLITTING:
            groups = [group for group in groups if group is not longest] + [longest[::2], longest[1::2]]
        workers = _hired(min(count, len(groups)))
        try:
            yield from _shared_among(workers, groups, self.timeout)
        finally:
            for worker in workers:
                worker.stop()


@dataclass(frozen=True)
class Crew(Where):
    """Its workers live on from one set of points to the next, and so keep their factors."""

    hired: list[Worker] = field(default_factory=list)

    def remotely(self, jobs: list[str], scheduler: str) -> Generator[Finished, None, None]:
        from .cluster import on_cluster

        return on_cluster(jobs, scheduler, self.timeout, keep=True)

    def locally(self, groups: list[list[str]], cases: list[BaseCase]) -> Generator[Finished, None, None]:
        if not self.hired:
            self.hired.extend(_hired(_fitting(self.workers, cases)))
        return _shared_among(self.hired, groups, self.timeout)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, error: type[BaseException] | None, *_: object) -> None:
        for worker in self.hired:
            worker.stop()
        if self.scheduler and not error:
            list(super().remotely([], self.scheduler))  # lets the cluster's workers go


@dataclass(frozen=True)
class Done:
    key: str  # empty for a point that is no valid case
    result: Result | None
    reason: str
    reused: bool = False


def run_points(
    points: Sequence[Point],
    out: str | os.PathLike[str] | None,
    *,
    fem: bool,
    where: Where,
    retry: bool,
    progress: Progress | None,
) -> list[Done]:
    store = Store(None if out is None else Path(out))
    jobs = [job_of(point.case, fem) if point.case else "" for point in points]
    distinct = {job: point for job, point in zip(jobs, points, strict=True) if job}
    outcomes: dict[str, Outcome] = {}
    for job in distinct:
        kept = store.get(key_of(job))
        if kept and (kept.result or not retry):
            outcomes[job] = kept
    reused = set(outcomes)

    start = time.perf_counter()

    def report() -> None:
        if progress:
            share = (len(outcomes) - len(reused)) / (len(distinct) - len(reused))
            left = f", {time_left(time.perf_counter() - start, share)}" if 0 < share < 1 else ""
            progress(f"{len(outcomes)} of {len(distinct)} points done{left}")

    if waiting := {job: point for job, point in distinct.items() if job not in reused}:
        report()
        with closing(_solving(waiting, fem, where)) as finished:
            for job, outcome in finished:
                store.put(key_of(job), outcome)
                outcomes[job] = outcome
                report()

    done = []
    for job, point in zip(jobs, points, strict=True):
        if job:
            tree = outcomes[job].result
            done.append(Done(key_of(job), result_from(tree) if tree else None, outcomes[job].reason, job in reused))
        else:
            done.append(Done("", None, point.reason))
    return done


def _solving(waiting: dict[str, Point], fem: bool, where: Where) -> Generator[Finished, None, None]:
    by_mesh: dict[int, list[str]] = {}
    for job, point in waiting.items():
        by_mesh.setdefault(point.group, []).append(job)
    groups = list(by_mesh.values())
    if where.scheduler:
        return where.remotely([job for group in groups for job in group], where.scheduler)
    return where.locally(groups, [case for group in groups if fem and (case := waiting[group[0]].case)])


def _hired(count: int) -> list[Worker]:
    return [Worker(usable_cores() // count) for _ in range(count)]


def _fitting(wanted: int, cases: list[BaseCase]) -> int:
    """As many workers as the cores and the memory allow."""
    count = min(wanted, usable_cores())
    if count == 1:
        return 1
    largest = LEAST_MEMORY
    for case in cases[:: len(cases) // MOST_ESTIMATES + 1]:
        with suppress(InputError):  # the point's own run will say what is wrong
            largest = max(largest, analysis_of(case).memory_needed())
    return max(1, min(count, int(available_memory() / largest)))


def _shared_among(workers: list[Worker], groups: list[list[str]], timeout: float) -> Generator[Finished, None, None]:
    pending = iter(groups)
    finished: queue.Queue[Finished | Exception] = queue.Queue()
    stopping = threading.Event()

    def work(worker: Worker) -> None:
        try:
            for job in (job for group in pending for job in group):
                if stopping.is_set():
                    return
                finished.put(Finished(job, worker.solve(job, timeout)))
        except Exception as error:
            finished.put(error)

    for worker in workers:
        threading.Thread(target=work, args=(worker,), daemon=True).start()
    try:
        for _ in range(sum(map(len, groups))):
            item = finished.get()
            if isinstance(item, Exception):
                raise item
            yield item
    finally:
        stopping.set()
