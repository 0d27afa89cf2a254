"""Hands out a copy of the demo study."""

from collections.abc import Callable
from pathlib import Path

from gisrisk.errors import OutputError, listing

_PACKAGE = Path(__file__).parents[1]


def copy_demo(folder: Path, tell: Callable[[str], object] = lambda _: None) -> Path:
    """Copy the study and its layers into a folder, and return the study file. No file is ever replaced.

    An earlier copy keeps its edits, and ``tell`` hears of them. Files that only share the demo's names are refused.
    """
    # A wheel has the data inside the package, and a checkout has it beside.
    data = next(path for path in (_PACKAGE / "data", _PACKAGE.parent / "data") if path.is_dir()) / "krasyliv"
    contents = {file.name: file.read_bytes() for file in sorted(data.glob("*.*")) if file.suffix != ".py"}
    try:
        missing = [name for name in contents if not (folder / name).exists()]
        changed = [name for name in contents if name not in missing and (folder / name).read_bytes() != contents[name]]
        is_earlier_copy = len(missing) + len(changed) < len(contents)
        if changed and not is_earlier_copy:
            raise OutputError(
                f"{folder} already holds {listing(changed)}, and nothing of the demo. Run that study with "
                f"gisrisk run {folder / 'study.toml'}, or give the demo another folder with --out."
            )
        folder.mkdir(parents=True, exist_ok=True)
        for name in missing:
            (folder / name).write_bytes(contents[name])
    except OutputError:
        raise
    except OSError as error:
        raise OutputError(
            f"The demo cannot be copied to {folder}: {error.strerror}. Choose another with --out."
        ) from error
    if changed:
        tell(f"Kept and used your own {listing(changed)} in {folder}. For the demo as it comes, give another --out.")
    if missing and is_earlier_copy:
        tell(f"Copied the demo's {listing(missing)} to {folder} again.")
    return folder / "study.toml"
