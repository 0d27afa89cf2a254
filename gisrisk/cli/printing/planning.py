"""What ``gisrisk site`` and ``gisrisk compare`` print."""

from collections.abc import Mapping
from typing import Any

import pandas as pd
from rich.console import Console

from gisrisk.analyses.planning.view.terminal import class_line
from gisrisk.errors import listing
from gisrisk.notices import Notice
from gisrisk.outputs.terminal import figure, print_notices, say, table
from gisrisk.results.comparison import frequency_of

Record = Mapping[str, Any]
_STYLES = {"allowed": "bold green", "conditional": "bold yellow", "refused": "bold red"}
_STATUS = {
    "checked": "",
    "provisional": " [provisional: not checked in the law]",
    "ours": " [our reading, not the law's]",
}
_HARMS = {"death_per_year": "death", "dose_per_year": "a dangerous dose"}
_MOVES = {"entered": "New", "left": "No longer", "worse": "Worse", "better": "Better"}


def print_site(console: Console, result: Record) -> None:
    people = f"{figure(result['people_day'])} people by day, {figure(result['people_night'])} by night"
    say(console, f"{result['verdict'].upper()}: {result['use']} ({people})", _STYLES[result["verdict"]])
    say(console, f"Rules: {result['title']}")
    for finding in result["findings"]:
        say(console, f"  {finding['verdict']}: {finding['text']}{_STATUS[finding['status']]}{_measured(finding)}")
    if not result["findings"]:
        say(console, f"  {result['reasons'][0]}")
    if place := result["nearest_allowed"]:
        way = f"{place['distance_m']:,.0f} m away on a bearing of {place['azimuth_deg']:.0f}°"
        say(
            console, f"Nearest allowed place: {way}, with its middle at lat {place['lat']:.6f}, lon {place['lon']:.6f}."
        )
    elif result["verdict"] != "allowed":
        say(console, "No allowed place was found within 5 km.")

    say(console, "\nZones" if result["zones"] else "\nIt lies in no zone.", "bold")
    if result["zones"]:
        rows = [list(zone.values()) for zone in result["zones"]]
        console.print(table(["Hazard", "Level", "Source", "Distance, m", "Radius, m"], rows, text_columns=3))
    say(console, "\nRisk", "bold")
    for key, risk in result["risk"].items():
        say(console, f"  Highest individual risk of {_HARMS[key]} on it: {risk:.2e} a year.")
    _print_fn(console, result["fn"])
    for when, lengths in (result["class_locations"] or {}).items():
        say(console, f"  {when.title()}: {class_line(lengths['class_lengths_m'], lengths['high_consequence_m'])}")
    notices = [Notice(**row) for row in result["notices"]]
    shown = [each for each in notices if each.severity == "warning" or each.layer in ("proposal", "landuse")]
    print_notices(console, shown)
    if len(shown) < len(notices):
        say(console, "  gisrisk check lists the notes on the study's own inputs.", "dim")
    say(console, f"\n{result['disclaimer']}", "bold")


def _measured(finding: Record) -> str:
    if finding.get("radius_m"):
        return " It is {distance_m:,.1f} m from {source_id}, and the zone reaches {radius_m:,.1f} m.".format(**finding)
    return f" The risk here is {finding['risk_per_year']:.2e} a year." if finding.get("risk_above") else ""


def _print_fn(console: Console, fn: Record) -> None:
    states = fn["before"], fn["after"]
    curves = [pd.DataFrame(state["curve"], columns=["n", "frequency_per_year"]) for state in states]
    rows = [["Expected deaths", *(state["deaths_per_year"] for state in states)]]
    rows += [[f"Accidents with {n} or more deaths", *(frequency_of(each, n) for each in curves)] for n in (1, 10, 100)]
    if line := fn["criterion"]:
        rows.append(
            [
                f"F·N^{line['exponent']:g} of a kilometre near it (limit {line['constant']:g})",
                line["before"],
                line["after"],
            ]
        )
    console.print(
        table(["A year", "Before", "After"], [[name, *(f"{each:.2e}" for each in values)] for name, *values in rows])
    )


def _change(pair: Record) -> str:
    before, after = ("-" if pair[when] is None else figure(pair[when]) for when in ("before", "after"))
    return before if before == after else f"{before} -> {after}"


def _land(row: Record) -> list[object]:
    return [_change(row["area_ha"]), row["gained_ha"], row["lost_ha"]]


def _print_moves(console: Console, moves: Record) -> None:
    for key, word in _MOVES.items():
        if moves[key]:
            say(console, f"  {word}: {len(moves[key]):,} ({listing(moves[key])})")


def print_comparison(console: Console, result: Record) -> None:
    land = ["Area, ha", "Gained", "Lost"]
    say(console, _change(result["names"]), "bold")
    say(console, f"Inputs that differ: {listing(result['inputs_changed'])}")
    for row in result["settings"]:
        say(console, f"  {row['key']}: {row['before']} -> {row['after']}")
    say(console, "\nZones", "bold")
    rows = [[row["hazard"], row["level"], _change(row["most_radius_m"]), *_land(row)] for row in result["zones"]]
    console.print(table(["Hazard", "Level", "Widest, m", *land], rows, text_columns=2))
    if buildings := result["buildings"]:
        say(console, f"\nBuildings in a zone: {_change(buildings['in_zones'])}", "bold")
        _print_moves(console, buildings)
    if risk := result["risk"]:
        say(console, "\nRisk", "bold")
        say(console, f"  Highest individual risk a year: {_change(risk['highest_per_year'])}")
        if risk["deaths_per_year"]:
            say(console, f"  Expected deaths a year: {_change(risk['deaths_per_year'])}")
        for row in risk["fn"]:
            say(console, f"  Accidents a year with {row['n']} or more deaths: {_change(row)}")
        rows = [[f"{row['level_per_year']:.0e}", _change(row["buildings"]), *_land(row)] for row in risk["levels"]]
        console.print(table(["From, a year", "Buildings", *land], rows))
    if planning := result["planning"]:
        _print_planning(console, planning)
    for warning in result["warnings"]:
        say(console, f"warning: {warning}", "yellow")


def _print_planning(console: Console, planning: Record) -> None:
    say(console, f"\nPlanning ({_change(planning['rules'])})", "bold")
    say(
        console,
        "  Land refused for housing, ha: {} (gained {}, lost {})".format(
            *map(figure, _land(planning["housing_refused"]))
        ),
    )
    if any(planning["fn_criterion"].values()):
        highest = {when: line and line["highest"] for when, line in planning["fn_criterion"].items()}
        say(console, f"  Highest value of the F-N criterion: {_change(highest)}")
    if breaches := planning["breaches"]:
        for verdict in ("refused", "conditional"):
            counts = {when: breaches[when][verdict] for when in ("before", "after")}
            say(console, f"  Existing buildings that would be {verdict}: {_change(counts)}")
        _print_moves(console, breaches)
