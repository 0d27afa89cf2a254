"""``gisrisk calc``."""

import json
import re
from typing import Annotated

from typer import Option

from gisrisk.cli import options


def calc(
    diameter: Annotated[str, Option(metavar="Q", help=options.DIAMETER_HELP)],
    pressure: Annotated[str, Option(metavar="Q", help=options.PRESSURE_HELP)],
    cloud_mass: Annotated[str | None, Option(metavar="Q", help='Gas in the cloud, like "2232 kg".')] = None,
    release_rate: Annotated[str | None, Option(metavar="Q", help='From one end, like "1504 kg/s".')] = None,
    rupture_length: Annotated[str | None, Option(metavar="Q", help='Pipe torn open, like "70 m".')] = None,
    above_ground: Annotated[bool, Option("--above-ground", help="The pipe is not buried.")] = False,
    at: Annotated[
        list[str] | None, Option(metavar="[ALONG,]ACROSS", help="Spots to report on, in metres from the rupture.")
    ] = None,
    as_json: options.Json = False,
) -> None:
    """Zone radii and loads for one pipe, with no map."""
    from rich.console import Console

    from gisrisk.engine.calc import calculate
    from gisrisk.outputs.terminal import print_calculation

    quantities = {
        "diameter": diameter,
        "pressure": pressure,
        "cloud_mass": cloud_mass,
        "release_rate": release_rate,
        "rupture_length": rupture_length,
    }
    result = calculate(quantities, at or [], buried=not above_ground)
    if as_json:
        print(json.dumps(result, indent=1))
    else:
        print_calculation(Console(), result)


def spread_spots(arguments: list[str]) -> list[str]:
    """Let one ``--at`` take several spots, which the parser cannot do by itself.

    >>> spread_spots(["--at", "20", "-50,10", "--json"])
    ['--at', '20', '--at', '-50,10', '--json']
    """
    spread: list[str] = []
    for argument in arguments:
        if spread[-2:-1] == ["--at"] and re.match(r"-?[\d.]", argument):
            spread.append("--at")
        spread.append(argument)
    return spread
