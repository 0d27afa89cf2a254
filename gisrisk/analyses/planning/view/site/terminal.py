"""What ``gisrisk site`` prints."""

from rich.console import Console

from gisrisk.analyses.planning.site_verdict import Verdict
from gisrisk.analyses.planning.view.site import sentences, site_wording
from gisrisk.outputs.terminal import print_notices, say, table
from gisrisk.outputs.wording import Wording

_STYLES = {"allowed": "bold green", "conditional": "bold yellow", "refused": "bold red"}


def print_site(console: Console, site: Verdict) -> None:
    wording = site_wording(site.language, plain=True)
    verdict = wording.word("verdict", site.verdict).upper()
    say(console, f"{verdict}: {sentences.proposal_text(site, wording)}", _STYLES[site.verdict])
    say(console, wording.say("site_rules", title=site.title))
    for finding in site.findings:
        say(
            console, f"  {wording.word('verdict', finding.verdict).lower()}: {sentences.finding_text(finding, wording)}"
        )
    if not site.findings:
        say(console, f"  {site.reasons[0]}")
    for caution in filter(None, (sentences.measures_text(site, wording), sentences.lethal_text(site, wording))):
        say(console, caution, "yellow")
    if site.remedies is None:
        _print_nearest(console, site, wording)
    else:
        _print_remedies(console, site, wording)

    say(console, "\n" + wording.say("site_zones" if site.zones else "site_no_zone"), "bold")
    if site.zones:
        headings = [wording.word("site_heading", each) for each in ("hazard", "level", "source", "distance", "radius")]
        rows = [
            [wording.word("hazard", z.hazard), wording.word("level", z.level), z.source_id]
            + [wording.number(each) for each in (z.distance_m, z.radius_m)]
            for z in site.zones
        ]
        console.print(table(headings, rows, text_columns=3))
    say(console, "\n" + wording.say("site_risk"), "bold")
    say(console, "\n".join(f"  {line}" for line in sentences.risk_lines(site, wording)))
    headings = [wording.say(key) for key in ("site_a_year", "site_before", "site_after")]
    console.print(table(headings, sentences.fn_rows(site.fn, wording)))
    for line in sentences.class_lines(site, wording):
        say(console, f"  {line}")
    print_notices(console, shown := sentences.notices_shown(site), wording=wording)
    if len(shown) < len(site.notices):
        say(console, f"  {wording.say('site_more_notices')}", "dim")
    say(console, f"\n{site.disclaimer}", "bold")


def _print_nearest(console: Console, site: Verdict, wording: Wording) -> None:
    if place := site.nearest_allowed:
        way = {"distance": round(place.distance_m), "bearing": round(place.azimuth_deg)}
        say(console, wording.say("site_nearest", **way, lat=f"{place.lat:.6f}", lon=f"{place.lon:.6f}"))
    elif site.verdict != "allowed":
        say(console, wording.say("obstacle_no_place"))
    if site.verdict != "allowed":
        say(console, wording.say("site_ask_remedies"), "dim")


def _print_remedies(console: Console, site: Verdict, wording: Wording) -> None:
    if site.remedies:
        say(console, "\n" + wording.say("site_remedies"), "bold")
        say(console, "\n".join(f"  {number}. {each.text}" for number, each in enumerate(site.remedies, 1)))
        say(console, f"  {wording.say('site_no_margin')}", "dim")
    if site.obstacles:
        say(console, "\n" + wording.say("site_obstacles"), "bold")
        say(console, "\n".join(f"  {each.text}" for each in site.obstacles))
    if site.firmness:
        say(console, "\n" + wording.say("site_firmness"), "bold")
        say(console, f"  {site.firmness.text}")
