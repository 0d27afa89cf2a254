"""Runs jobs here, on local processes, or on a Dask cluster. This is the only module that knows about workers.

A job is a pure function of the model and its own data, and results come back in the order of the jobs.
So results do not depend on who computed what, and a lost job can be done again.
"""

import gc
import multiprocessing
import os
import pickle
import signal
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import lru_cache
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, Protocol, TypeVar

from gisrisk.errors import InputError, OutputError

Shared = TypeVar("Shared")
Job = TypeVar("Job")
Done = TypeVar("Done")
Job_co = TypeVar("Job_co", covariant=True)

_AHEAD = 32  # jobs under way for each worker: enough that one slow job does not leave the others idle
_CONNECT_SECONDS = 10
_ONE_AT_A_TIME = threading.Lock()  # a Dask worker may have threads, and the model's caches are not made for them


class Jobs(Protocol[Job_co]):
    def __len__(self) -> int: ...

    def __iter__(self) -> Iterator[Job_co]: ...


@dataclass
class Workers:
    """With no ``submit``, jobs run in this process."""

    count: int = 1
    submit: Callable[..., Any] | None = None
    share: Callable[[bytes], Any] = bytes
    _shared: list[Any] = field(default_factory=lambda: [None, None])  # what was last sent, and its handle

    def map(self, work: Callable[[Shared, Job], Done], shared: Shared, jobs: Iterable[Job]) -> Iterator[Done]:
        """Jobs are taken from ``jobs`` only as workers come free."""
        if self.submit is None:
            yield from (work(shared, job) for job in jobs)
            return
        if self._shared[0] is not shared:
            self._shared = [shared, self.share(pickle.dumps(shared, pickle.HIGHEST_PROTOCOL))]
        waiting: deque[Any] = deque()
        for job in jobs:
            waiting.append(self.submit(work, self._shared[1], job))
            if len(waiting) >= _AHEAD * self.count:
                yield waiting.popleft().result()
        while waiting:
            yield waiting.popleft().result()


@contextmanager
def start_workers(count: int | None, scheduler: str | None) -> Iterator[Workers]:
    if scheduler is not None and count is not None:
        raise InputError("Give workers or a scheduler, not both: a cluster has workers of its own.")
    if count is not None and count < 1:
        raise InputError(f"The number of workers must be 1 or more, not {count}.")
    if scheduler is not None:
        with _cluster(scheduler) as workers:
            yield workers
    elif count is not None and count > 1:
        with _processes(min(count, 61)) as workers:  # the most that Windows can wait for
            yield workers
    else:
        yield Workers()


@contextmanager
def _processes(count: int) -> Iterator[Workers]:
    before = set(multiprocessing.active_children())
    # Spawned, as on Windows: a forked child would inherit GDAL's and PROJ's open databases.
    pool = ProcessPoolExecutor(count, multiprocessing.get_context("spawn"), initializer=_obey_the_parent)
    with TemporaryDirectory(prefix="gisrisk-", ignore_cleanup_errors=True) as scratch:

        def share(data: bytes) -> Path:
            (file := Path(scratch) / f"{len(list(Path(scratch).iterdir()))}.pickle").write_bytes(data)
            return file

        try:
            for _ in range(count):  # they load their libraries while the inputs are read
                pool.submit(_load_libraries)
            yield Workers(count, lambda *task: pool.submit(_from_file, *task), share)
        except BrokenProcessPool as error:
            raise OutputError(
                "A worker process died, perhaps for lack of memory. Use fewer workers. "
                'A script that uses workers must call run() under `if __name__ == "__main__":`.'
            ) from error
        finally:
            for child in set(multiprocessing.active_children()) - before:
                child.terminate()
            pool.shutdown(cancel_futures=True)


def _obey_the_parent() -> None:
    """Ctrl-C is the parent's to handle, and a worker does not outlive it."""

    def follow() -> None:
        parent = multiprocessing.parent_process()
        assert parent is not None
        parent.join()
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    gc.set_threshold(100_000)  # as in the command line
    threading.Thread(target=follow, daemon=True).start()


def _load_libraries() -> None:
    import_module("gisrisk.engine.run")


def _from_file(work: Callable[[Any, Job], Done], file: Path, job: Job) -> Done:
    return work(_loaded(file), job)


@lru_cache(maxsize=1)
def _loaded(file: Path) -> Any:
    return pickle.loads(file.read_bytes())


@contextmanager
def _cluster(address: str) -> Iterator[Workers]:
    try:
        from distributed import Client, KilledWorker
    except ImportError as error:
        raise InputError(
            'A scheduler needs Dask. Install gisrisk with its extra, like pip install ".[dask]".'
        ) from error
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"No Dask scheduler answers at {address}. Check the address, like tcp://host:8786.") from error
    with client:
        if not (count := len(client.nthreads())):
            raise InputError(f"The scheduler at {address} has no workers. Start some with: dask worker {address}")
        try:
            # The model is the result of a task, and not scattered, so that Dask can make it again if a worker dies.
            yield Workers(
                count,
                lambda work, shared, job: client.submit(_on_cluster, work, shared, pickle.dumps(job), pure=False),
                lambda data: client.submit(bytes, data, pure=False),
            )
        except KilledWorker as error:
            raise OutputError(
                f"One piece killed several workers in turn, perhaps for lack of memory: {error}"
            ) from error


def _on_cluster(work: Callable[[Any, Any], Done], shared: bytes, job: bytes) -> Done:
    with _ONE_AT_A_TIME:
        return work(_unpickled(shared), pickle.loads(job))


@lru_cache(maxsize=1)
def _unpickled(data: bytes) -> Any:
    return pickle.loads(data)
