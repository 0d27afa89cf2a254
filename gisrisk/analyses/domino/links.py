"""The direct links: exact sums over the places on a source and the ways in which a failure there can go."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from gisrisk.analyses.domino.layout import BURST, LEAK, RUPTURE, DominoLayout
from gisrisk.analyses.domino.loads import NEGLIGIBLE, Hits, Loads, hazard, hits_of
from gisrisk.analyses.domino.places import nearest_places
from gisrisk.analyses.domino.sightlines import Sight
from gisrisk.analyses.frequency.rates import FAILURES
from gisrisk.hazards.base.loads import Blast, Flame
from gisrisk.hazards.registry import EFFECTS
from gisrisk.physics.arrays import FloatArray, positions_by
from gisrisk.reuse import kept
from gisrisk.scenarios.attack import FLAME, HEAT, OVERPRESSURE, VECTORS, Attack, heat_chance
from gisrisk.scenarios.exposed import Exposed
from gisrisk.scenarios.outcomes import CASES

WAYS = (*VECTORS, "collapse")
COLLAPSE = len(VECTORS)
CHANCES = ["probability", "probability_of_leak", "probability_of_burst"]  # given each of the `FAILURES`
_UNLIT, _DELAYED, _LEAK, _BURST = map(CASES.index, ("unlit", "delayed", "leak", "burst"))
_WARM = 1e3  # W/m², below which nothing fails


def find_links(loads: Loads) -> pd.DataFrame:
    """A row for each ``source``, target ``feature`` and ``vector``, with the `CHANCES` and the highest of any place."""
    parts = (list(_rows(loads.layout, sight, hits)) for sight, hits in zip(loads.sights, loads.hits, strict=True))
    found = [_by_source(loads.layout, pd.concat(rows, ignore_index=True)) for rows in parts if rows]
    return _summed(pd.concat(found)) if found else pd.DataFrame()


def _by_source(layout: DominoLayout, table: pd.DataFrame) -> pd.DataFrame:
    item, place = layout.targets.item[table["target"]], table["place"].to_numpy()
    breaks = np.full(len(table), -1)
    for at, own in positions_by(item).items():
        if at in layout.places_of:
            origins, which = np.unique(place[own], return_inverse=True)
            breaks[own] = nearest_places(layout.lonlat, layout.places_of[at], origins)[which]
    table = table.assign(feature=layout.feature_at(item, breaks), highest=table[CHANCES].max(axis=1))
    table = table.merge(layout.shares[["place", "source", *FAILURES]])
    table[CHANCES] *= table[FAILURES].to_numpy()
    return _summed(table)


def _summed(table: pd.DataFrame) -> pd.DataFrame:
    most = dict.fromkeys(["highest", "load", "p_delayed", "target", "attack"], "max")
    sums = dict.fromkeys(CHANCES, "sum") | most | {"distance_m": "min"}
    return table.groupby(["source", "feature", "vector"], as_index=False).agg(sums)


def _rows(layout: DominoLayout, sight: Sight, hits: Hits) -> Iterator[pd.DataFrame]:
    attack, place, target, exposed = sight
    delayed = layout.places["p_delayed"].to_numpy()[place]
    common = {"place": place, "target": target, "distance_m": exposed.distance, "p_delayed": delayed}
    for vector, cases in given_case(attack, exposed, layout.targets.factors[target]).items():
        chances = np.zeros((len(FAILURES), len(place)))
        chances[RUPTURE] = cases[_UNLIT] + delayed * (cases[_DELAYED] - cases[_UNLIT])
        chances[LEAK], chances[BURST] = cases[_LEAK], cases[_BURST]
        load = (
            {OVERPRESSURE: _overpressure, HEAT: _heat}[vector](sight, hits, delayed) / 1e3 if vector <= HEAT else np.nan
        )
        table = pd.DataFrame(common | dict(zip(CHANCES, chances, strict=True)))
        table = table.assign(vector=vector, load=load, attack=layout.attack_of[place])
        if (matters := chances.max(axis=0) > NEGLIGIBLE**2).any():
            yield table[matters]


def _overpressure(sight: Sight, _: Hits, delayed: FloatArray) -> FloatArray:
    """The highest of a rupture or a burst. A rupture's cloud explodes only where something can light it."""
    most, scenarios = np.zeros(len(delayed)), sight.attack.scenarios
    for name in scenarios.reaches:
        if isinstance(blast := EFFECTS.get(name), Blast):
            is_possible = (delayed > 0) | (not blast.delayed) | (scenarios.owner(name).connection is not None)
            most = np.maximum(most, sight.attack.overpressure(name, sight.exposed) * is_possible)
    return most


def _heat(sight: Sight, hits: Hits, _: FloatArray) -> FloatArray:
    flames = [EFFECTS[fire.effect] for fire in sight.attack.fires]
    counts = [isinstance(each, Flame) and (sight.exposed.build == "building" or not each.brief) for each in flames]
    cap = sight.attack.scenarios.footprints.method.constants["flux_cap_w_m2"]
    return np.asarray(np.minimum(hits.flux[counts].max(axis=0, initial=0), cap), dtype=float)


@kept
def given_case(attack: Attack, exposed: Exposed, factors: FloatArray) -> dict[int, FloatArray]:
    """By way of escalation, [case, pair]: its chance over all states. ``factors`` are [pair, vector]."""
    states, hits, hazards = attack.states, hits_of(attack, exposed), dict[int, FloatArray]()
    for vector in {vector for _, vector in hits.blows}:
        own = [blow for blow, way in hits.blows if way == vector]
        hazards[vector] = states.blows[:, own] @ hazard([hits.blows[blow, vector] * factors[:, vector] for blow in own])
    if exposed.build != "buried" and attack.fires:
        hazards[FLAME] = states.fires @ hazard((hits.overreach > 0) * factors[:, FLAME])
        flux = (states.fires if exposed.build == "building" else states.lasting) @ hits.flux
        state, pair = np.nonzero(flux > _WARM)
        constants, hazards[HEAT] = attack.scenarios.footprints.method.constants, np.zeros(flux.shape)
        chance = heat_chance(flux[state, pair], exposed.build, exposed.volume[pair], states.duration[state], constants)
        hazards[HEAT][state, pair] = hazard(chance * factors[pair, HEAT])
    found = {vector: states.chances @ -np.expm1(-each) * ~exposed.is_roof for vector, each in hazards.items()}
    if exposed.is_roof.any():
        found[COLLAPSE] = states.chances @ -np.expm1(-np.sum(list(hazards.values()), axis=0)) * exposed.is_roof
    return found


@kept
def _by_distance(attack: Attack, build: str, sizes: tuple[float, ...]) -> tuple[FloatArray, dict[int, FloatArray]]:
    """Distances, and `given_case` for a small target at each."""
    farthest = max(*attack.scenarios.reaches.values(), attack.scenarios.footprints.method.constants["fragment_range_m"])
    distance = np.geomspace(0.5, 2 * farthest, 300)
    exposed = Exposed.in_line(build, distance, attack.crater[1], sizes)
    curves = given_case(attack, exposed, np.ones((len(distance), len(VECTORS))))
    # A roof falls in any of the ways in which a building fails.
    return distance, curves | (
        {COLLAPSE: np.sum(list(curves.values()), axis=0)} if build == "building" and curves else {}
    )


def _factors(layout: DominoLayout, table: pd.DataFrame) -> FloatArray:
    """What protection leaves of each link. A collapse has no factor of its own."""
    return np.asarray(
        np.column_stack([layout.targets.factors, np.ones(len(layout.targets))])[table["target"], table["vector"]]
    )


def protections(layout: DominoLayout, table: pd.DataFrame, threshold: float) -> FloatArray:
    """For each link, the factor under ``[domino.protected]`` that would bring every place's chance to ``threshold``."""
    factor = _factors(layout, table)
    needed = (factor * threshold / table["highest"]).where(
        (table["highest"] > threshold) & (table["vector"] != COLLAPSE)
    )
    return np.asarray(needed.to_numpy())


def separations(
    layout: DominoLayout, table: pd.DataFrame, threshold: float | FloatArray, *, of_any_failure: bool = False
) -> FloatArray:
    """For each link, the distance beyond which no rupture on the source gives a small target as much as ``threshold``.

    Walls are left out, since they would not move with it.
    """
    found, about = np.full(len(table), np.nan), layout.targets.table.iloc[table["target"]]
    key, vectors = table["attack"].to_numpy(), table["vector"].to_numpy()
    factor = _factors(layout, table).clip(1e-300)
    # Rounded to the safe side, so that few distinct cases are left.
    area, delayed = 2 ** np.ceil(np.log2(about["area"].to_numpy())), np.ceil(table["p_delayed"].to_numpy() * 10) / 10
    build, volume = about["build"].to_numpy(), 2 ** (np.log2(about["volume"].to_numpy()) // 0.25 / 4)
    for group in table.groupby([key, build, volume, area]).indices.values():
        rows, least = np.asarray(group), layout.sources.method.constants["least_height_m"]
        sizes = float(volume[rows[0]]), float(area[rows[0]]), least
        distance, curves = _by_distance(layout.attacks[key[rows[0]]], build[rows[0]], sizes)
        for vector, cases in curves.items():
            if len(some := rows[vectors[rows] == vector]) and cases.any():
                pairs, which = np.unique(
                    np.column_stack([(threshold / factor)[some], delayed[some]]), axis=0, return_inverse=True
                )
                chance = cases[_UNLIT] + pairs[:, 1:] * (cases[_DELAYED] - cases[_UNLIT])
                above = np.maximum(chance, cases[[_LEAK, _BURST]].max(axis=0) * of_any_failure) >= pairs[:, :1]
                beyond = np.minimum(len(distance) - above[:, ::-1].argmax(axis=1), len(distance) - 1)
                found[some] = (distance[beyond] * above.any(axis=1))[which.ravel()]
    return found
