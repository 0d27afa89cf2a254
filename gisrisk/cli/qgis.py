"""``gisrisk qgis``."""

from pathlib import Path
from typing import Annotated

from typer import Option


def qgis(
    out: Annotated[Path, Option(metavar="FILE.zip", help="Where to write it.")] = Path("gisrisk.zip"),
) -> None:
    """Write the plug-in that adds gisrisk's tools to QGIS."""
    from gisrisk.qgis.archive import write_plugin

    write_plugin(out)
    print(f"Wrote {out}.", "Next, in QGIS: Plugins > Manage and Install Plugins > Install from ZIP", sep="\n")
