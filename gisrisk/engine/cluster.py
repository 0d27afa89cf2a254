"""Workers on a Dask cluster, whose machines may differ from this one, come late or vanish."""

import logging
import pickle
import threading
import time
from collections.abc import Callable, Iterator
from concurrent import futures
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from typing import Any

from gisrisk.engine import identity, messages
from gisrisk.errors import InputError, OutputError

CONNECT_SECONDS = 10
SILENCE_SECONDS = 60  # after which a scheduler counts as lost
PATIENCE_SECONDS = 60  # with no worker: time for Dask to restart one

_log = logging.getLogger("gisrisk")


@dataclass(frozen=True)
class _Call:
    """Unpickling it makes the call.

    Dask is given ``pickle.loads`` and bytes, so it never imports gisrisk itself. A scheduler then needs none,
    and a worker without ours fails one task, where it would otherwise break its connection.
    """

    answer: messages.Answer
    request: bytes

    def __reduce__(self) -> tuple[Any, ...]:
        return self.answer, (self.request, pickle.PickleBuffer(b""))

    def pickled(self) -> bytes:
        """With a gap for what the jobs share, which the ``buffers`` of ``pickle.loads`` fill."""
        return pickle.dumps(self, protocol=5, buffer_callback=lambda _: False)


class Cluster:
    shares_disk = False

    def __init__(self, client: Any, address: str, answer: messages.Answer) -> None:
        self._client, self._address, self._answer = client, address, answer
        self.count = self._count_workers()
        if not self.count:
            raise InputError(f"The scheduler at {address} has no workers. Start some with: dask worker {address}")
        self._call_the_roll()

    def share(self, shared: bytes) -> Any:
        # The result of a task, and not scattered, so that Dask can make it again if a worker dies.
        with self._connected():
            return self._client.submit(bytes, shared, pure=False)

    def submit(self, request: bytes, shared: Any) -> Any:
        with self._connected():
            return self._client.submit(
                pickle.loads, _Call(self._answer, request).pickled(), buffers=[shared], pure=False
            )

    def reply(self, submitted: Any) -> bytes:
        from distributed import KilledWorker

        outcome = self._watched(submitted.result)
        error = outcome.exception()
        if error is None:
            return bytes(outcome.result())
        if isinstance(error, KilledWorker):
            raise OutputError(
                "One piece killed several workers in turn, perhaps for lack of memory. Give each worker more."
            ) from error
        if submitted.status != "error":
            raise self._lost() from error
        # A job's own errors come as replies, so this is from a worker that could not begin it.
        self._call_the_roll()
        raise _stranger("A worker", error) from error

    def _call_the_roll(self) -> None:
        """Refuse a wrong worker early and by name. Each job is checked too, for the workers that join later."""
        call = _Call(self._answer, messages.roll_call()).pickled()
        outcome = self._watched(lambda: self._client.run(pickle.loads, call, buffers=[b""], on_error="return"))
        with self._connected():
            replies = outcome.result()
        for worker, reply in replies.items():
            if isinstance(reply, OSError):  # it has just left
                continue
            if isinstance(reply, Exception):
                raise _stranger(f"The worker at {worker}", reply) from reply
            try:
                messages.result_of(bytes(reply))
            except InputError as error:
                raise InputError(f"{worker}: {error}") from None

    def _watched(self, call: Callable[[], Any]) -> futures.Future[Any]:
        """The finished call. Dask would wait for ever, so it waits in a thread while this one watches the cluster."""
        outcome: futures.Future[Any] = futures.Future()

        def make_call() -> None:
            try:
                outcome.set_result(call())
            except BaseException as error:
                outcome.set_exception(error)

        threading.Thread(target=make_call, daemon=True).start()
        deadline = None
        while not futures.wait([outcome], timeout=1).done:
            if self._count_workers():
                deadline = None
            elif deadline is None:
                deadline = time.monotonic() + PATIENCE_SECONDS
                _log.warning("The scheduler at %s has no workers left. Waiting %s s.", self._address, PATIENCE_SECONDS)
            elif time.monotonic() > deadline:
                raise OutputError(
                    f"The scheduler at {self._address} lost its last worker, and none came in {PATIENCE_SECONDS} s. "
                    f"Run again after starting some with: dask worker {self._address}"
                )
        return outcome

    def _count_workers(self) -> int:
        with self._connected():
            return len(self._client.nthreads(callback_timeout=SILENCE_SECONDS))

    @contextmanager
    def _connected(self) -> Iterator[None]:
        if self._client.status != "running":
            raise self._lost()
        try:
            yield
        except Exception as error:  # Dask has many for a closed connection, plain Exception among them
            raise self._lost() from error

    def _lost(self) -> OutputError:
        return OutputError(
            f"The connection to the Dask scheduler at {self._address} was lost, or it dropped the work. "
            "Check that it is running and can be reached, then run again."
        )


def _stranger(worker: str, error: BaseException) -> InputError:
    return InputError(
        f"{worker} has no gisrisk, or another than this run's {identity.LOADED}: {error!r}. {messages.SAME_GISRISK}"
    )


@contextmanager
def dask_cluster(address: str, answer: messages.Answer) -> Iterator[Cluster]:
    try:
        from distributed import Client
    except ImportError as error:
        raise InputError(
            'A scheduler needs Dask. Install gisrisk with its extra, like pip install ".[dask]".'
        ) from error
    try:
        client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"No Dask scheduler answers at {address}. Check the address, like tcp://host:8786.") from error
    with _without_tracebacks():
        try:
            yield Cluster(client, address, answer)
        finally:
            with suppress(OSError, futures.CancelledError):
                client.close(timeout=CONNECT_SECONDS)


@contextmanager
def _without_tracebacks() -> Iterator[None]:
    """With its scheduler lost, Dask logs one for a message that it was sending, and one for its try to reconnect."""

    def has_no_traceback(record: logging.LogRecord) -> bool:
        return not record.exc_info

    with ExitStack() as stack:
        for log in map(logging.getLogger, ("distributed.client", "distributed.batched")):
            log.addFilter(has_no_traceback)
            stack.callback(log.removeFilter, has_no_traceback)
        yield
