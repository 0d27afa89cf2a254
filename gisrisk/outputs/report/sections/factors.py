"""The damage factors of each distinct pipe, side by side as in table 3.1 of the Krasyliv paper."""

from gisrisk.outputs.report.context import Report, Section

_MOST_PIPES, _SIDE_BY_SIDE = 8, 4


def build(report: Report) -> Section:
    every, wording = report.summary["pipes"], report.wording
    blocks = []
    for start in range(0, min(len(every), _MOST_PIPES), _SIDE_BY_SIDE):
        pipes = every[start : start + _SIDE_BY_SIDE]
        table = report.tables.factors(pipes)
        names = [wording.listing(pipe["sources"], len(pipe["sources"]), 6) for pipe in pipes]
        blocks.append((names, list(zip(table.headings, *report.cells(table), strict=True))))
    worst = min(pipe["hazard_class"] for pipe in every)
    count = sum(len(pipe["sources"]) for pipe in every if pipe["hazard_class"] == worst)
    shown = sum(len(pipe["sources"]) for pipe in every[:_MOST_PIPES])
    total = report.summary["counts"]["sources"]
    content = {"blocks": blocks, "cut": report.cut_note(shown, total)}
    return Section(content, [report.say("found_class", name=worst, count=count, total=total)])
