"""The commands that work on a study."""

import sys
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from gisrisk.cli import options
from gisrisk.errors import InputError

if TYPE_CHECKING:
    from gisrisk.api import Study


class Language(StrEnum):
    EN = "en"
    UK = "uk"


def demo(
    out: Annotated[Path, Option(metavar="DIR", help="Where to put the study and its results.")] = Path("krasyliv-demo"),
    language: Annotated[
        Language, Option(case_sensitive=False, help="Of the study, its names and its results.")
    ] = Language.EN,
) -> None:
    """Copy the Krasyliv demo study and run it. Your edits to an earlier copy are kept, and used."""
    from gisrisk.api import Study
    from gisrisk.outputs.demo import copy_demo

    study = copy_demo(out, lambda message: print(message, file=sys.stderr), language=language.value)
    _run(Study.from_file(study), out / "results")


def init(
    route: Annotated[Path, Argument(metavar="ROUTE_FILE", help="A file of pipelines.")],
    more: Annotated[Path | None, Argument(metavar="[BUILDINGS_FILE]", help="The same as --buildings.")] = None,
    out: Annotated[Path, Option(metavar="FILE", help="The study file to write.")] = Path("study.toml"),
    diameter: options.Diameter = None,
    pressure: options.Pressure = None,
    buildings: options.Buildings = None,
    crs: options.Crs = None,
    layer: options.Layer = None,
    where: options.Where = None,
    buildings_layer: options.BuildingsLayer = None,
    rules: options.Rules = None,
) -> None:
    """Write a commented study file that fits these layers."""
    from gisrisk.api.template import write_study
    from gisrisk.cli.route_flags import RouteFlags

    file = out if out.suffix.lower() == ".toml" else out / "study.toml"
    flags = RouteFlags(diameter, pressure, buildings or more, crs, layer, where, buildings_layer)
    questions = write_study(flags.settings(route), rules, file)
    print(f"Wrote {file}.", *(f"TO DO: {question}" for question in questions), f"Next: gisrisk check {file}", sep="\n")


def check(study: options.StudyFile) -> None:
    """Read everything a study names and list every problem. Nothing is computed."""
    from rich.console import Console

    from gisrisk.api import Study, session
    from gisrisk.cli.printing.check import print_check

    opened = Study.from_file(study)
    origins, notices, problems = session.check(opened)
    print_check(Console(), origins, notices, opened._settings.language, passed=not problems)
    if problems:
        raise InputError(*problems)


def run(
    file: Annotated[Path, Argument(metavar="STUDY_OR_ROUTE", help="A study (.toml), or a file of pipelines.")],
    out: Annotated[
        Path | None, Option(metavar="DIR", help="Default: 'results' beside the study, or here for a route.")
    ] = None,
    diameter: options.Diameter = None,
    pressure: options.Pressure = None,
    buildings: options.Buildings = None,
    crs: options.Crs = None,
    layer: options.Layer = None,
    where: options.Where = None,
    buildings_layer: options.BuildingsLayer = None,
    spacing: options.Spacing = None,
    workers: Annotated[int | None, Option(metavar="N", help="Local processes to compute on. Default: 1.")] = None,
    scheduler: Annotated[str | None, Option(metavar="ADDRESS", help="A Dask cluster, like tcp://host:8786.")] = None,
    rules: options.Rules = None,
) -> None:
    """Compute a study, or a route file with flags, and write its results."""
    from gisrisk.api import Study
    from gisrisk.cli.route_flags import RouteFlags

    flags = RouteFlags(diameter, pressure, buildings, crs, layer, where, buildings_layer)
    changes = {"spacing": spacing} if spacing else {}
    if file.suffix.lower() != ".toml":
        study, folder = Study(**flags.settings(file), **changes), Path("results")
    elif given := flags.given():
        raise InputError(f"{', '.join(given)}: only for a route file. With a study, set it in {file}.")
    else:
        study, folder = Study.from_file(file, **changes), file.parent / "results"
    _run(study._with_rules(rules), out or folder, workers, scheduler)


def _run(study: "Study", folder: Path, workers: int | None = None, scheduler: str | None = None) -> None:
    from rich.console import Console

    from gisrisk import api
    from gisrisk.cli.progress import progress_bars
    from gisrisk.outputs.terminal import print_summary

    with progress_bars(study._settings.language) as progress:
        results = api.run(study, workers=workers, scheduler=scheduler, progress=progress)
        progress("Writing results", 0, 1)
        files = results.save(folder)
    print_summary(Console(), results._outcome, files)
