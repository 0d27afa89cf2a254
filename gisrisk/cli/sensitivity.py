"""``gisrisk sensitivity``."""

import json
from pathlib import Path
from typing import Annotated

from typer import Option

from gisrisk.cli import options


def sensitivity(
    study: options.StudyFile,
    out: Annotated[Path | None, Option(metavar="FILE", help="Write the tornado chart: .png, .svg or .pdf.")] = None,
    as_json: options.Json = False,
) -> None:
    """Show which uncertain inputs move the expected deaths and the 1e-6 contour most."""
    from rich.console import Console

    from gisrisk import api
    from gisrisk.api.printing.sensitivity import print_sensitivity
    from gisrisk.cli.progress import progress_bars
    from gisrisk.outputs.plots import check_plot_file, save_figure

    if out is not None:
        check_plot_file(out)
    opened = api.Study.from_file(study)
    with progress_bars(opened._settings.language) as progress:
        found = api.sensitivity(opened, progress=progress)
    if out is not None:
        save_figure(found.plot(), out)
    if as_json:
        print(json.dumps(found.to_dict(), indent=1, allow_nan=False))
    else:
        print_sensitivity(Console(), found)
