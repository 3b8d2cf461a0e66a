"""Runs independent chunks of work in order, on threads or on a Dask cluster."""

import os
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial
from itertools import chain, islice
from typing import Any, Protocol, TypeAlias, TypeVar

from foldless.cluster import Cluster, connect
from foldless.errors import InputError

Task = TypeVar("Task")
Result = TypeVar("Result")

Progress: TypeAlias = Callable[[str, int, int | None], None]
"""Called with the name of a stage, the work done in it, and its total if that is known."""

MAX_THREADS = 1024
_worker = threading.local()


def no_progress(stage: str, done: int, total: int | None) -> None:
    """The default ``Progress``."""


class Executor(Protocol):
    def map(self, function: Callable[[Task], Result], tasks: Iterable[Task]) -> Iterator[Result]:
        """Results in the order of the tasks, with only a few tasks held at a time.

        The function must be pure and picklable, and should return within a second so that Ctrl-C answers.
        """
        ...


def _in_order(
    submit: Callable[[Task], Any], tasks: Iterable[Task], window: Callable[[], int]
) -> Iterator[Any]:
    pending: deque[Any] = deque()
    try:
        for task in tasks:
            pending.append(submit(task))
            if len(pending) >= window():
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
    finally:
        for future in pending:
            future.cancel()


def thread_count(threads: int | None) -> int:
    """``None`` means every core that this process may use."""
    if threads is None:
        return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    if not hasattr(threads, "__index__") or not 1 <= threads <= MAX_THREADS:
        raise InputError(f"threads must be a whole number from 1 to {MAX_THREADS}, not {threads!r}")
    return int(threads)


class Threads:
    """The default executor. The kernels release the GIL, so threads use every core."""

    def __init__(self, threads: int | None = None) -> None:
        self.threads = thread_count(threads)

    def map(self, function: Callable[[Task], Result], tasks: Iterable[Task]) -> Iterator[Result]:
        rest = iter(tasks)
        first = list(islice(rest, 2))
        if self.threads == 1 or len(first) < 2:
            yield from map(function, chain(first, rest))
            return
        ended = threading.Event()
        with ThreadPoolExecutor(
            self.threads, initializer=setattr, initargs=(_worker, "ended", ended)
        ) as pool:
            try:
                yield from _in_order(
                    lambda task: pool.submit(function, task), chain(first, rest), lambda: 2 * self.threads
                )
            finally:
                ended.set()


def abandoned() -> bool:
    """Whether nobody waits for this thread's task any more, as after Ctrl-C. For tasks that must run long."""
    return hasattr(_worker, "ended") and bool(_worker.ended.is_set())


class _OnCluster:
    def __init__(self, cluster: Cluster) -> None:
        self._cluster = cluster

    def map(self, function: Callable[[Task], Result], tasks: Iterable[Task]) -> Iterator[Result]:
        cluster = self._cluster
        return _in_order(partial(cluster.submit, function), tasks, lambda: 2 * cluster.threads)


@contextmanager
def open_executor(threads: int | None = None, scheduler: str | None = None) -> Iterator[Executor]:
    """Threads, or the Dask cluster whose scheduler is at that address."""
    if scheduler is None:
        yield Threads(threads)
        return
    with connect(scheduler) as cluster:
        yield _OnCluster(cluster)
