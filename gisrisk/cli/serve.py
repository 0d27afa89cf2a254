"""``gisrisk serve``."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option


def serve(
    study: Annotated[
        Path | None, Argument(metavar="[STUDY.toml]", help="Without one, it offers the demo or makes a new study.")
    ] = None,
    port: Annotated[int, Option(metavar="N", min=0, max=65535, show_default=False, help="Default: a free one.")] = 0,
    no_browser: Annotated[bool, Option("--no-browser", help="Only print the address.")] = False,
) -> None:
    """Open the workbench in a browser: judge a plot, try a change, and download the results."""
    from gisrisk.workbench.server import serve

    serve(study, port, opens_browser=not no_browser)
