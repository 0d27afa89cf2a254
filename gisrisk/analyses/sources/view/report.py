"""The damage factors of each distinct pipe, as in table 3.1 of the Krasyliv paper, and its effects against distance."""

from dataclasses import replace

import pandas as pd

from gisrisk.analyses.sources.view.charts import effects_caption, effects_chart
from gisrisk.outputs.report.charts import embedded
from gisrisk.outputs.report.context import Report, Section
from gisrisk.outputs.tables import MOST_SHEET_ROWS, Table, Tables
from gisrisk.results.summary import Row

_MOST_PIPES, _SIDE_BY_SIDE = 12, 6


def _factors(tables: Tables, pipes: list[Row]) -> Table:
    """A row for each of the summary's ``pipes``: what it holds, and then how far each level reaches."""
    wording = tables.wording
    found = tables.of("factors", pd.DataFrame(pipes).drop(columns=["radii_m", "sources"]))
    radii = pd.DataFrame([pipe["radii_m"] for pipe in pipes]).add_prefix("radius_")
    headings = [
        wording.say("radius_of", hazard=wording.word("hazard", level.hazard), level=wording.level(level))
        for level in tables.summary.levels
    ]
    return replace(found, headings=found.headings + headings, rows=found.rows.join(radii))


def factors_sheet(tables: Tables) -> Table:
    pipes = [{"source_id": name} | pipe for pipe in tables.summary.pipes for name in pipe["sources"]]
    return replace(_factors(tables, pipes[:MOST_SHEET_ROWS]), total=len(pipes))


def factors_section(report: Report) -> Section:
    every, wording = report.summary.pipes, report.wording
    blocks = []
    for start in range(0, min(len(every), _MOST_PIPES), _SIDE_BY_SIDE):
        pipes = every[start : start + _SIDE_BY_SIDE]
        table = _factors(report.tables, pipes)
        names = [wording.listing(pipe["sources"], len(pipe["sources"]), 6) for pipe in pipes]
        blocks.append((names, list(zip(table.headings, *report.cells(table), strict=True))))
    worst = min(pipe["hazard_class"] for pipe in every)
    count = sum(len(pipe["sources"]) for pipe in every if pipe["hazard_class"] == worst)
    shown = sum(len(pipe["sources"]) for pipe in every[:_MOST_PIPES])
    total = report.summary.counts.sources
    content = {"blocks": blocks, "cut": report.cut_note(shown, total)}
    return Section(content, [report.say("found_class", name=worst, count=count, total=total)])


def effects_section(report: Report) -> Section | None:
    plots = [
        (embedded(effects_chart(curves.panels, report.wording)), effects_caption(report, curves.source_id))
        for curves in report.summary.curves
    ]
    return Section({"plots": plots}) if plots else None
