"""How sensitivity is shown."""

from typing import TYPE_CHECKING

from gisrisk.analyses.sensitivity.figures import SensitivityFigures
from gisrisk.analyses.sensitivity.layers import LAYERS
from gisrisk.analyses.sensitivity.view.terminal import print_sensitivity
from gisrisk.analyses.sensitivity.view.tornado import tornado_chart
from gisrisk.analyses.sensitivity.view.words import rows, sentences
from gisrisk.outputs.display import Display
from gisrisk.outputs.report.blocks import Block, Picture, Text
from gisrisk.outputs.report.charts import Plot
from gisrisk.outputs.report.context import Report, Section
from gisrisk.outputs.tables import Table, Tables
from gisrisk.outputs.view import View

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def _table(tables: Tables) -> Table:
    figures = tables.display.outcome.figures(SensitivityFigures)
    return tables.of("sensitivity", rows(figures, tables.wording) if figures else [])


def _chart(display: Display) -> "Figure | None":
    figures = display.outcome.figures(SensitivityFigures)
    return tornado_chart(figures, display.wording) if figures else None


def _section(report: Report) -> Section | None:
    if not (figures := report.outcome.figures(SensitivityFigures)):
        return None
    said, chart = " ".join(sentences(figures, report.wording)), tornado_chart(figures, report.wording)
    blocks: list[Block | None] = [
        Text(said),
        Picture("tornado", chart, report.say("tornado")),
        report.listing(_table(report.tables)),
    ]
    return Section(blocks, {"firmness": said})


VIEW = View(
    LAYERS,
    sheets={125: [_table]},
    sections={"sensitivity": (95, _section)},
    plots={"tornado": Plot(_chart, "'sensitivity' among its analyses")},
    terminal=print_sensitivity,
)
