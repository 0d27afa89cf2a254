"""Puts the sections together, behind their findings."""

from collections.abc import Iterator
from dataclasses import replace

import jinja2
import pandas as pd

from gisrisk.outputs.display import ViewPackage
from gisrisk.outputs.report import basis, notices
from gisrisk.outputs.report.charts import plain_style
from gisrisk.outputs.report.context import MOST_ROWS, Report, Section
from gisrisk.outputs.view import LAST
from gisrisk.results.outcome import Outcome

TEMPLATES = jinja2.Environment(
    loader=jinja2.PackageLoader("gisrisk.outputs.report"),
    autoescape=True,
    trim_blocks=True,
    lstrip_blocks=True,
    undefined=jinja2.StrictUndefined,
)


def render_report(outcome: Outcome) -> str:
    report = Report(outcome)
    with plain_style():
        built = sorted(_sections(report), key=lambda entry: entry[0])
    shared = {"report": report, "summary": report.summary, "say": report.say, "word": report.wording.word}
    sections = {name: section for _, name, section, _ in built if section}
    bodies = {name: template.render(shared | section.content) for _, name, section, template in built if section}
    return TEMPLATES.get_template("page.html").render(shared, sections=sections, bodies=bodies)


def _sections(report: Report) -> Iterator[tuple[int, str, Section | None, jinja2.Template]]:
    """Each with its place, its name and its template."""
    for package in report.packages:
        if package.view.sections is None:
            yield LAST, package.name, _plain_section(report, package), TEMPLATES.get_template("plain.html")
        for name, (place, build) in (package.view.sections or {}).items():
            yield place, name, build(report), TEMPLATES.from_string(package.read(f"{name}.html"))
    for name, section in (("basis", basis.build(report)), ("notices", notices.build(report))):
        yield LAST + 1, name, section, TEMPLATES.get_template(f"{name}.html")


def _plain_section(report: Report, package: ViewPackage) -> Section | None:
    figures = pd.DataFrame(report.listed_figures(package.view), columns=["quantity", "figure"], dtype=object)
    tables = [replace(report.tables.of(f"{package.name}_figures", figures), title="")]
    tables += [report.tables.layer(name, MOST_ROWS) for name in report.filled(package.own_layers)]
    return Section({"tables": tables}) if any(table.total for table in tables) else None
