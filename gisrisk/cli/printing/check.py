"""What ``gisrisk check`` prints."""

from collections.abc import Mapping, Sequence
from typing import Any

from rich.console import Console

from gisrisk import analyses
from gisrisk.notices import Notice
from gisrisk.outputs.terminal import named, phrases, print_notices, say, table
from gisrisk.outputs.wording import Wording


def print_check(
    console: Console, origins: Sequence[Mapping[str, Any]], notices: Sequence[Notice], language: str, *, passed: bool
) -> None:
    wording = Wording(language, analyses.views(), plain=True)
    phrase = phrases(wording)
    rows = [
        [named(wording, "role", origin["role"]), *(origin.get(key) for key in ("path", "crs", "features"))]
        for origin in origins[1:]
    ]
    if rows:
        headings = [phrase(f"check_{key}") for key in ("layer", "file", "crs", "features")]
        console.print(table(headings, rows, text_columns=3, wording=wording))
    print_notices(console, notices, wording=wording)
    if passed:
        say(console, "\n" + phrase("check_passed"))
