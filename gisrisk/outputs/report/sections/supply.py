"""How reliably consumers are supplied, and what repairs would buy."""

from gisrisk.outputs.big_layers import select
from gisrisk.outputs.report.charts import budget_chart
from gisrisk.outputs.report.context import MOST_ROWS, Report, Section
from gisrisk.outputs.supply_sentences import summary_sentences

_CONSUMERS = ["id", "demand", "unavailability", "least_unavailability", "hours_off_per_year", "meets_requirement"]
_ELEMENTS = ["id", "from_m", "to_m", "failures_per_year", "importance", "supply_risk", "unserved_per_year"]


def build(report: Report) -> Section | None:
    if "supply" not in report.summary["analyses"]:
        return None
    plan, tables = report.summary.get("repair"), report.tables
    sentences = " ".join(summary_sentences(report.summary, report.wording))
    curve = select(report.outcome, "repair_curve").rows
    content = {
        "sentences": sentences,
        "consumers": tables.layer("consumers", MOST_ROWS, _CONSUMERS),
        "elements": tables.layer("network", 8, _ELEMENTS),
        "repairs": tables.layer("repairs", MOST_ROWS, ["id", "element", "cost", "chosen"]),
        "curve": budget_chart(curve, plan, report.wording) if len(curve) > 1 else None,
    }
    return Section(content, [sentences] if sentences else [])
