"""The folder of a new study, and the files that are dropped into it."""

import re
import secrets
from collections.abc import AsyncIterator
from itertools import count
from pathlib import Path

from gisrisk.errors import InputError
from gisrisk.inputs.formats import READERS

MOST_MEGABYTES = 500  # of one file
_COMPANIONS = {".shx", ".dbf", ".prj", ".cpg", ".dat", ".map", ".id", ".mid", ".xsd"}
# A path, a hidden file, or what Windows forbids.
_UNFIT = re.compile(r'[\x00-\x1f\x7f\ud800-\udfff/\\:*?"<>|]|^[.~\s]|[.\s]$|^(con|prn|aux|nul|com\d|lpt\d)(\.|$)', re.I)


def checked_name(name: str) -> str:
    if not name or _UNFIT.search(name) or len(name.encode()) > 200:
        raise InputError(
            f"{name[:60]!r} cannot be a file's name. Give a short one, with no folder and none of :*?\"<>|."
        )
    return name


def unused(path: Path) -> Path:
    """The first of ``study.toml``, ``study-2.toml``, ... that does not exist."""
    tried = (path.with_stem(f"{path.stem}-{number}") if number > 1 else path for number in count(1))
    return next(each for each in tried if not (each.exists() or each.is_symlink()))


def _is_companion(name: str, *stems: str) -> bool:
    return Path(name).suffix.lower() in _COMPANIONS and Path(name).stem in stems


class Uploads:
    """The folder is made anew when the first file comes, so it holds nothing that a file could replace."""

    def __init__(self, home: Path) -> None:
        self._home = home
        self._folder: Path | None = None
        self._drops: dict[str, str] = {}  # that brought each file
        self._in_use: set[str] = set()

    @property
    def folder(self) -> Path:
        return self._folder or unused(self._home / "gisrisk-study")

    @property
    def datasets(self) -> list[str]:
        return [name for name in self._drops if Path(name).suffix.lower() in READERS]

    def all_but(self, datasets: list[str]) -> list[str]:
        """The other files. A companion is named only if it has no dataset."""
        stems = {Path(name).stem for name in self.datasets}
        return [name for name in self._drops if name not in datasets and not _is_companion(name, *stems)]

    def protect(self, names: list[str]) -> None:
        """A study was written that reads these, and their companions."""
        self._in_use |= {Path(name).stem.casefold() for name in names}

    async def receive(self, name: str, drop: str, declared_size: int, content: AsyncIterator[bytes]) -> bool:
        """Returns whether it replaced a dataset. That one's companions go too: an old .prj would misplace it."""
        self._check(name, declared_size)
        if self._folder is None:
            (folder := self.folder).mkdir()
            self._folder = folder
        draft = self._folder / f".{secrets.token_hex(8)}.part"
        try:
            with draft.open("xb") as file:
                async for block in content:
                    self._check(name, file.tell() + len(block))
                    file.write(block)
            draft.replace(self._folder / name)
        finally:
            draft.unlink(missing_ok=True)
        replaces = name in self.datasets
        for old in [each for each, its in self._drops.items() if replaces and its != drop]:
            if _is_companion(old, Path(name).stem):
                (self._folder / old).unlink(missing_ok=True)
                del self._drops[old]
        self._drops[name] = drop
        return replaces

    def _check(self, name: str, size: int) -> None:
        path = Path(checked_name(name))
        if path.suffix.lower() == ".toml":
            raise InputError(f"{name} names files beside it, so it cannot be dropped. Run: gisrisk serve {name}")
        if path.suffix.lower() not in {*READERS, *_COMPANIONS}:
            raise InputError(f"{name} was left out. Only these are read: {', '.join(READERS)}. Zip a .gdb folder.")
        if size > MOST_MEGABYTES * 1e6:
            raise InputError(
                f"{name} is larger than {MOST_MEGABYTES} MB. Clip it, or name it in a study: gisrisk init."
            )
        if path.stem.casefold() in self._in_use:
            raise InputError(f"A study already reads a file named {path.stem}, which is kept. Rename the new one.")
