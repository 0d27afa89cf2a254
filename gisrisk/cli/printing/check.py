"""What ``gisrisk check`` prints."""

from collections.abc import Mapping, Sequence
from typing import Any

from rich.console import Console

from gisrisk.notices import Notice
from gisrisk.outputs.terminal import print_notices, table


def print_check(console: Console, origins: Sequence[Mapping[str, Any]], notices: Sequence[Notice]) -> None:
    rows = [[origin.get(key) for key in ("role", "path", "crs", "features")] for origin in origins[1:]]
    if rows:
        console.print(table(["Layer", "File", "Coordinate system", "Features"], rows, text_columns=3))
    print_notices(console, notices)
