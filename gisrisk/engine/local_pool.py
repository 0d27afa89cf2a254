"""Worker processes on this machine, each at the end of its own pipe.

The pools of the standard library and of loky send all results down one pipe, which stays open when a worker dies.
They wait for ever for the rest of a result that it was sending. A pipe with one writer ends when that writer does.
"""

import gc
import multiprocessing
import os
import signal
import threading
from collections.abc import Iterator
from concurrent import futures
from contextlib import contextmanager, suppress
from importlib import import_module
from multiprocessing.connection import wait
from queue import SimpleQueue
from typing import Any

from gisrisk.engine.messages import Answer
from gisrisk.errors import OutputError


class _Worker:
    """The main process's end of one worker."""

    def __init__(self, answer: Answer) -> None:
        # Spawned, as on Windows: a forked child would inherit GDAL's and PROJ's open databases.
        context = multiprocessing.get_context("spawn")
        self.pipe, far_end = context.Pipe()
        self.process = context.Process(target=_serve, args=(far_end, answer), daemon=True)
        self._shared: bytes | None = None  # what it was last sent
        with far_end:
            self.process.start()

    def ask(self, request: bytes, shared: bytes) -> bytes:
        if self._shared is None:
            # On Windows the pipe stays open if the worker dies before it has taken its end.
            if self.process.sentinel in wait([self.pipe, self.process.sentinel]):
                raise EOFError
            self.pipe.recv_bytes()
        self.pipe.send_bytes(b"" if shared is self._shared else shared)
        self._shared = shared
        self.pipe.send_bytes(request)
        return self.pipe.recv_bytes()


class LocalPool:
    """A thread talks to each worker, so the main thread never blocks on a pipe."""

    shares_disk = True

    def __init__(self, count: int) -> None:
        self.count = count
        self._workers: list[_Worker] = []
        self._idle: SimpleQueue[_Worker] = SimpleQueue()
        self._threads = futures.ThreadPoolExecutor(count, "gisrisk")
        self._broken = threading.Event()

    def start(self, answer: Answer) -> None:
        for _ in range(self.count):
            self._workers.append(_Worker(answer))
            self._idle.put(self._workers[-1])

    def share(self, shared: bytes) -> bytes:
        return shared

    def submit(self, request: bytes, shared: bytes) -> futures.Future[bytes]:
        return self._threads.submit(self._ask, request, shared)

    def reply(self, submitted: futures.Future[bytes]) -> bytes:
        while not self._broken.is_set():
            # In short waits, since Ctrl-C cannot end one on Windows.
            if futures.wait([submitted], timeout=0.2).done and not self._broken.is_set():
                return submitted.result()
        raise OutputError(
            "A worker process died, perhaps for lack of memory. Use fewer workers. "
            'A script that uses workers must call run() under `if __name__ == "__main__":`.'
        )

    def stop(self) -> None:
        for worker in self._workers:
            worker.process.kill()
        self._threads.shutdown(cancel_futures=True)
        for worker in self._workers:
            worker.process.join()
            worker.pipe.close()

    def _ask(self, request: bytes, shared: bytes) -> bytes:
        worker = self._idle.get()
        try:
            return worker.ask(request, shared)
        except BaseException:
            self._broken.set()
            raise
        finally:
            self._idle.put(worker)


@contextmanager
def local_pool(count: int, answer: Answer) -> Iterator[LocalPool]:
    pool = LocalPool(count)
    try:
        try:
            pool.start(answer)
        except OSError as error:
            raise OutputError(f"{count} workers could not be started: {error.strerror}. Use fewer.") from error
        yield pool
    finally:
        pool.stop()


def _serve(pipe: Any, answer: Answer) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to handle
    gc.set_threshold(100_000)  # as in the command line
    threading.Thread(target=_end_with_the_parent, daemon=True).start()
    import_module("gisrisk.api")  # while the parent reads the inputs
    shared = b""
    with suppress(EOFError, OSError):
        pipe.send_bytes(b"ready")
        while True:
            shared = pipe.recv_bytes() or shared
            pipe.send_bytes(answer(pipe.recv_bytes(), shared))


def _end_with_the_parent() -> None:
    parent = multiprocessing.parent_process()
    assert parent is not None
    parent.join()
    os._exit(1)
