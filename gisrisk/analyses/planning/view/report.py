"""What may be built where, and what already stands against the rules."""

from collections.abc import Iterator
from dataclasses import replace

from gisrisk.analyses.planning.figures import PlanningFigures
from gisrisk.analyses.planning.view.styles import is_protection
from gisrisk.analyses.risk.view.offers import Criteria, FnLimit
from gisrisk.outputs.big_layers import select
from gisrisk.outputs.display import Display
from gisrisk.outputs.report.context import MOST_ROWS, Report, Section
from gisrisk.outputs.report.site_map import Key, Picture
from gisrisk.outputs.tables import Table, Tables

_USES = ["housing", "school", "hospital", "workplace", "gathering"]
_MAPPED_USE = "housing"
_VERDICT_COLOURS = {"allowed": "#e3f1e8", "conditional": "#fbdf9d", "refused": "#e2917f"}
_BREACH_COLUMNS = ["id", "name", "use_class", "verdict", "rule", "distance_m", "risk_per_year"]


def criteria(display: Display) -> Iterator[Criteria]:
    if not (landuse := display.outcome.figures(PlanningFigures)):
        return
    line, say = landuse.fn_criterion, display.wording.say
    limit = FnLimit(line.constant, line.exponent, line.from_n) if line else None
    if landuse.harm == "dose":  # such levels cannot be held against the risk of death
        yield Criteria(say("dose_criteria"), fn=limit)
    elif landuse.risk_criteria or limit:
        yield Criteria(say("criteria_help"), landuse.risk_criteria, limit)


def rules_table(tables: Tables) -> Table:
    """Each planning rule with what it says and how sure we are of it."""
    landuse = tables.display.outcome.figures(PlanningFigures)
    texts = landuse.rule_texts if landuse else {}
    return tables.of(
        "rules", [{"rule": key, "rule_text": rule.text, "status": rule.status} for key, rule in texts.items()]
    )


def verdicts_table(tables: Tables) -> Table:
    """The distinct rows of the planning layer."""
    rows = select(tables.display.outcome, "planning").rows
    return tables.of("verdicts", rows[["rule", *_USES]].drop_duplicates() if len(rows) else [])


def section(report: Report) -> Section | None:
    if not (landuse := report.outcome.figures(PlanningFigures)):
        return None
    tables = report.tables
    protection = tables.layer("zones", MOST_ROWS, ["source_id", "level", "radius_m"], is_protection)
    listed = [
        rules_table(tables),
        verdicts_table(tables),
        replace(protection, title=report.wording.word("table", "protection")),
        tables.layer("planning_breaches", MOST_ROWS, _BREACH_COLUMNS),
        tables.layer("parcels", MOST_ROWS, ["id", "name", "area_m2", "restricted_m2", "free_m2"]),
        tables.layer("class_locations", MOST_ROWS),
        tables.layer("high_consequence_areas", MOST_ROWS),
    ]
    sentences = " ".join(_findings(report, landuse))
    helps = {"rules": report.say("rules_source", source=landuse.source), "verdicts": report.say("verdicts_help")}
    if parcels := landuse.parcels:
        helps["parcels"] = report.say("parcels_help", use=report.wording.word("use", parcels.use).lower())
    content = {
        "helps": helps,
        "landuse": landuse,
        "sentences": sentences,
        "map": _map(report, protection),
        "tables": [_numbered(table, list(landuse.rule_texts)) for table in listed],
    }
    return Section(content, [f"{sentences} {landuse.disclaimer}"])


def _numbered(table: Table, rules: list[str]) -> Table:
    """A rule goes by its number in the first table, since its key is not in the reader's language."""
    if "rule" not in table.rows:
        return table
    numbers = {key: str(number) for number, key in enumerate(rules, 1)}
    return replace(table, rows=table.rows.assign(rule=table.rows["rule"].map(lambda key: numbers.get(key, key))))


def _findings(report: Report, landuse: PlanningFigures) -> list[str]:
    say, rate, breaches = report.say, report.wording.rate, landuse.breaches
    findings = [say("found_rules", title=landuse.title)]
    if not landuse.buildings_assessed:
        findings.append(say("found_breaches_unknown"))
    else:
        findings.append(say("found_breaches", **breaches) if any(breaches.values()) else say("found_no_breaches"))
    if criterion := landuse.fn_criterion:
        figures = {"exponent": criterion.exponent, "from_n": criterion.from_n}
        key = "found_fn_met" if criterion.met else "found_fn_not_met"
        findings.append(say(key, highest=rate(criterion.highest), constant=rate(criterion.constant), **figures))
    if any(rule.status != "checked" for rule in landuse.rule_texts.values()):
        findings.append(say("found_unchecked_rules"))
    return findings


def _map(report: Report, protection: Table) -> Picture | None:
    if not select(report.outcome, "planning", 1).total:
        return None
    wording = report.wording
    radii = [*protection.rows.get("radius_m", []), *(level.most_radius_m for level in report.summary.levels)]
    sheet = report.ground.sheet(max(radii))
    sheet.legend.append(Key(report.say("map_verdicts")))
    areas, zones = sheet.rows("planning"), sheet.rows("zones")
    for verdict, colour in _VERDICT_COLOURS.items():
        sheet.add(Key(wording.word("verdict", verdict), colour), areas[areas[_MAPPED_USE] == verdict], merged=True)
    outline = Key(wording.word("hazard", "protection"), line="#7a1f12", dash="6 3")
    sheet.add(outline, zones[is_protection(zones)], merged=True)
    sheet.add(Key(wording.word("table", "parcels"), line="#3d6b35"), sheet.rows("parcels", 2000), 0.6)
    sheet.site()
    sheet.add(
        Key(wording.word("table", "planning_breaches"), "#5c0011", "#5c0011"),
        sheet.rows("planning_breaches", 10_000),
        0.3,
    )
    return sheet.picture()
