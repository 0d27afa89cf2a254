"""``gisrisk tree``."""

import json
import sys
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from gisrisk.cli import options


def tree(
    files: Annotated[list[Path], Argument(metavar="FILE...", help="TOML or Open-PSA XML files of one model.")],
    given: Annotated[
        list[str] | None, Option("--set", metavar="NAME=P", help="The probability of a given event.")
    ] = None,
    top: Annotated[str | None, Option(metavar="NAME", help="The gate to analyse, if not the model's top.")] = None,
    memory: Annotated[str | None, Option(metavar="Q", help='For a decision diagram. Default: "2 GB".')] = None,
    steps: Annotated[
        int | None, Option(metavar="N", min=1, help="To find cut sets under not and xor gates. Default: 1000000.")
    ] = None,
    svg: Annotated[Path | None, Option(metavar="DIR", help="Draw the trees into this folder.")] = None,
    as_json: options.Json = False,
) -> None:
    """Probabilities, cut sets and importance of fault trees and event trees."""
    from gisrisk.analyses.frequency.tree_analysis import adjusted, analyse
    from gisrisk.inputs.log import Log
    from gisrisk.inputs.tree_files import read_trees

    model = adjusted(read_trees(files, log := Log()), given or [], top, memory, steps)
    result = analyse(model, log.notices)
    if svg:
        from gisrisk.outputs.tree_svg import save_drawings

        for file in save_drawings(model, svg):
            print(f"Wrote {file}.", file=sys.stderr)
    if as_json:
        print(json.dumps(result, indent=1))
    else:
        from rich.console import Console

        from gisrisk.cli.printing.trees import print_trees

        print_trees(Console(), model, result)
