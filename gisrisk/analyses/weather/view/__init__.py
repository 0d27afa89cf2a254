"""How the winds are shown."""

from typing import Any

import pandas as pd

from gisrisk.analyses.weather.figures import WeatherFigures
from gisrisk.analyses.weather.layers import LAYERS
from gisrisk.analyses.weather.view.rose import rose_chart, rose_of
from gisrisk.outputs.display import Display
from gisrisk.outputs.report.blocks import Block, Picture, Text
from gisrisk.outputs.report.charts import Plot
from gisrisk.outputs.report.context import Report, Section
from gisrisk.outputs.terminal import print_nothing
from gisrisk.outputs.theme import LEVELS
from gisrisk.outputs.view import View
from gisrisk.results.summary import plain


def _section(report: Report) -> Section | None:
    if not ((figures := report.outcome.figures(WeatherFigures)) and (chart := rose_chart(report))):
        return None
    rows = [
        (fire.wind_m_s, fire.tilt_deg, *(fire.radii_m[level][side] for level in ("35_kw", "10_kw") for side in (0, -1)))
        for fire in figures.crater_fires[0]
    ]
    columns = ["wind_m_s", "tilt_deg", "downwind_35_m", "upwind_35_m", "downwind_10_m", "upwind_10_m"]
    fires = report.tables.of("fire_in_wind", pd.DataFrame(rows, columns=columns))
    blocks: list[Block | None] = [
        Text(report.say("found_wind", speed=figures.strongest_m_s)),
        Picture("wind_rose", chart, report.say(f"rose_of_{figures.kind}", count=figures.records)),
        report.listing(fires, report.say("fire_in_wind_help", source=report.summary.pipes[0]["sources"][0])),
    ]
    return Section(blocks)


def _map_data(display: Display) -> dict[str, Any]:
    if not (figures := display.outcome.figures(WeatherFigures)):
        return {"pipes": []}
    rose, pipes = rose_of(display), zip(display.summary.pipes, figures.crater_fires, strict=True)
    return rose._asdict() | {
        "petals": [each._asdict() for each in rose.petals],
        "pipes": [{"sources": pipe["sources"], "fires": [plain(each) for each in fires]} for pipe, fires in pipes],
        "colours": {level: look.colour for (hazard, level), look in LEVELS.items() if hazard == "thermal"},
    }


VIEW = View(
    LAYERS,
    sheets={25: ["winds"]},
    sections={"weather": (15, _section)},
    plots={"wind_rose": Plot(rose_chart, "[weather]")},
    scripts=["weather"],
    map_data=_map_data,
    map_layers={"winds": None},
    terminal=print_nothing,
)
