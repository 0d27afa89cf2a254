"""What ``gisrisk compare`` prints."""

from typing import TYPE_CHECKING, Any

from rich.console import Console

from gisrisk import analyses
from gisrisk.api.changes import Land, Moves, Pair, PlanningChange, RiskChange, ZoneChange
from gisrisk.outputs.terminal import figure, listed, named, phrases, print_section, say, table
from gisrisk.outputs.wording import Wording

if TYPE_CHECKING:
    from gisrisk.api.answers import Comparison


def print_comparison(console: Console, changes: "Comparison") -> None:
    wording = Wording(changes._language, analyses.views(), plain=True)
    phrase = phrases(wording)
    say(console, _change(changes.names, wording), "bold")
    inputs = listed(wording, (named(wording, "role", role) for role in changes.inputs_changed))
    say(console, phrase("compare_inputs", inputs=inputs))
    for setting in changes.settings:
        before, after = (phrase("compare_unset") if each is None else each for each in (setting.before, setting.after))
        say(console, f"  {setting.key}: {before} -> {after}")
    _print_zones(console, changes.zones, wording)
    if buildings := changes.buildings:
        say(console, "\n" + phrase("compare_in_zones", change=_change(buildings.in_zones, wording)), "bold")
        for line in _moves(buildings, wording):
            say(console, f"  {line}")
    if changes.risk:
        _print_risk(console, changes.risk, wording)
    if changes.planning:
        _print_planning(console, changes.planning, wording)
    for warning in changes._warnings_in(wording):
        say(console, f"{named(wording, 'severity', 'warning')}: {warning}", "yellow")


def _change(pair: Pair[Any], wording: Wording) -> str:
    before, after = ("-" if each is None else figure(each, wording) for each in (pair.before, pair.after))
    return before if before == after else f"{before} -> {after}"


def _land(land: Land, wording: Wording) -> list[str]:
    return [_change(land.area_ha, wording), figure(land.gained_ha, wording), figure(land.lost_ha, wording)]


def _headings(wording: Wording, *first: str) -> list[str]:
    """Of a table that ends with the cells of `_land`."""
    return [phrases(wording)(f"compare_{key}") for key in (*first, "area", "gained", "lost")]


def _moves(moves: Moves, wording: Wording) -> list[str]:
    lists = {"entered": moves.entered, "left": moves.left, "worse": moves.worse, "better": moves.better}
    phrase = phrases(wording)
    return [phrase(f"compare_{key}", count=len(ids), ids=listed(wording, ids)) for key, ids in lists.items() if ids]


def _print_zones(console: Console, zones: list[ZoneChange], wording: Wording) -> None:
    say(console, "\n" + phrases(wording)("compare_zones"), "bold")
    rows = [
        [
            named(wording, "hazard", zone.hazard),
            named(wording, "level", zone.level),
            _change(zone.most_radius_m, wording),
            *_land(zone, wording),
        ]
        for zone in zones
    ]
    console.print(table(_headings(wording, "hazard", "level", "widest"), rows, text_columns=2))


def _print_risk(console: Console, risk: RiskChange, wording: Wording) -> None:
    phrase = phrases(wording)
    lines = [phrase("compare_highest", change=_change(risk.highest_per_year, wording))]
    if risk.deaths_per_year:
        lines.append(phrase("compare_deaths", change=_change(risk.deaths_per_year, wording)))
    lines += [phrase("compare_fn", deaths=point.n, change=_change(point, wording)) for point in risk.fn]
    print_section(console, phrase("compare_risk"), lines)
    rows = [
        [f"{level.level_per_year:.0e}", _change(level.buildings, wording), *_land(level, wording)]
        for level in risk.levels
    ]
    console.print(table(_headings(wording, "from", "buildings"), rows))


def _print_planning(console: Console, planning: PlanningChange, wording: Wording) -> None:
    phrase, (area, gained, lost) = phrases(wording), _land(planning.housing_refused, wording)
    lines = [phrase("compare_housing", area=area, gained=gained, lost=lost)]
    criteria = planning.fn_criterion.before, planning.fn_criterion.after
    if any(criteria):
        highest = Pair(*(each.highest if each else None for each in criteria))
        lines.append(phrase("compare_criterion", change=_change(highest, wording)))
    if breaches := planning.breaches:
        for verdict in ("refused", "conditional"):
            counts = Pair(breaches.before[verdict], breaches.after[verdict])
            lines.append(phrase(f"compare_{verdict}", change=_change(counts, wording)))
        lines += _moves(breaches, wording)
    print_section(console, phrase("compare_planning", rules=_change(planning.rules, wording)), lines)
