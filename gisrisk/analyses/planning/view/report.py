"""What may be built where, and what already stands against the rules."""

from collections.abc import Iterator
from dataclasses import replace

from gisrisk.analyses.planning.figures import PlanningFigures
from gisrisk.analyses.planning.view.styles import is_protection
from gisrisk.analyses.planning.view.verdict import fn_gap, grounds, verdict
from gisrisk.analyses.planning.view.zoning import areas_at_risk, areas_listing
from gisrisk.analyses.risk.view.offers import Criteria, FnLimit
from gisrisk.outputs.big_layers import select
from gisrisk.outputs.display import Display
from gisrisk.outputs.report.blocks import Key, Text
from gisrisk.outputs.report.context import MOST_ROWS, Question, Report, Section, joined
from gisrisk.outputs.report.site_map import Sheet
from gisrisk.outputs.tables import Table, Tables

_USES = ["housing", "school", "hospital", "workplace", "gathering"]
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
    tables, say, wording = report.tables, report.say, report.wording
    use, areas = report.summary.settings.get("landuse", {}).get("parcel_use", "housing"), areas_at_risk(report)
    called = wording.word("use", use).lower()
    protection = tables.layer("zones", MOST_ROWS, ["source_id", "level", "radius_m"], is_protection)
    rules, breaches = (
        _numbered(table, list(landuse.rule_texts))
        for table in (rules_table(tables), tables.layer("planning_breaches", MOST_ROWS, _BREACH_COLUMNS))
    )
    parcels = tables.layer("parcels", MOST_ROWS, ["id", "name", "area_m2", "restricted_m2", "free_m2"])
    said = grounds(report, landuse)
    blocks = [
        Text(said),
        Text(landuse.disclaimer, "callout"),
        _map(report, protection, use).picture("planning", say("map_planning", use=called)) if len(areas) else None,
        report.listing(rules, say("rules_source", source=landuse.source)),
        areas_listing(report, landuse, areas),
        report.listing(protection, called="protection"),
        report.listing(breaches),
        report.listing(parcels, say("parcels_help", use=called)),
        *(report.listing(tables.layer(name, MOST_ROWS)) for name in ("class_locations", "high_consequence_areas")),
    ]
    refused = areas["area_ha"][areas[use] == "refused"].sum() if len(areas) and use in areas else 0
    actions = joined(
        say("do_not_build", use=called, area=refused) if refused else "",
        say("do_breaches") if any(landuse.breaches.values()) else "",
    )
    is_unchecked = any(rule.status != "checked" for rule in landuse.rule_texts.values())
    firmness = joined(say("found_unchecked_rules") if is_unchecked else "", landuse.disclaimer)
    answers: dict[Question, str] = {"acceptable": said, "actions": actions, "firmness": firmness}
    return Section(blocks, answers, verdict(report, landuse), fn_gap(report, landuse))


def _numbered(table: Table, rules: list[str]) -> Table:
    """A rule goes by its number in the first table, since its key is not in the reader's language."""
    if "rule" not in table.rows:
        return table
    numbers = {key: str(number) for number, key in enumerate(rules, 1)}
    return replace(table, rows=table.rows.assign(rule=table.rows["rule"].map(lambda key: numbers.get(key, key))))


def _map(report: Report, protection: Table, use: str) -> Sheet:
    wording = report.wording
    radii = [*protection.rows.get("radius_m", []), *(level.most_radius_m for level in report.summary.levels)]
    sheet = report.ground.sheet(max(radii), 3.8)
    sheet.legend.append(Key(wording.word("use", use)))
    areas, zones = sheet.rows("planning"), sheet.rows("zones")
    for level, colour in _VERDICT_COLOURS.items() if use in areas else ():
        sheet.add(Key(wording.word("verdict", level), colour), areas[areas[use] == level], merged=True)
    outline = Key(wording.word("hazard", "protection"), line="#7a1f12", dash="6 3")
    sheet.add(outline, zones[is_protection(zones)], merged=True)
    sheet.add(Key(wording.word("table", "parcels"), line="#3d6b35"), parcels := sheet.rows("parcels", 2000), 0.8)
    sheet.notes.append(report.say("map_no_rule"))
    sheet.site()
    for _, parcel in parcels.iterrows() if len(parcels) <= MOST_ROWS else ():
        sheet.canvas.name(parcel["geometry"], parcel["name"] if isinstance(parcel["name"], str) else parcel["id"])
    sheet.add(
        Key(wording.word("table", "planning_breaches"), "#5c0011", "#5c0011"),
        sheet.rows("planning_breaches", 10_000),
        0.3,
    )
    return sheet
