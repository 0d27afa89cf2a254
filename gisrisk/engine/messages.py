"""What passes between the main process and a worker, as bytes that any system can read.

A request begins with the identity of the gisrisk that made it, and a worker opens only those of its own.
"""

import io
import pickle
import platform
import threading
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path, PurePath
from typing import Any

from gisrisk.engine import identity
from gisrisk.errors import InputError, OutputError, listing

Answer = Callable[[bytes, bytes], bytes]  # from a request and what all jobs share, to the reply

SAME_GISRISK = "Install the same gisrisk on every machine, then restart the workers and this program."
_ONE_AT_A_TIME = threading.Lock()  # a Dask worker may have threads, and the model's caches are not made for them


class _Pickler(pickle.Pickler):
    """Writes paths as text: a ``WindowsPath`` cannot be made on Linux, nor a ``PosixPath`` on Windows."""

    def reducer_override(self, value: Any) -> Any:
        return (_path, (value.as_posix(),)) if isinstance(value, PurePath) else NotImplemented


def _path(text: str) -> Path:
    return Path(text)


def _packed(value: object) -> bytes:
    _Pickler(file := io.BytesIO(), protocol=5).dump(value)
    return file.getvalue()


def pack_shared(shared: object, *, check_rasters: bool) -> bytes:
    """Rasters are not sent but read by each worker, so their digests can go along."""
    from gisrisk.inputs.rasters import Raster

    digests = {}

    class Finder(_Pickler):
        def reducer_override(self, value: Any) -> Any:
            if check_rasters and isinstance(value, Raster):
                digests[value.path] = value.origin["sha256"], value.beside
            return super().reducer_override(value)

    Finder(file := io.BytesIO(), protocol=5).dump(shared)
    _Pickler(file, protocol=5).dump(digests)
    return file.getvalue()


def pack_request(work: Callable[[Any, Any], object], job: object) -> bytes:
    return roll_call() + _packed((work, job))


def roll_call() -> bytes:
    """A request with no job, which only shows whether a worker would take one."""
    return identity.LOADED.encode() + b"\n"


def result_of(reply: bytes) -> Any:
    """Raises what the job raised."""
    with _unpacking("A worker's result cannot be read here"):
        result, error = pickle.loads(reply)
    if error is not None:
        raise error
    return result


def answer(request: bytes, shared: bytes) -> bytes:
    """Do a job on a worker. A failure is a reply too."""
    sender, _, task = request.partition(b"\n")
    try:
        _check_identity(identity.LOADED, sender.decode())
        with _ONE_AT_A_TIME:
            return _packed((_compute(task, shared) if task else None, None))
    except Exception as error:
        return _failure(error)


def _check_identity(own: str, wanted: str) -> None:
    if own != wanted:
        raise InputError(f"A worker on {platform.node()} has gisrisk {own}, and this run has {wanted}. {SAME_GISRISK}")


def _compute(task: bytes, shared: bytes) -> object:
    model, missing = _opened(shared)
    with _unpacking(f"A worker on {platform.node()} cannot read its job"):
        work, job = pickle.loads(task)
    try:
        return work(model, job)
    except InputError as error:
        if not missing:
            raise
        raise InputError(
            f"A worker on {platform.node()} has no {listing(missing)}. Put rasters at the same path on every machine."
        ) from error


@lru_cache(maxsize=1)
def _opened(shared: bytes) -> tuple[Any, list[Path]]:
    """What the jobs share, and those of its rasters that this machine lacks. Not every job reads them."""
    _check_identity(identity.on_disk(), identity.LOADED)  # some modules are still to be imported
    with _unpacking(f"A worker on {platform.node()} cannot read the study"):
        from gisrisk.inputs.files import fingerprint
        from gisrisk.inputs.raster_files import companions

        model, digests = pickle.load(file := io.BytesIO(shared)), pickle.load(file)
    here = {path: (fingerprint(path), [*map(fingerprint, companions(path))]) for path in digests if path.is_file()}
    if others := [path for path, found in here.items() if found != digests[path]]:
        raise InputError(
            f"A worker on {platform.node()} has another {listing(others)} than this run. Copy it to every machine, "
            "with its .aux.xml and its mask."
        )
    return model, [path for path in digests if not path.is_file()]


@contextmanager
def _unpacking(failure: str) -> Iterator[None]:
    try:
        yield
    except MemoryError:
        raise
    except Exception as error:
        raise InputError(
            f"{failure}: {error!r}. Install the same versions of Python and its libraries on every machine."
        ) from error


def _failure(error: Exception) -> bytes:
    if isinstance(error, MemoryError):
        error = OutputError("A worker ran out of memory. Use fewer workers on each machine.")
    if isinstance(error, InputError | OutputError):
        return _packed((None, error))
    trace = f"On a worker:\n{''.join(traceback.format_exception(error))}"
    error.add_note(trace)
    try:
        pickle.loads(reply := _packed((None, error)))
    except Exception:  # not every library's errors can be pickled
        return _packed((None, RuntimeError(trace)))
    return reply
