"""What the server keeps: the session, the studies that it may open, and the files that wait to be fetched."""

import secrets
import shutil
import tempfile
from collections import OrderedDict
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path
from threading import Event
from typing import Any, Self

from gisrisk.api import Session, SiteVerdict
from gisrisk.errors import InputError
from gisrisk.workbench.uploads import Uploads

_MOST_MAPS = 8


class Bench:
    def __init__(self, home: Path, study: Path | None) -> None:
        """New studies get a folder in ``home``."""
        self.home, self.session, self.uploads = home, Session(), Uploads(home)
        self.worker = ThreadPoolExecutor(1)  # neither GDAL's settings nor matplotlib bear two threads
        self.advice: tuple[object, SiteVerdict] | None = None  # the latest verdict with remedies, and what it answers
        self.inputs: dict[Path, list[Path]] = {}  # the files that each study read
        self.maps: OrderedDict[str, str] = OrderedDict()
        self.downloads: dict[str, Path] = {}
        self.is_closing = False
        self._studies: dict[str, Path] = {}
        self.first = None if study is None else self.admit(study)

    def admit(self, study: Path) -> str:
        """The page names a study by this key, and so can name no other file."""
        self._studies[key := str(len(self._studies) + 1)] = study.absolute()
        return key

    def study_file(self, key: str) -> Path:
        if key not in self._studies:
            raise InputError("That study is not open. Go to the address that gisrisk serve printed.")
        return self._studies[key]

    def keep_map(self, key: str, render: Callable[[], str]) -> str:
        if key not in self.maps:
            self.maps[key] = render()
        self.maps.move_to_end(key)
        if len(self.maps) > _MOST_MAPS:
            self.maps.popitem(last=False)
        return key

    def offer(self, folder: Path, name: str, write: Callable[[Path], object]) -> str:
        """``write`` is given an empty, hidden folder within ``folder``, and leaves the file of that name in it."""
        file = Path(tempfile.mkdtemp(prefix=".gisrisk-", dir=folder)) / name
        self.downloads[key := secrets.token_hex(8)] = file
        try:
            write(file.parent)
        except BaseException:
            self.withdraw(key)
            raise
        return key

    def withdraw(self, key: str) -> None:
        if file := self.downloads.pop(key, None):
            shutil.rmtree(file.parent, ignore_errors=True)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.worker.shutdown(cancel_futures=True)
        for key in list(self.downloads):
            self.withdraw(key)


@dataclass
class Job:
    """One request under way."""

    bench: Bench
    cancel: Event = field(default_factory=Event)
    step: tuple[str, int, int] | None = None  # None while it waits for its turn

    def report(self, task: str, done: int, total: int) -> None:
        self.step = task, done, total

    @property
    def watch(self) -> dict[str, Any]:
        """The keywords of a session's calls."""
        return {"progress": self.report, "cancel": self.cancel}
