"""Individual risk and its grid, for risk's own layers and for the analyses that rest on them."""

from typing import NamedTuple

import geopandas as gpd

from gisrisk.analyses.frequency.stages import emitters, harm_fields
from gisrisk.analyses.risk import contours, grid
from gisrisk.analyses.risk.individual import AddedRisk, IndividualRisk
from gisrisk.analyses.risk.settings import RiskSettings
from gisrisk.analyses.sources.stages import sources
from gisrisk.engine.analysis import Hook
from gisrisk.engine.stages import Context, Stage, ValueStage
from gisrisk.results.surface import Surface
from gisrisk.scenarios.effects import Harm
from gisrisk.spatial.grids import Grid

ADDED_RISK = Hook[AddedRisk]()
NEEDS_RISK = Hook[bool]()  # turns risk on, whatever the study's `analyses`
CONTOUR_LEVELS = Hook[dict[Harm, tuple[float, ...]]]()  # that must be traced as well


class Mapped(NamedTuple):
    surface: Surface
    contours: gpd.GeoDataFrame
    peaks: list[tuple[float, float, float]]  # of each block: risk, longitude and latitude


@Stage
def individual_risk(context: Context) -> IndividualRisk:
    return IndividualRisk(sources(context), harm_fields(context), tuple(context.gather(ADDED_RISK)))


@ValueStage
def cell_size(context: Context) -> float:
    if (size := context.settings(RiskSettings).cell_size) is None:
        size = grid.usual_cell(sources(context))
        context.log.note(
            "cell_size_chosen",
            "Risk is mapped on cells of {size:g} m. Set cell_size to choose another size.",
            size=size,
        )
    return size


@ValueStage
def _levels(context: Context, harm: Harm) -> tuple[float, ...]:
    more = (level for each in context.gather(CONTOUR_LEVELS) for level in each.get(harm, ()))
    return tuple(sorted({*(contours.LEVELS if harm == "death" else ()), *more}, reverse=True))


def mapped(context: Context, harm: Harm) -> Mapped:
    return traced(context, harm, _levels(context, harm))


@Stage
def traced(context: Context, harm: Harm, levels: tuple[float, ...]) -> Mapped:
    cells = Grid.around(sources(context).geometry, cell_size(context))
    jobs = grid.grid_jobs(individual_risk(context).reach, emitters(context), cells, harm, levels)
    task = "Individual risk" if harm == "death" else "Risk of a dangerous dose"
    blocks = [
        each for batch in context.map(task, grid.compute_blocks, individual_risk(context), jobs) for each in batch
    ]
    return Mapped(
        Surface(cells, {block.key: block.packed for block in blocks}),
        contours.joined_contours([block.contours for block in blocks], cells),
        [block.highest for block in blocks],
    )
