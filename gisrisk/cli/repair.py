"""``gisrisk repair``."""

import json
from enum import StrEnum
from typing import Annotated

from typer import Option

from gisrisk.cli import options


class Objective(StrEnum):
    SUPPLY = "supply"
    DEATHS = "deaths"


def repair(
    study: options.StudyFile,
    budget: Annotated[float | None, Option(metavar="N", help="In the unit of the costs. Default: the study's.")] = None,
    objective: Annotated[Objective | None, Option(help="What to minimise. Default: the study's weights.")] = None,
    supply_weight: Annotated[float | None, Option(metavar="W", help="Of supply risk in a weighted sum.")] = None,
    deaths_weight: Annotated[float | None, Option(metavar="W", help="Of deaths a year in a weighted sum.")] = None,
    as_json: options.Json = False,
) -> None:
    """Choose the repairs that lower risk the most within a budget. Nothing is written."""
    from rich.console import Console

    from gisrisk import api
    from gisrisk.api.printing.repair import print_plan
    from gisrisk.cli.progress import progress_bars

    opened = api.Study.from_file(study)
    with progress_bars(opened._settings.language) as progress:
        plan = api.repair(
            opened,
            budget=budget,
            objective=objective,
            supply_weight=supply_weight,
            deaths_weight=deaths_weight,
            progress=progress,
        )
    if as_json:
        print(json.dumps(plan.to_dict(), indent=1, allow_nan=False))
    else:
        print_plan(Console(), plan)
