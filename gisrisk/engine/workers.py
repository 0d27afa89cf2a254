"""Runs jobs here, on local processes, or on a Dask cluster. No other stage knows who computes.

A job is a pure function of the model and its own data, and results come back in the order of the jobs.
So results do not depend on who computed what, and a lost job can be done again.
"""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, Protocol, TypeVar

from gisrisk.engine import messages
from gisrisk.engine.cluster import dask_cluster
from gisrisk.engine.local_pool import local_pool
from gisrisk.errors import InputError

Shared = TypeVar("Shared")
Job = TypeVar("Job")
Done = TypeVar("Done")
Job_co = TypeVar("Job_co", covariant=True)

_AHEAD = 32  # jobs under way for each worker: enough that one slow job does not leave the others idle


class Jobs(Protocol[Job_co]):
    def __len__(self) -> int: ...

    def __iter__(self) -> Iterator[Job_co]: ...


class Pool(Protocol):
    """Carries requests to other processes, and their replies back."""

    count: int
    shares_disk: bool

    def share(self, shared: bytes) -> Any: ...

    def submit(self, request: bytes, shared: Any) -> Any: ...

    def reply(self, submitted: Any) -> bytes: ...


@dataclass
class Workers:
    """With no ``pool``, jobs run in this process."""

    pool: Pool | None = None
    _shared: list[Any] = field(default_factory=lambda: [None, None])  # what was last sent, and its handle

    def map(self, work: Callable[[Shared, Job], Done], shared: Shared, jobs: Iterable[Job]) -> Iterator[Done]:
        """Jobs are taken from ``jobs`` only as workers come free."""
        if (pool := self.pool) is None:
            yield from (work(shared, job) for job in jobs)
            return
        if self._shared[0] is not shared or self._shared[1] is None:
            self._shared = [shared, pool.share(messages.pack_shared(shared, check_rasters=not pool.shares_disk))]
        waiting: deque[Any] = deque()
        for job in jobs:
            waiting.append(pool.submit(messages.pack_request(work, job), self._shared[1]))
            if len(waiting) >= _AHEAD * pool.count:
                yield messages.result_of(pool.reply(waiting.popleft()))
        while waiting:
            yield messages.result_of(pool.reply(waiting.popleft()))


@contextmanager
def start_workers(count: int | None, scheduler: str | None) -> Iterator[Workers]:
    if scheduler is not None and count is not None:
        raise InputError("Give workers or a scheduler, not both: a cluster has workers of its own.")
    if count is not None and count < 1:
        raise InputError(f"The number of workers must be 1 or more, not {count}.")
    if scheduler is not None:
        with dask_cluster(scheduler, _answer) as cluster:
            yield Workers(cluster)
    elif count is not None and count > 1:
        with local_pool(min(count, 61), _answer) as pool:  # the main process cannot keep more of them busy
            yield Workers(pool)
    else:
        yield Workers()


def _answer(request: bytes, shared: bytes) -> bytes:
    """What a worker is asked to call.

    It is here because every release loads this module. So a worker that holds an earlier gisrisk in memory
    cannot find it, even if the files on its disk have been upgraded since.
    """
    return messages.answer(request, shared)
