"""``gisrisk calc``."""

import json
import re
import sys
from itertools import pairwise
from pathlib import Path
from typing import Annotated

from typer import Option

from gisrisk.cli import options
from gisrisk.errors import InputError


def calc(
    diameter: Annotated[str, Option(metavar="Q", help=options.DIAMETER_HELP)],
    pressure: Annotated[str, Option(metavar="Q", help=options.PRESSURE_HELP)],
    cloud_mass: Annotated[str | None, Option(metavar="Q", help='Gas in the cloud, like "2232 kg".')] = None,
    release_rate: Annotated[str | None, Option(metavar="Q", help='From one end, like "1504 kg/s".')] = None,
    rupture_length: Annotated[str | None, Option(metavar="Q", help='Pipe torn open, like "70 m".')] = None,
    isolated_length: Annotated[str | None, Option(metavar="Q", help='Between valves, like "16 km".')] = None,
    isolation_time: Annotated[str | None, Option(metavar="Q", help='Until they shut, like "60 min".')] = None,
    hydrogen: Annotated[str | None, Option(metavar="Q", help='Its share by volume, like "20 %".')] = None,
    wind: Annotated[str | None, Option(metavar="Q", help='Towards the spots, like "9 m/s".')] = None,
    model: Annotated[list[str] | None, Option(metavar="KEY=NAME", help="Like thermal_probit=eisenberg.")] = None,
    plot: Annotated[Path | None, Option(metavar="[FILE]", help="Draw the curves. Default: calc.png.")] = None,
    above_ground: Annotated[bool, Option("--above-ground", help="The pipe is not buried.")] = False,
    at: Annotated[
        list[str] | None, Option(metavar="[ALONG,]ACROSS", help="Spots to report on, in metres from the rupture.")
    ] = None,
    as_json: options.Json = False,
) -> None:
    """Zone radii and loads for one pipe, with no map."""
    from rich.console import Console

    from gisrisk import api
    from gisrisk.api.printing.calculation import print_calculation
    from gisrisk.outputs.plots import save_figure

    try:
        result = api.calc(
            diameter=diameter,
            pressure=pressure,
            cloud_mass=cloud_mass,
            release_rate=release_rate,
            rupture_length=rupture_length,
            isolated_length=isolated_length,
            isolation_time=isolation_time,
            hydrogen=hydrogen,
            wind=wind,
            buried=not above_ground,
            models=dict(each.partition("=")[::2] for each in model or []),
            at=at,
        )
    except InputError as error:
        raise InputError(*map(_with_flag, error.problems)) from error
    if plot:
        save_figure(result.plot(), plot)
        print(f"Wrote {plot}.", file=sys.stderr)
    if as_json:
        print(json.dumps(result.to_dict(), indent=1))
    else:
        print_calculation(Console(), result)


def _with_flag(problem: str) -> str:
    """The API starts a problem with the keyword that it is about.

    >>> _with_flag("cloud_mass: '9' has no unit.")
    "--cloud-mass: '9' has no unit."
    """
    return re.sub(r"^(at |[a-z_]+: )", lambda keyword: "--" + keyword[0].replace("_", "-"), problem)


def spelled_out(arguments: list[str]) -> list[str]:
    """Let one ``--at`` take several spots and ``--plot`` take no file, which the parser cannot do by itself.

    >>> spelled_out(["calc", "--at", "20", "-50,10", "--plot", "--json"])
    ['calc', '--at', '20', '--at', '-50,10', '--plot', 'calc.png', '--json']
    """
    full: list[str] = []
    for argument, following in pairwise([*arguments, "--"]):
        if full[-2:-1] == ["--at"] and re.match(r"-?[\d.]", argument):
            full.append("--at")
        full.append(argument)
        if argument == "--plot" and following.startswith("--"):
            full.append(f"{arguments[0]}.png")
    return full
