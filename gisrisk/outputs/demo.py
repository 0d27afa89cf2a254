"""Hands out a copy of the demo study."""

from collections.abc import Callable
from pathlib import Path

from gisrisk.errors import OutputError, listing
from gisrisk.outputs.demo_translation import Translation
from gisrisk.outputs.terminal import listed, phrases
from gisrisk.outputs.wording import Wording

_PACKAGE = Path(__file__).parents[1]


def copy_demo(folder: Path, tell: Callable[[str], object] = lambda _: None, *, language: str = "en") -> Path:
    """Copy the study and its layers into a folder, and return the study file. No file is ever replaced.

    An earlier copy keeps its edits, and ``tell`` hears of them. Files that only share the demo's names are refused,
    and so is a copy in another language, whose ids would not match.
    """
    versions = _versions()
    contents = versions[language]
    try:
        _refuse_other_language(folder, versions, language)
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
    wording = Wording(language)
    if changed:
        tell(phrases(wording)("demo_kept", files=listed(wording, changed), folder=folder))
    if missing and is_earlier_copy:
        tell(phrases(wording)("demo_restored", files=listed(wording, missing), folder=folder))
    return folder / "study.toml"


def _versions() -> dict[str, dict[str, bytes]]:
    """The content of each file, by language and name."""
    # A wheel has the data inside the package, and a checkout has it beside.
    data = next(path for path in (_PACKAGE / "data", _PACKAGE.parent / "data") if path.is_dir()) / "krasyliv"
    english = {file.name: file.read_bytes() for file in sorted(data.glob("*.*")) if file.suffix != ".py"}
    return {"en": english} | {
        translation.language: {name: translation.applied(name, content) for name, content in english.items()}
        for translation in map(Translation.from_file, sorted(data.glob("translations/*.toml")))
    }


def _refuse_other_language(folder: Path, versions: dict[str, dict[str, bytes]], language: str) -> None:
    """A copy is in the language that most of its files are in, whatever its study file has been set to."""
    held = {name: (folder / name).read_bytes() for name in versions[language] if (folder / name).exists()}
    unedited = {each: len(held.items() & contents.items()) for each, contents in versions.items()}
    found = max(unedited, key=unedited.__getitem__)
    if unedited[found] > unedited[language]:
        raise OutputError(
            f"{folder} holds the demo in another language ({found}), and is kept. Run that copy with "
            f"--language {found}, or give the demo in {language} another folder with --out."
        )
