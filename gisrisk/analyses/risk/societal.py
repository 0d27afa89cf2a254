"""Societal risk: how many die in each scenario of each rupture, and how often."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from gisrisk.analyses.frequency.rates import FAILURES
from gisrisk.analyses.sources.sources import Sources
from gisrisk.hazards.base.tables import Floats
from gisrisk.physics.arrays import FloatArray, positions_by
from gisrisk.scenarios.effects import Harm
from gisrisk.scenarios.outcomes import DIRECTIONS, Scenarios
from gisrisk.spatial.frames import Frame, Geometries, Indices
from gisrisk.spatial.subdivision import subdivided

INDOORS = (0.93, 0.99)  # the share of people, by day and by night. Source: shelter
SHARES_LOST: tuple[Harm, ...] = ("indoors", "outdoors", "damage")
LOSSES = ["deaths_day", "deaths_night", "loss"]
WAY = ["direction_deg", "wind_m_s", "wind_from_deg"]  # tell the events of a scenario apart, where they matter
GIVEN = ["given_rupture", "given_leak", "given_burst"]  # the chances of an event, by the `FAILURES`
_PAIRS_AT_ONCE = 150_000  # so that they stay in the processor's cache
_ANY_WIND = np.array([[np.nan, np.nan, 1]])
NO_EVENTS = pd.DataFrame(
    {
        name: np.array([], dtype={"rupture_id": int, "scenario": object}.get(name, float))
        for name in ["rupture_id", "scenario", *WAY, "frequency_per_year", *GIVEN, *LOSSES]
    }
)


@dataclass(frozen=True)
class Receivers:
    """Where people and property are, in metres."""

    points: FloatArray
    amounts: FloatArray  # [receiver, people by day, by night, and value]

    @classmethod
    def of(cls, shapes: Geometries, amounts: FloatArray, grain: float, near: tuple[Geometries, Any]) -> "Receivers":
        """What buildings hold is spread evenly over their outlines, where those are ``near`` enough to matter."""
        occupied = amounts.any(axis=1)
        parts = subdivided(shapes[occupied], grain, near)
        return cls(parts.centres, amounts[occupied][parts.owner] * parts.share[:, None])

    def losses(self, harms: list[Floats], which: Indices | slice = slice(None)) -> list[FloatArray]:
        """What is lost at receivers, as `LOSSES`, from the shares that `SHARES_LOST` give."""
        indoors, outdoors, damage = harms
        amounts = self.amounts[which].T
        return [
            *(
                people * (inside * indoors + (1 - inside) * outdoors)
                for people, inside in zip(amounts, INDOORS, strict=False)
            ),
            amounts[2] * damage,
        ]


def events_in(
    sources: Sources, ruptures: pd.DataFrame, frame: Frame, receivers: Callable[[float], Receivers]
) -> pd.DataFrame:
    """`events` of ruptures in degrees. ``receivers`` gives those of each grain, in the metres of the frame."""
    lon, lat = ruptures["lon"].to_numpy(), ruptures["lat"].to_numpy()
    table = ruptures.assign(azimuth=ruptures["azimuth_deg"] - frame.convergence(lon, lat))
    grains, points = sources.grain[ruptures["source"].to_numpy()], frame.xy(lon, lat)
    parts = [
        events(sources, table[grains == grain], points[grains == grain], receivers(grain))
        for grain in np.unique(grains)
    ]
    found = [part for part in parts if len(part)] or [NO_EVENTS]
    return pd.concat(found).sort_values("rupture_id", kind="stable", ignore_index=True)


def events(sources: Sources, ruptures: pd.DataFrame, points: FloatArray, receivers: Receivers) -> pd.DataFrame:
    """A row for each rupture, scenario, direction of a jet and wind that harms anybody or anything.

    ``points`` are the ruptures in metres, and their ``azimuth`` is from the y axis of those.
    """
    from scipy.spatial import cKDTree

    occupied = receivers.amounts.any(axis=1)
    receivers = Receivers(receivers.points[occupied], receivers.amounts[occupied])
    tree, tables = cKDTree(receivers.points), []
    source, azimuth = ruptures["source"].to_numpy(), ruptures["azimuth"].to_numpy()
    groups = positions_by(2 * sources.pipe[source] + np.isnan(azimuth)) if occupied.any() else {}
    for key, rows in groups.items():
        pipe, is_point = divmod(key, 2)
        scenarios, reach = sources.scenarios[pipe], sources.harm_reach[source[rows[0]]]
        counts = tree.query_ball_point(points[rows], reach, return_length=True)
        rows, counts = rows[counts > 0], counts[counts > 0]
        aimed = scenarios.footprints.pipe.buried and not is_point
        for batch in (
            np.split(rows, np.flatnonzero(np.diff(np.cumsum(counts) // _PAIRS_AT_ONCE)) + 1) if len(rows) else []
        ):
            found = cKDTree(points[batch]).sparse_distance_matrix(tree, reach, output_type="ndarray")
            offset = receivers.points[found["j"]] - points[batch][found["i"]]
            pairs = _Pairs(found["i"], found["j"], found["v"], offset.T.astype(np.float32), len(batch), receivers)
            tables += _batch(scenarios, pairs, ruptures.iloc[batch], azimuth[batch] if aimed else None)
    if not tables:
        return NO_EVENTS.copy()
    table = pd.DataFrame({name: np.concatenate([part[name] for part in tables]) for name in NO_EVENTS.columns})
    return table.sort_values("rupture_id", kind="stable", ignore_index=True)


@dataclass(frozen=True)
class _Pairs:
    rupture: Indices
    receiver: Indices
    distance: FloatArray
    offset: Floats  # [x and y, pair]
    ruptures: int
    receivers: Receivers

    def within(self, reach: float) -> tuple["_Pairs", Any]:
        near = np.flatnonzero(self.distance <= reach)
        if len(near) == len(self.distance):
            return self, slice(None)
        parts = self.rupture[near], self.receiver[near], self.distance[near], self.offset[:, near]
        return _Pairs(*parts, self.ruptures, self.receivers), near

    def sums(self, harms: list[Floats]) -> FloatArray:
        """[loss, wind, rupture], from the shares that `SHARES_LOST` give, [wind, pair]."""
        if len(harms[0]) == 1:
            losses = self.receivers.losses([each[0] for each in harms], self.receiver)
            return np.array([[np.bincount(self.rupture, loss, self.ruptures)] for loss in losses])
        day, night, value = self._amounts
        indoors, outdoors, damage = (np.ascontiguousarray(each.T) for each in harms)
        deaths = [
            inside * (people @ indoors) + (1 - inside) * (people @ outdoors)
            for people, inside in zip((day, night), INDOORS, strict=True)
        ]
        return np.array([each.T for each in (*deaths, value @ damage)], dtype=float)

    @cached_property
    def _amounts(self) -> list[Any]:
        """Of each kind, sparse [rupture, pair]."""
        from scipy import sparse

        count, amounts = len(self.rupture), self.receivers.amounts[self.receiver].astype(np.float32).T
        return [
            sparse.csc_array((each, self.rupture, np.arange(count + 1)), (self.ruptures, count)) for each in amounts
        ]


@dataclass(frozen=True)
class _Losses:
    """After some effects, widest first: the totals so far, and the shares that survive within the last one's reach."""

    pairs: _Pairs
    surviving: list[Floats] | None  # [wind, pair]. There is one wind until a flame leans.
    totals: FloatArray  # [loss, wind, rupture]

    def after(self, scenarios: Scenarios, name: str, azimuth: FloatArray) -> "_Losses":
        effect = scenarios.effect(name)
        pairs, near = self.pairs.within(effect.reach)
        along, across = pairs.offset
        if effect.is_directed:
            sin, cos = (turn(np.radians(azimuth)).astype(np.float32)[pairs.rupture] for turn in (np.sin, np.cos))
            along, across = along * sin + across * cos, across * sin - along * cos
        if scenarios.leans(name):
            harms = scenarios.leaning(name).in_each_wind(along, across, *SHARES_LOST)
        else:
            harms = [each[None] for each in effect(along, across, *SHARES_LOST, cut=False)]
        if self.surviving is None:
            return _Losses(pairs, [np.float32(1) - each for each in harms], self.totals + pairs.sums(harms))
        before = [share[:, near] for share in self.surviving]
        newly = [harm * share for harm, share in zip(harms, before, strict=True)]
        left = [share - lost for share, lost in zip(before, newly, strict=True)]
        return _Losses(pairs, left, self.totals + pairs.sums(newly))


def _batch(
    scenarios: Scenarios, pairs: _Pairs, ruptures: pd.DataFrame, azimuth: FloatArray | None
) -> list[dict[str, Any]]:
    """Scenarios that begin with the same effects share that work."""
    done: dict[tuple[object, ...], _Losses] = {(): _Losses(pairs, None, np.zeros((len(LOSSES), 1, pairs.ruptures)))}
    (broken, leaking, bursting), p_delayed = ruptures[FAILURES].to_numpy().T, ruptures["p_delayed"].to_numpy()
    rows, winds = [], np.array(scenarios.footprints.method.weather.cases)
    winds[winds[:, 0] == 0, 1] = np.nan  # a calm has no direction
    for scenario in scenarios.harmful:
        given, frequency = scenario.given_rupture(p_delayed), scenario.frequency(broken, leaking, bursting, p_delayed)
        if not (frequency.any() or given.any()):
            continue
        names = scenarios.widest_first(scenario)
        anywhere = azimuth is None and any(scenarios.effect(name).is_directed for name in names)
        directions = DIRECTIONS if anywhere else [np.nan]
        for direction in directions:
            key: tuple[object, ...] = ()
            for name in names:
                before, key = (
                    done[key],
                    (*key, name, direction if anywhere and scenarios.effect(name).is_directed else None),
                )
                if key not in done:
                    done[key] = before.after(
                        scenarios, name, np.full(pairs.ruptures, direction) if azimuth is None else azimuth
                    )
            wind, harmed = np.nonzero(done[key].totals.any(axis=0))
            speed, origin, share = (winds if any(map(scenarios.leans, names)) else _ANY_WIND)[wind].T
            rows.append(
                {
                    "rupture_id": ruptures["rupture_id"].to_numpy()[harmed],
                    "scenario": np.full(len(harmed), scenario.name, dtype=object),
                    **dict(zip(WAY, (np.full(len(harmed), direction), speed, origin), strict=True)),
                    "frequency_per_year": frequency[harmed] * share / len(directions),
                    "given_rupture": given[harmed] * share / len(directions),
                    "given_leak": scenario.chances["leak"] * share / len(directions),
                    "given_burst": scenario.chances["burst"] * share / len(directions),
                    **dict(zip(LOSSES, done[key].totals[:, wind, harmed], strict=True)),
                }
            )
    return rows


def by_rupture(table: pd.DataFrame, day_share: float) -> pd.DataFrame:
    """Indexed by rupture id: deaths given a rupture and given a burst, and deaths and loss a year from all failures."""
    deaths = day_share * table["deaths_day"] + (1 - day_share) * table["deaths_night"]
    parts = {
        "fatalities": deaths * table["given_rupture"],
        "burst_fatalities": deaths * table["given_burst"],
        "deaths_per_year": deaths * table["frequency_per_year"],
        "loss_per_year": table["loss"] * table["frequency_per_year"],
    }
    return pd.DataFrame(parts).groupby(table["rupture_id"]).sum()
