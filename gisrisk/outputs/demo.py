"""Hands out a copy of the demo study."""

from pathlib import Path

from gisrisk.errors import OutputError, listing

_PACKAGE = Path(__file__).parents[1]


def copy_demo(folder: Path) -> Path:
    """Copy the study and its layers into a folder, and return the study file. Edited copies are kept."""
    # A wheel has the data inside the package, and a checkout has it beside.
    data = next(path for path in (_PACKAGE / "data", _PACKAGE.parent / "data") if path.is_dir()) / "krasyliv"
    contents = {folder / file.name: file.read_bytes() for file in data.glob("*.*") if file.suffix != ".py"}
    try:
        if changed := [
            file.name for file, content in contents.items() if file.exists() and file.read_bytes() != content
        ]:
            raise OutputError(
                f"{folder} already holds {listing(changed)}, which the demo would replace. Run that study with "
                f"gisrisk run {folder / 'study.toml'}, or give the demo another folder with --out."
            )
        folder.mkdir(parents=True, exist_ok=True)
        for file, content in contents.items():
            if not file.exists():
                file.write_bytes(content)
    except OutputError:
        raise
    except OSError as error:
        raise OutputError(
            f"The demo cannot be copied to {folder}: {error.strerror}. Choose another with --out."
        ) from error
    return folder / "study.toml"
