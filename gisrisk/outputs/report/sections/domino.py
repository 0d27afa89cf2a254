"""What each failure sets off."""

from gisrisk.outputs.report.context import Report, Section

_MOST_LINKS = 10
_LINK_COLUMNS = ["source_id", "target_id", "vector", "probability", "distance_m", "separation_m"]


def build(report: Report) -> Section | None:
    if not (domino := report.summary.get("domino")):
        return None
    tables, say = report.tables, report.say
    if domino["by_spread"]:
        worst = domino["by_spread"][0]
        findings = [say("found_domino", source=worst["id"], items=worst["items_lost"])]
    else:
        findings = [say("found_no_domino")]
    if added := domino.get("added_deaths_per_year"):
        findings.append(say("found_domino_deaths", deaths=report.wording.rate(added)))
    listed = [
        tables.of("likeliest_chains", domino["chains"], ["chain", "chain_probability"]),
        tables.of("by_spread", domino["by_spread"], ["id", "items_lost", "items_lost_error"]),
        tables.of("by_exposure", domino["by_exposure"], ["id", "domino_per_year", "with_domino_per_year"]),
        tables.layer("domino_links", _MOST_LINKS, _LINK_COLUMNS),
    ]
    content = {"sentences": " ".join(findings), "tables": listed, "threshold": domino["threshold"]}
    return Section(content, [" ".join(findings)])
