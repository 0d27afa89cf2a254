"""What the results rest on: inputs, models, settings, constants and references."""

from dataclasses import replace

from gisrisk.outputs.citations import citation_tables
from gisrisk.outputs.report.blocks import Listing
from gisrisk.outputs.report.context import Report, Section, joined

_MOST_ROWS = 60
_UNCHECKED = ("provisional", "ours", "set in the study")


def section(report: Report) -> Section:
    tables, statuses = report.tables, [constant.status for constant in report.summary.constants.values()]
    inputs, models, settings = (
        report.listing(replace(table, rows=table.rows.head(_MOST_ROWS)))
        for table in (tables.inputs(), tables.models(), tables.settings())
    )
    cited = citation_tables(tables)
    blocks = [
        inputs,
        models,
        settings and _as_typed(settings),
        report.listing(tables.constants(_UNCHECKED), report.say("constants_help")),
        report.listing(cited.models, report.say("citations_help")),
        report.listing(cited.constants),
    ]
    firmness = report.say("found_constants", provisional=statuses.count("provisional"), ours=statuses.count("ours"))
    is_varied = "sensitivity" in report.summary.analyses or "risk" not in report.summary.analyses
    return Section(blocks, {"firmness": joined(firmness, "" if is_varied else report.say("not_varied"))})


def references(report: Report) -> Section | None:
    works = report.listing(citation_tables(report.tables).references, report.say("references_help"))
    return Section([works]) if works else None


def _as_typed(settings: Listing) -> Listing:
    return replace(settings, rows=[[cell._replace(kind="code") for cell in row] for row in settings.rows])
