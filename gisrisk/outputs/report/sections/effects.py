"""Loads and harm against distance, for the pipes that reach farthest."""

from gisrisk.outputs.report.charts import effects_chart
from gisrisk.outputs.report.context import Report, Section


def build(report: Report) -> Section | None:
    plots = []
    for curves in report.summary["curves"]:
        source = curves["source_id"]
        pipe = next(pipe for pipe in report.summary["pipes"] if source in pipe["sources"])
        caption = report.say("effects_of", source=source, diameter=pipe["diameter_mm"], pressure=pipe["pressure_mpa"])
        plots.append((effects_chart(curves["panels"], report.wording), caption))
    return Section({"plots": plots}) if plots else None
