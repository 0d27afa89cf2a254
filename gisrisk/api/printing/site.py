"""What ``gisrisk site`` prints."""

from dataclasses import astuple

import pandas as pd
from rich.console import Console

from gisrisk.analyses.planning.site_verdict import Finding, FnChange, Verdict
from gisrisk.analyses.planning.view.terminal import class_line
from gisrisk.api.comparing import frequency_of
from gisrisk.outputs.terminal import figure, print_notices, say, table

_STYLES = {"allowed": "bold green", "conditional": "bold yellow", "refused": "bold red"}
_STATUS = {
    "checked": "",
    "provisional": " [provisional: not checked in the law]",
    "ours": " [our reading, not the law's]",
}
_HARMS = {"death_per_year": "death", "dose_per_year": "a dangerous dose"}


def print_site(console: Console, site: Verdict) -> None:
    people = f"{figure(site.people_day)} people by day, {figure(site.people_night)} by night"
    say(console, f"{site.verdict.upper()}: {site.use} ({people})", _STYLES[site.verdict])
    say(console, f"Rules: {site.title}")
    for finding in site.findings:
        say(console, f"  {finding.verdict}: {finding.text}{_STATUS[finding.status]}{_measured(finding)}")
    if not site.findings:
        say(console, f"  {site.reasons[0]}")
    if place := site.nearest_allowed:
        way = f"{place.distance_m:,.0f} m away on a bearing of {place.azimuth_deg:.0f}°"
        say(console, f"Nearest allowed place: {way}, with its middle at lat {place.lat:.6f}, lon {place.lon:.6f}.")
    elif site.verdict != "allowed":
        say(console, "No allowed place was found within 5 km.")

    say(console, "\nZones" if site.zones else "\nIt lies in no zone.", "bold")
    if site.zones:
        headings = ["Hazard", "Level", "Source", "Distance, m", "Radius, m"]
        console.print(table(headings, map(astuple, site.zones), text_columns=3))
    say(console, "\nRisk", "bold")
    for key, risk in site.risk.items():
        say(console, f"  Highest individual risk of {_HARMS[key]} on it: {risk:.2e} a year.")
    _print_fn(console, site.fn)
    if classes := site.class_locations:
        for when, lengths in (("Before", classes.before), ("After", classes.after)):
            say(console, f"  {when}: {class_line(lengths.class_lengths_m, lengths.high_consequence_m)}")
    shown = [each for each in site.notices if each.severity == "warning" or each.layer in ("proposal", "landuse")]
    print_notices(console, shown)
    if len(shown) < len(site.notices):
        say(console, "  gisrisk check lists the notes on the study's own inputs.", "dim")
    say(console, f"\n{site.disclaimer}", "bold")


def _measured(finding: Finding) -> str:
    if finding.radius_m:
        reach = f"the zone reaches {finding.radius_m:,.1f} m"
        return f" It is {finding.distance_m:,.1f} m from {finding.source_id}, and {reach}."
    return f" The risk here is {finding.risk_per_year:.2e} a year." if finding.risk_above else ""


def _print_fn(console: Console, fn: FnChange) -> None:
    curves = [pd.DataFrame(state.curve, columns=["n", "frequency_per_year"]) for state in (fn.before, fn.after)]
    rows = {"Expected deaths": [fn.before.deaths_per_year, fn.after.deaths_per_year]}
    rows |= {f"Accidents with {n} or more deaths": [frequency_of(each, n) for each in curves] for n in (1, 10, 100)}
    if line := fn.criterion:
        rows[f"F·N^{line.exponent:g} of a kilometre near it (limit {line.constant:g})"] = [line.before, line.after]
    cells = [[name, *(f"{each:.2e}" for each in values)] for name, values in rows.items()]
    console.print(table(["A year", "Before", "After"], cells))
