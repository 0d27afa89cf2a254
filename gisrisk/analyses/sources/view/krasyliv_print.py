"""Where a study has the pipes of the Krasyliv paper: its printed figures beside ours, and why they differ."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from gisrisk.outputs.report.blocks import Block, Cell, Heading, Listing, Text
from gisrisk.outputs.report.context import Report, joined
from gisrisk.physics import blast, cloud, sector_jet
from gisrisk.physics.gas import METHANE
from gisrisk.results.summary import Row

_INPUTS = ("diameter_mm", "pressure_mpa", "cloud_mass_kg", "release_rate_kg_s", "hydrogen_percent")


class _Figures(NamedTuple):
    hazard_class: str
    tnt: float
    radii: tuple[float, ...]
    lel: float
    jet: tuple[float, float]  # length and width


_PRINTED = {  # table 3.1, by the values of `_INPUTS`
    (1000, 5.5, 2232, 1504, 0): _Figures("I", 1213, (31, 46, 79, 231, 463), 127.8, (233, 35)),
    (500, 5.5, 127, 374, 0): _Figures("III", 69, (4, 7, 11, 32, 64), 47.78, (134, 20)),
}


def against_the_print(report: Report) -> Iterator[Block]:
    summary, say = report.summary, report.say
    if summary.gas["heat_of_combustion"] != METHANE.heat_of_combustion:
        return
    headings, columns = [say("parameter")], []
    for inputs, printed in _PRINTED.items():
        if pipe := next((each for each in summary.pipes if np.allclose([each[key] for key in _INPUTS], inputs)), None):
            headings += [say("print_paper", diameter=inputs[0]), say("print_ours", diameter=inputs[0])]
            columns += [_cells(report, printed), _cells(report, _ours(pipe))]
    if columns:
        names = [Cell(say(f"print_{name}")) for name in _Figures._fields]
        yield Heading(say("print_heading"))
        yield Text(joined(say("print_differs"), report.cited("tnt_zones")))
        yield Listing("printed", report.wording.title("printed"), headings, list(zip(names, *columns, strict=True)))


def _ours(pipe: Row) -> _Figures:
    radii = tuple(map(float, blast.destruction_radii(pipe["cloud_mass_kg"]).values()))
    jet = pipe["jet_width_m"] / sector_jet.WIDTH_RATIO, pipe["jet_width_m"]
    return _Figures(pipe["hazard_class"], pipe["tnt_kg"], radii, pipe["lel_height_m"] / cloud.HEIGHT_RATIO, jet)


def _cells(report: Report, figures: _Figures) -> list[Cell]:
    number = report.wording.number
    radii, jet = ("; ".join(number(round(each)) for each in values) for values in (figures.radii, figures.jet))
    return [Cell(text) for text in (figures.hazard_class, number(figures.tnt), radii, number(figures.lel, 4), jet)]
