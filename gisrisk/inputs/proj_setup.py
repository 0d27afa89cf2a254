"""Keeps PROJ on a database that it can read, and off the network."""

import sys
import threading
import warnings
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

import pyproj
from pyproj.exceptions import CRSError, DataDirError
from pyproj.network import is_network_enabled, set_network_enabled  # type: ignore[attr-defined]

from gisrisk.errors import InputError

NO_DATABASE = (
    "PROJ cannot read its database of coordinate systems. If PROJ_LIB or PROJ_DATA is set, it names that of another "
    "program, such as PostGIS or QGIS: unset it. Otherwise install {} again."
)
_SWITCHING = threading.Lock()


def installed_data(wheel: Path) -> list[str]:
    """The folders with a database that came with this Python: a wheel's own, then conda's."""
    folders = wheel, Path(sys.prefix, "share", "proj"), Path(sys.prefix, "Library", "share", "proj")
    return [str(folder) for folder in folders if (folder / "proj.db").is_file()]


def wgs84() -> pyproj.CRS:
    """A pyproj that cannot find even this is of no use to anybody, so it is pointed at its own database for good."""
    for folder in [None, *installed_data(Path(pyproj.__file__).parent / "proj_dir" / "share" / "proj")]:
        try:
            with warnings.catch_warnings(action="ignore"):
                if folder:
                    pyproj.datadir.set_data_dir(folder)
                return pyproj.CRS.from_epsg(4326)
        except (CRSError, DataDirError):
            continue
    raise InputError(NO_DATABASE.format("pyproj"))


@contextmanager
def offline() -> Iterator[None]:
    """Within it, pyproj fetches no grids in this thread. It looks for them when a transformer is made and when used."""
    with _SWITCHING:
        was_online = is_network_enabled()
    if not was_online:
        yield
        return
    _switch(False)
    try:
        yield
    finally:
        _switch(True)


def _switch(online: bool) -> None:
    """pyproj's setter also sets what new threads start with, which only another thread can read and put back."""
    with _SWITCHING, ThreadPoolExecutor(1) as other:
        default = other.submit(is_network_enabled).result()
        set_network_enabled(online)
        other.submit(set_network_enabled, default).result()
