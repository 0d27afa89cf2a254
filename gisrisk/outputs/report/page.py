"""Puts the sections together, behind their findings."""

import jinja2

from gisrisk.outputs.report.charts import plain_style
from gisrisk.outputs.report.context import Report
from gisrisk.outputs.report.sections import (
    basis,
    domino,
    effects,
    exposure,
    factors,
    notices,
    planning,
    risk,
    supply,
    trees,
    zones,
)
from gisrisk.results.outcome import Outcome

# In the order of the report. Each has a template of its name and a title in the [section] words.
SECTIONS = [zones, factors, effects, exposure, trees, domino, risk, planning, supply, basis, notices]

_TEMPLATES = jinja2.Environment(
    loader=jinja2.PackageLoader("gisrisk.outputs.report"),
    autoescape=True,
    trim_blocks=True,
    lstrip_blocks=True,
    undefined=jinja2.StrictUndefined,
)


def render_report(outcome: Outcome) -> str:
    report = Report(outcome)
    with plain_style():
        built = {module.__name__.rpartition(".")[2]: module.build(report) for module in SECTIONS}
    sections = {name: section for name, section in built.items() if section is not None}
    shared = {"report": report, "summary": outcome.record, "say": report.say, "word": report.wording.word}
    bodies = {
        name: _TEMPLATES.get_template(f"{name}.html").render(shared | section.content)
        for name, section in sections.items()
    }
    return _TEMPLATES.get_template("page.html").render(shared, sections=sections, bodies=bodies)
