"""The damage factors of each distinct pipe, as in table 3.1 of the Krasyliv paper, and its effects against distance."""

from dataclasses import replace

import pandas as pd

from gisrisk.analyses.sources.view.charts import effects_caption, effects_chart
from gisrisk.outputs.report.blocks import Block, Cell, Listing, Picture, Text
from gisrisk.outputs.report.context import Report, Section, joined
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
    every, wording, say = report.summary.pipes, report.wording, report.say
    worst, total = min(pipe["hazard_class"] for pipe in every), report.summary.counts.sources
    count = sum(len(pipe["sources"]) for pipe in every if pipe["hazard_class"] == worst)
    cut = report.cut_note(sum(len(pipe["sources"]) for pipe in every[:_MOST_PIPES]), total)
    blocks: list[Block] = [
        Text(joined(say("found_class", name=worst, count=count, total=total), say("factors_help"), cut))
    ]
    for start in range(0, min(len(every), _MOST_PIPES), _SIDE_BY_SIDE):
        pipes = every[start : start + _SIDE_BY_SIDE]
        table = _factors(report.tables, pipes)
        names = [wording.listing(pipe["sources"], len(pipe["sources"]), 3) for pipe in pipes]
        rows = list(zip(map(Cell, table.headings), *report.cells(table), strict=True))
        blocks.append(Listing("factors", table.title, [say("parameter"), *names], rows))
    return Section(blocks)


def effects_section(report: Report) -> Section | None:
    if not (curves := report.summary.curves):
        return None
    say, has_blast = report.say, "blast_harm" in curves[0].panels
    plots = [
        Picture("effects", effects_chart(each.panels, report.wording), effects_caption(report, each.source_id))
        for each in curves
    ]
    probits = Text(say("death_and_eardrums"), "callout", say("death_and_eardrums_lead")) if has_blast else None
    return Section([Text(say("effects_help")), *plots, probits])
