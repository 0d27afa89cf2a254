"""What the results rest on: inputs, models, settings, constants and references."""

from dataclasses import replace

from gisrisk.outputs.citations import citation_tables
from gisrisk.outputs.report.context import Report, Section

_MOST_ROWS = 60
_UNCHECKED = ("provisional", "ours", "set in the study")


def build(report: Report) -> Section:
    tables, statuses = report.tables, [constant.status for constant in report.summary.constants.values()]
    listed = [
        replace(table, rows=table.rows.head(_MOST_ROWS))
        for table in (tables.inputs(), tables.models(), tables.settings())
    ]
    finding = report.say("found_constants", provisional=statuses.count("provisional"), ours=statuses.count("ours"))
    content = {"tables": listed, "constants": tables.constants(_UNCHECKED), "cited": citation_tables(tables)}
    return Section(content, [finding])
