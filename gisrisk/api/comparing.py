"""Finds what changed between two sets of results."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from gisrisk.analyses.planning.figures import PlanningFigures
from gisrisk.analyses.planning.rules import VERDICTS
from gisrisk.analyses.risk.figures import RiskFigures
from gisrisk.analyses.risk.fn_curves import frequency_of
from gisrisk.api import changes
from gisrisk.api.caveats import Caveat
from gisrisk.api.changes import Land, Moves, Pair
from gisrisk.outputs.wording import Wording
from gisrisk.results.outcome import Outcome
from gisrisk.results.summary import Summary

_EQUAL_AREA = "EPSG:6933"
_DEATHS = (1, 10, 100)
_SAME_PLACE = 1e-4  # degrees: about ten metres


def changes_between(before: Outcome, after: Outcome) -> tuple[changes.Changes, list[Caveat]]:
    """The changes hold the caveats in English, as their warnings."""
    caveats: list[Caveat] = []
    one, other = before.summary, after.summary
    found = changes.Changes(
        names=Pair(one.name, other.name),
        settings=_differences(dict(_flat(one.settings)), dict(_flat(other.settings))),
        inputs_changed=sorted({role for role, _ in _hashes(one) ^ _hashes(other)}),
        zones=_zones(before.layers["zones"], after.layers["zones"], caveats),
        buildings=_buildings(before, after, caveats),
        risk=_risk(before, after, caveats),
        planning=_planning(before, after, caveats),
        warnings=[],
    )
    if one.gisrisk != other.gisrisk:
        caveats.append(Caveat("versions"))
    english = Wording("en")
    return replace(found, warnings=[each.said(english) for each in caveats]), caveats


def _one_sided(part: str, first: object, second: object) -> list[Caveat]:
    """A caveat, if only one of the two is None."""
    if (first is None) == (second is None):
        return []
    return [Caveat("only_second" if first is None else "only_first", part)]


def _flat(table: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in table.items():
        yield from _flat(value, f"{prefix}{key}.") if isinstance(value, dict) else [(prefix + key, value)]


def _differences(one: dict[str, Any], other: dict[str, Any]) -> list[changes.SettingChange]:
    keys = [key for key in one | other if one.get(key) != other.get(key)]
    return [changes.SettingChange(one.get(key), other.get(key), key) for key in keys]


def _hashes(summary: Summary) -> set[tuple[str, str]]:
    return {(origin["role"], origin["sha256"]) for origin in summary.inputs}


def _land(one: pd.DataFrame, other: pd.DataFrame) -> Land:
    was, now = (shapely.union_all(each.geometry.to_numpy()) for each in (one, other))
    shapes = gpd.GeoSeries([was, now, now.difference(was), was.difference(now)], crs=gpd.GeoSeries(one.geometry).crs)
    before, after, gained, lost = (shapes.to_crs(_EQUAL_AREA).area / 1e4).round(3).tolist()
    return Land(Pair(before, after), gained, lost)


def _zones(before: pd.DataFrame, after: pd.DataFrame, caveats: list[Caveat]) -> list[changes.ZoneChange]:
    if apart := sorted(set(before["hazard"]) ^ set(after["hazard"])):
        caveats.append(Caveat("hazards", hazards=apart))
    rows = []
    for hazard, level in pd.concat([before, after])[["hazard", "level"]].drop_duplicates().to_numpy():
        if hazard not in apart:
            pair = [each[(each["hazard"] == hazard) & (each["level"] == level)] for each in (before, after)]
            radii = Pair(*(float(each["radius_m"].max()) if len(each) else None for each in pair))
            rows.append(changes.ZoneChange(hazard=hazard, level=level, most_radius_m=radii, **vars(_land(*pair))))
    return rows


def _moves(one: pd.DataFrame, other: pd.DataFrame) -> Moves:
    """From severities by id."""
    common = one.index.intersection(other.index)
    change = other.loc[common] - one.loc[common]
    return Moves(
        entered=list(other.index.difference(one.index, sort=False)),
        left=list(one.index.difference(other.index, sort=False)),
        worse=list(common[(change > 0).any(axis=1)]),
        better=list(common[(change < 0).any(axis=1)]),
    )


def _buildings(before: Outcome, after: Outcome, caveats: list[Caveat]) -> changes.BuildingChange | None:
    counts = [each.summary.counts.buildings for each in (before, after)]
    caveats += _one_sided("buildings", *counts)
    if None in counts:
        return None
    one, other = (each.layers["buildings"].set_index("id") for each in (before, after))
    later = {(each.hazard, each.level): each for each in after.summary.levels}
    levels: list[changes.LevelChange] = []
    grades: dict[str, dict[str, int]] = {}
    for was in before.summary.levels:
        if now := later.get((was.hazard, was.level)):
            grades.setdefault(was.hazard, {})[was.level] = 100 - len(levels)  # the worst comes first
            people = Pair(was.people_day, now.people_day), Pair(was.people_night, now.people_night)
            levels.append(changes.LevelChange(was.hazard, was.level, Pair(was.buildings, now.buildings), *people))
    common = one.index.intersection(other.index)
    distances = shapely.distance(one.geometry[common].to_numpy(), other.geometry[common].to_numpy())
    if moved := int(np.sum(distances > _SAME_PLACE)):
        caveats.append(Caveat("moved", count=moved))
    severities = (
        pd.DataFrame({hazard: each[hazard].map(grade) for hazard, grade in grades.items()}, each.index, dtype=float)
        for each in (one, other)
    )
    moves = _moves(*(each.fillna(0) for each in severities))
    return changes.BuildingChange(in_zones=Pair(len(one), len(other)), levels=levels, **vars(moves))


def _risk(before: Outcome, after: Outcome, caveats: list[Caveat]) -> changes.RiskChange | None:
    one, other = before.figures(RiskFigures), after.figures(RiskFigures)
    caveats += _one_sided("risk", one, other)
    if not (one and other):
        return None
    contours, levels = [each.layers["risk_contours"] for each in (before, after)], []
    for level in sorted({level for each in contours for level in each["level_per_year"]}, reverse=True):
        land = _land(*(each[each["level_per_year"] == level] for each in contours))
        counts = ({row.level_per_year: row.buildings for row in each.levels}.get(level) for each in (one, other))
        levels.append(changes.ContourChange(level_per_year=level, buildings=Pair(*counts), **vars(land)))
    highest = Pair(one.highest_per_year, other.highest_per_year)
    caveats += _one_sided("societal_risk", one.societal, other.societal)
    if not (one.societal and other.societal):
        return changes.RiskChange(highest, levels, None, [])
    was, now = before.layers["fn_curve"], after.layers["fn_curve"]
    fn = [changes.FrequencyChange(frequency_of(was, n), frequency_of(now, n), n) for n in _DEATHS]
    return changes.RiskChange(highest, levels, Pair(one.societal.deaths_per_year, other.societal.deaths_per_year), fn)


def _planning(before: Outcome, after: Outcome, caveats: list[Caveat]) -> changes.PlanningChange | None:
    one, other = before.figures(PlanningFigures), after.figures(PlanningFigures)
    caveats += _one_sided("planning", one, other)
    if not (one and other):
        return None
    if one.rules != other.rules:
        caveats.append(Caveat("rules"))
    both, breaches = (before, after), None
    if all("planning_breaches" in each.layers for each in both):
        verdicts = (each.layers["planning_breaches"].set_index("id")["verdict"] for each in both)
        moves = _moves(*(each.map(VERDICTS.index).astype(int).to_frame() for each in verdicts))
        breaches = changes.BreachChange(before=one.breaches, after=other.breaches, **vars(moves))
    return changes.PlanningChange(
        rules=Pair(one.rules, other.rules),
        housing_refused=_land(*(each.layers["planning"].query("housing == 'refused'") for each in both)),
        fn_criterion=Pair(one.fn_criterion, other.fn_criterion),
        breaches=breaches,
    )
