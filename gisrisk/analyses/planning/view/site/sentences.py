"""The sentences and tables about a proposal, which the terminal and the advice share."""

from dataclasses import replace
from math import ceil
from typing import Any

import pandas as pd

from gisrisk.analyses.planning.site_verdict import Finding, Firmness, FnChange, Obstacle, Remedy, Verdict, ZoneEntered
from gisrisk.analyses.planning.view.site import site_wording
from gisrisk.analyses.risk.fn_curves import frequency_of
from gisrisk.analyses.sensitivity.view.words import value_in_words
from gisrisk.notices import Notice
from gisrisk.outputs.wording import Wording

_MOST_PIPES = 4
_LEAST_LETHALITY = 0.01  # that is told


def worded(site: Verdict) -> Verdict:
    """With the text of each remedy and obstacle, and of its firmness."""
    wording = site_wording(site.language, plain=True)
    return replace(
        site,
        remedies=[replace(each, text=remedy_text(each, wording)) for each in site.remedies or []],
        obstacles=[replace(each, text=obstacle_text(each, wording)) for each in site.obstacles or []],
        firmness=site.firmness and replace(site.firmness, text=firmness_text(site.firmness, wording)),
    )


def proposal_text(site: Verdict, wording: Wording) -> str:
    day, night = wording.people(site.people_day), wording.people(site.people_night)
    return wording.say("site_proposal", use=wording.word("site_use", site.use), day=day, night=night)


def measured(finding: Finding, wording: Wording) -> str:
    if finding.radius_m:
        distance, radius = (wording.fixed(each or 0, 1) for each in (finding.distance_m, finding.radius_m))
        return wording.say("site_distance", distance=distance, source=finding.source_id, radius=radius)
    return wording.say("site_risk_here", risk=_rate(finding.risk_per_year or 0, wording)) if finding.risk_above else ""


def finding_text(finding: Finding, wording: Wording) -> str:
    parts = finding.text, wording.word("site_status", finding.status), measured(finding, wording)
    return " ".join(filter(None, parts))


def _rate(per_year: float, wording: Wording) -> str:
    return wording.number(per_year, 3, plain_from=0.1)


def _zone_names(zones: list[ZoneEntered], wording: Wording) -> str:
    return ", ".join(wording.word("lethal_zone", each.hazard) for each in zones)


def lethal_text(site: Verdict, wording: Wording) -> str:
    if not site.lethal_zones:
        return _lethality(site.lethality, wording)
    key = "site_lethal" if site.verdict == "refused" else "site_lethal_yet"
    said = wording.say(key, zones=_zone_names(site.lethal_zones, wording))
    return f"{said} {_lethality(site.lethality, wording)}".strip()


def _lethality(chance: float, wording: Wording) -> str:
    return wording.say("site_lethality", percent=round(100 * chance)) if chance >= _LEAST_LETHALITY else ""


def measures_text(site: Verdict, wording: Wording) -> str:
    names = [str(each.feature_id) for each in site.notices if each.code == "measure_in_force"]
    return wording.say("site_measures", names=wording.listing(names, len(names))) if names else ""


def risk_lines(site: Verdict, wording: Wording) -> list[str]:
    lines = [wording.say(f"site_{key}", risk=_rate(risk, wording)) for key, risk in site.risk.items()]
    line = site.fn.criterion
    return lines + [wording.say("site_fn_already")] * bool(line and not line.met and not line.adds_to_excess)


def pipes_text(pipes: dict[tuple[float, float], list[str]], wording: Wording) -> str:
    told = [
        wording.say(
            "site_pipe", names=wording.listing(ids, len(ids), 3), diameter=diameter * 1e3, pressure=pressure / 1e6
        )
        for (diameter, pressure), ids in pipes.items()
    ]
    return wording.say("site_pipes", pipes=wording.listing(told, len(told), _MOST_PIPES))


def fn_rows(fn: FnChange, wording: Wording) -> list[list[str]]:
    """A name, and its figure a year before and after."""
    rows = {wording.say("site_deaths"): [fn.before.deaths_per_year, fn.after.deaths_per_year]}
    curves = [pd.DataFrame(state.curve, columns=["n", "frequency_per_year"]) for state in (fn.before, fn.after)]
    for n in (1, 10, 100):
        rows[wording.say("site_accidents", n=n)] = [frequency_of(curve, n) for curve in curves]
    if line := fn.criterion:
        rows[wording.say("site_product", exponent=line.exponent, limit=line.constant)] = [line.before, line.after]
    return [[name, *(_rate(each, wording) for each in values)] for name, values in rows.items()]


def class_lines(site: Verdict, wording: Wording) -> list[str]:
    if not (change := site.class_locations):
        return []
    return [
        wording.say(
            "site_classes",
            when=wording.say(when),
            classes=", ".join(
                wording.say("site_class", grade=grade, length=round(length))
                for grade, length in lengths.class_lengths_m.items()
            ),
            length=round(lengths.high_consequence_m),
        )
        for when, lengths in (("site_before", change.before), ("site_after", change.after))
    ]


def notices_shown(site: Verdict) -> list[Notice]:
    return [each for each in site.notices if each.severity == "warning" or each.layer in ("proposal", "landuse")]


def _value(written: object, wording: Wording) -> str:
    number, _, unit = str(written).partition(" ")
    return f"{wording.number(float(number), 7)} {wording.word('site_unit', unit)}".strip()


def _stretch(table: dict[str, Any], wording: Wording) -> str:
    if "start" not in table:
        return wording.say("site_whole", source=table["source"])
    start, end = (round(float(table[key].removesuffix(" m"))) for key in ("start", "end"))
    return wording.say("site_stretch", source=table["source"], start=start, end=end)


def remedy_text(remedy: Remedy, wording: Wording) -> str:
    values: dict[str, Any] = {"people": ceil(remedy.people or 0), "area": int(remedy.area_m2 or 0)}
    values["distance"] = ceil(remedy.distance_m or 0)
    if tables := remedy.measures:
        where = "; ".join(_stretch(each, wording) for each in tables)
        values |= {
            "value": _value(tables[0].get("value", 0), wording),
            "where": where,
            "length": round(remedy.length_m or 0),
        }
    if remedy.move_to:
        lon, lat = (f"{each:.6f}" for each in remedy.move_to)
        values |= {
            "bearing": round(remedy.azimuth_deg or 0),
            "lon": lon,
            "lat": lat,
        }
    said = [wording.say(f"remedy_{remedy.kind}", **values), wording.say(f"remedy_is_{remedy.verdict}")]
    if remedy.lethal_zones:
        said.append(wording.say("remedy_lethal", zones=_zone_names(remedy.lethal_zones, wording)))
    else:
        said.append(_lethality(remedy.lethality, wording))
    return " ".join(said).strip()


def obstacle_text(obstacle: Obstacle, wording: Wording) -> str:
    finding, kinds = obstacle.finding, ", ".join(wording.word("remedy", each) for each in obstacle.kinds)
    values: dict[str, Any] = {"kinds": kinds, "measured": measured(finding, wording) if finding else ""}
    values["defects"] = wording.listing(obstacle.defects, len(obstacle.defects))
    if obstacle.reason == "risk" and finding:
        values["risk"] = _rate(finding.risk_per_year or 0, wording)
    if obstacle.reason in ("zone", "risk", "group_risk"):
        values["even"] = wording.say(f"even_{obstacle.kinds[0]}", value=_value(obstacle.most or 0, wording))
    return wording.say(f"obstacle_{obstacle.reason}", **values).strip()


def firmness_text(firmness: Firmness, wording: Wording) -> str:
    if not firmness.inputs:
        return wording.say("firm_by_distance")
    if firmness.holds:
        return wording.say("firm", count=len(firmness.inputs))
    turns = [
        wording.say(
            "firm_turn",
            input=wording.word("uncertain", each.input),
            value=value_in_words(each.value, wording),
            verdict=wording.word("verdict", each.verdict).lower(),
        )
        for each in firmness.turned_by
    ]
    return wording.say("not_firm", count=len(firmness.inputs), turns="; ".join(turns))
