"""Tells one gisrisk from another by its code, since a version number is the same before and after an edit."""

import hashlib
from pathlib import Path

from gisrisk._version import __version__

_PACKAGE = Path(__file__).parents[1]


def on_disk() -> str:
    """The version and a digest of the code. It is the same for a wheel and a checkout, on any system."""
    files = {
        file.relative_to(_PACKAGE).as_posix(): file for file in _PACKAGE.rglob("*") if file.suffix in (".py", ".toml")
    }
    digest = hashlib.sha256()
    for name in sorted(files):
        if not name.startswith(("data/", ".")) and "/." not in name:  # the demo, and what editors leave behind
            digest.update(name.encode() + b"\0" + files[name].read_bytes().replace(b"\r\n", b"\n") + b"\0")
    return f"{__version__} (code {digest.hexdigest()[:12]})"


LOADED = on_disk()  # taken now, because the files may be upgraded under a process that goes on running
