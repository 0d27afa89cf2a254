"""What changed between two sets of results."""

from collections.abc import Iterator, Mapping
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from gisrisk.analyses.planning.rules import VERDICTS
from gisrisk.results.outcome import Outcome

_EQUAL_AREA = "EPSG:6933"
_DEATHS = (1, 10, 100)
_SAME_PLACE = 1e-4  # degrees: about ten metres


def compare(before: Outcome, after: Outcome) -> dict[str, Any]:
    """A part that only one of the two computed is None, with a warning: not computed is not zero."""
    warnings: list[str] = []

    def both(what: str, first: object, second: object) -> bool:
        if bool(first) != bool(second):
            warnings.append(f"Only the {'first' if first else 'second'} results hold {what}, so that is not compared.")
        return bool(first and second)

    one, other = before.record, after.record
    found: dict[str, Any] = {
        "names": _pair(one["name"], other["name"]),
        "settings": _differences(*(dict(_flat(each["settings"])) for each in (one, other))),
        "inputs_changed": sorted({role for role, _ in _hashes(one) ^ _hashes(other)}),
        "zones": _zones(before.layers["zones"], after.layers["zones"], warnings),
        "buildings": None,
        "risk": None,
        "planning": None,
    }
    if both("buildings", *(each["counts"]["buildings"] is not None for each in (one, other))):
        found["buildings"] = _buildings(before, after, warnings)
    if both("risk", one.get("risk"), other.get("risk")):
        found["risk"] = _risk(before, after, both("societal risk", one["risk"]["societal"], other["risk"]["societal"]))
    if both("planning", one.get("landuse"), other.get("landuse")):
        if one["landuse"]["rules"] != other["landuse"]["rules"]:
            warnings.append("The two use different planning rules.")
        found["planning"] = _planning(before, after)
    if one["gisrisk"] != other["gisrisk"]:
        warnings.append("Different versions of gisrisk made them, which may explain a change.")
    return found | {"warnings": warnings}


def _pair(before: Any, after: Any) -> dict[str, Any]:
    return {"before": before, "after": after}


def _flat(table: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in table.items():
        yield from _flat(value, f"{prefix}{key}.") if isinstance(value, dict) else [(prefix + key, value)]


def _differences(one: dict[str, Any], other: dict[str, Any]) -> list[dict[str, Any]]:
    return [
        {"key": key, **_pair(one.get(key), other.get(key))} for key in one | other if one.get(key) != other.get(key)
    ]


def _hashes(summary: Mapping[str, Any]) -> set[tuple[str, str]]:
    return {(origin["role"], origin["sha256"]) for origin in summary["inputs"]}


def _hectares(one: gpd.GeoDataFrame, other: gpd.GeoDataFrame) -> dict[str, Any]:
    """A moved route can keep its area, so the land gained and lost is given too."""
    was, now = (shapely.union_all(each.geometry.to_numpy()) for each in (one, other))
    shapes = gpd.GeoSeries([was, now, now.difference(was), was.difference(now)], crs=one.crs)
    areas = (shapes.to_crs(_EQUAL_AREA).area / 1e4).round(3).tolist()
    return {"area_ha": _pair(*areas[:2]), "gained_ha": areas[2], "lost_ha": areas[3]}


def _zones(before: pd.DataFrame, after: pd.DataFrame, warnings: list[str]) -> list[dict[str, Any]]:
    if apart := sorted(set(before["hazard"]) ^ set(after["hazard"])):
        warnings.append(f"Only one of the two has zones of {', '.join(apart)}, so those are not compared.")
    rows = []
    for hazard, level in pd.concat([before, after])[["hazard", "level"]].drop_duplicates().to_numpy():
        if hazard not in apart:
            pair = [each[(each["hazard"] == hazard) & (each["level"] == level)] for each in (before, after)]
            radii = (float(each["radius_m"].max()) if len(each) else None for each in pair)
            rows.append({"hazard": hazard, "level": level, "most_radius_m": _pair(*radii), **_hectares(*pair)})
    return rows


def _moves(one: pd.DataFrame, other: pd.DataFrame) -> dict[str, list[str]]:
    """From severities by id. A building that is worse in one column and better in another is in both lists."""
    common = one.index.intersection(other.index)
    change = other.loc[common] - one.loc[common]
    return {
        "entered": list(other.index.difference(one.index, sort=False)),
        "left": list(one.index.difference(other.index, sort=False)),
        "worse": list(common[(change > 0).any(axis=1)]),
        "better": list(common[(change < 0).any(axis=1)]),
    }


def _buildings(before: Outcome, after: Outcome, warnings: list[str]) -> dict[str, Any]:
    one, other = (each.layers["buildings"].set_index("id") for each in (before, after))
    counts = {(row["hazard"], row["level"]): row for row in after.record["levels"]}
    levels: list[dict[str, Any]] = []
    grades: dict[str, dict[str, int]] = {}
    for row in before.record["levels"]:
        if (then := counts.get((row["hazard"], row["level"]))) is not None:
            grades.setdefault(row["hazard"], {})[row["level"]] = 100 - len(levels)  # the worst comes first
            pairs = {key: _pair(row[key], then[key]) for key in ("buildings", "people_day", "people_night")}
            levels.append({"hazard": row["hazard"], "level": row["level"], **pairs})
    common = one.index.intersection(other.index)
    if moved := int(
        (shapely.distance(*(each.geometry[common].to_numpy() for each in (one, other))) > _SAME_PLACE).sum()
    ):
        warnings.append(f"Buildings are matched by id, and {moved:,} ids are at different places in the two.")
    severities = (
        pd.DataFrame({hazard: each[hazard].map(grade) for hazard, grade in grades.items()}, each.index, dtype=float)
        for each in (one, other)
    )
    return {
        "in_zones": _pair(len(one), len(other)),
        "levels": levels,
        **_moves(*(each.fillna(0) for each in severities)),
    }


def _risk(before: Outcome, after: Outcome, with_people: bool) -> dict[str, Any]:
    figures, contours = [each.record["risk"] for each in (before, after)], "risk_contours"
    levels = []
    for level in sorted({*before.layers[contours]["level_per_year"], *after.layers[contours]["level_per_year"]})[::-1]:
        areas = (each.layers[contours][each.layers[contours]["level_per_year"] == level] for each in (before, after))
        counts = ({row["level_per_year"]: row["buildings"] for row in each["levels"]}.get(level) for each in figures)
        levels.append({"level_per_year": level, "buildings": _pair(*counts), **_hectares(*areas)})
    found = {"highest_per_year": _pair(*(each["highest_per_year"] for each in figures)), "levels": levels}
    if not with_people:
        return found | {"deaths_per_year": None, "fn": []}
    curves = [each.layers["fn_curve"] for each in (before, after)]
    return found | {
        "deaths_per_year": _pair(*(each["societal"]["deaths_per_year"] for each in figures)),
        "fn": [{"n": n, **_pair(*(frequency_of(curve, n) for curve in curves))} for n in _DEATHS],
    }


def frequency_of(curve: pd.DataFrame, n: float) -> float:
    """Of ``n`` or more deaths, from an F-N curve."""
    return float(np.max(curve["frequency_per_year"].to_numpy(float)[curve["n"] >= n * (1 - 1e-6)], initial=0))


def _planning(before: Outcome, after: Outcome) -> dict[str, Any]:
    both = before, after
    found: dict[str, Any] = {
        "rules": _pair(*(each.record["landuse"]["rules"] for each in both)),
        "housing_refused": _hectares(*(each.layers["planning"].query("housing == 'refused'") for each in both)),
        "fn_criterion": _pair(*(each.record["landuse"]["fn_criterion"] for each in both)),
        "breaches": None,
    }
    if all("planning_breaches" in each.layers for each in both):
        verdicts = (each.layers["planning_breaches"].set_index("id")["verdict"] for each in both)
        counts = _pair(*(each.record["landuse"]["breaches"] for each in both))
        found["breaches"] = counts | _moves(*(each.map(VERDICTS.index).astype(int).to_frame() for each in verdicts))
    return found
