"""Options that several commands share."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

DIAMETER_HELP = 'With its unit: "1000 mm", DN1000, "40 in", 1020x12.'
PRESSURE_HELP = 'Gauge, with its unit: "5.5 MPa", "55 bar", "800 psig".'

Diameter = Annotated[str | None, Option(metavar="Q", help=f"For pipelines that state none. {DIAMETER_HELP}")]
Pressure = Annotated[str | None, Option(metavar="Q", help=f"For pipelines that state none. {PRESSURE_HELP}")]
Buildings = Annotated[Path | None, Option(metavar="FILE", help="Building footprints or points.")]
Crs = Annotated[str | None, Option(help="Coordinate system of files that have none, like EPSG:9860.")]
Layer = Annotated[str | None, Option(metavar="NAME", help="Layer of the route file, if it has several.")]
BuildingsLayer = Annotated[str | None, Option(metavar="NAME", help="Layer of the buildings file.")]
Where = Annotated[str | None, Option(metavar="SQL", help="Which pipelines to use, like \"substance = 'gas'\".")]
Spacing = Annotated[str | None, Option(metavar="Q", help='Between rupture points, like "10 m".')]
Rules = Annotated[str | None, Option(metavar="NAME", help="Planning rules: ua, us, nl, uk, risk or a file.")]
Json = Annotated[bool, Option("--json", help="Print JSON and nothing else.")]
StudyFile = Annotated[Path, Argument(metavar="STUDY.toml", help="The study file.")]
