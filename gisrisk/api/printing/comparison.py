"""What ``gisrisk compare`` prints."""

from typing import Any

from rich.console import Console

from gisrisk.api.changes import Changes, Land, Moves, Pair, PlanningChange, RiskChange
from gisrisk.errors import listing
from gisrisk.outputs.terminal import figure, say, table

_LAND = ["Area, ha", "Gained", "Lost"]


def print_comparison(console: Console, changes: Changes) -> None:
    say(console, _change(changes.names), "bold")
    say(console, f"Inputs that differ: {listing(changes.inputs_changed)}")
    for setting in changes.settings:
        say(console, f"  {setting.key}: {setting.before} -> {setting.after}")
    say(console, "\nZones", "bold")
    rows = [[zone.hazard, zone.level, _change(zone.most_radius_m), *_land(zone)] for zone in changes.zones]
    console.print(table(["Hazard", "Level", "Widest, m", *_LAND], rows, text_columns=2))
    if buildings := changes.buildings:
        say(console, f"\nBuildings in a zone: {_change(buildings.in_zones)}", "bold")
        _print_moves(console, buildings)
    if changes.risk:
        _print_risk(console, changes.risk)
    if changes.planning:
        _print_planning(console, changes.planning)
    for warning in changes.warnings:
        say(console, f"warning: {warning}", "yellow")


def _change(pair: Pair[Any]) -> str:
    before, after = ("-" if each is None else figure(each) for each in (pair.before, pair.after))
    return before if before == after else f"{before} -> {after}"


def _land(land: Land) -> list[str]:
    return [_change(land.area_ha), figure(land.gained_ha), figure(land.lost_ha)]


def _print_moves(console: Console, moves: Moves) -> None:
    lists = {"New": moves.entered, "No longer": moves.left, "Worse": moves.worse, "Better": moves.better}
    for word, ids in lists.items():
        if ids:
            say(console, f"  {word}: {len(ids):,} ({listing(ids)})")


def _print_risk(console: Console, risk: RiskChange) -> None:
    say(console, "\nRisk", "bold")
    say(console, f"  Highest individual risk a year: {_change(risk.highest_per_year)}")
    if risk.deaths_per_year:
        say(console, f"  Expected deaths a year: {_change(risk.deaths_per_year)}")
    for point in risk.fn:
        say(console, f"  Accidents a year with {point.n} or more deaths: {_change(point)}")
    rows = [[f"{level.level_per_year:.0e}", _change(level.buildings), *_land(level)] for level in risk.levels]
    console.print(table(["From, a year", "Buildings", *_LAND], rows))


def _print_planning(console: Console, planning: PlanningChange) -> None:
    say(console, f"\nPlanning ({_change(planning.rules)})", "bold")
    say(console, "  Land refused for housing, ha: {} (gained {}, lost {})".format(*_land(planning.housing_refused)))
    lines = planning.fn_criterion.before, planning.fn_criterion.after
    if any(lines):
        highest = Pair(*(line.highest if line else None for line in lines))
        say(console, f"  Highest value of the F-N criterion: {_change(highest)}")
    if breaches := planning.breaches:
        for verdict in ("refused", "conditional"):
            counts = Pair(breaches.before[verdict], breaches.after[verdict])
            say(console, f"  Existing buildings that would be {verdict}: {_change(counts)}")
        _print_moves(console, breaches)
