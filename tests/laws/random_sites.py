"""Small random sites, the ways to draw one again, and all that a run says about it."""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
import pandas as pd
import shapely
from hypothesis import HealthCheck, Phase, settings
from hypothesis import strategies as st
from shapely import affinity
from shapely.ops import substring

import gisrisk
from tests.sites import layer

# Each example is two whole runs, so they are few, the same every time, and not shrunk.
quick = settings(
    max_examples=settings.default.max_examples // 20,
    derandomize=settings.default.derandomize,
    deadline=None,
    database=None,
    phases=[Phase.generate],
    suppress_health_check=list(HealthCheck),
)
seeds = st.integers(0, 2**32 - 1)


@dataclass(frozen=True, repr=False)
class Site:
    lines: list  # of (shape, diameter in mm)
    items: list  # of (id, shape)
    buildings: list  # of (id, shape, use, people)
    flames: list
    rules: str
    seed: int

    def __repr__(self):
        return f"site_of({self.seed})"

    def moved(self, change):
        return Site(
            [(change(shape), size) for shape, size in self.lines],
            [(name, change(shape)) for name, shape in self.items],
            [(name, change(shape), *rest) for name, shape, *rest in self.buildings],
            [change(shape) for shape in self.flames],
            self.rules,
            self.seed,
        )

    def run(self, **keys):
        (lines, sizes), (names, shapes, uses, people) = (
            map(list, zip(*rows, strict=True)) for rows in (self.lines, self.buildings)
        )
        study = {
            "pipelines": layer(lines, diameter_mm=sizes, pressure_mpa=6),
            "buildings": layer(shapes, id=names, use=uses, people=people),
            "ignition": [layer(self.flames, potential=0.7)] if self.flames else [],
            "landuse": {"rules": self.rules},
            "analyses": ["exposure", "risk", "landuse"],
            "spacing": "4 m",
            "cell_size": "100 m",
        }
        if self.items:
            names, shapes = map(list, zip(*self.items, strict=True))
            study["equipment"] = layer(shapes, id=names, kind="cooler", diameter_mm=300, pressure_mpa=6)
        return gisrisk.run(gisrisk.Study(**study | keys))


def site_of(seed):
    """A bent main, perhaps with a branch and a loop, and houses, a school, an estate and a cooler around its middle."""
    rng = np.random.default_rng(seed)
    main = shapely.LineString(np.column_stack([np.linspace(-1100, 1100, 5), rng.uniform(-120, 120, 5)]))
    size = int(rng.choice([300, 500]))
    lines, (fork, join) = (
        [(main, size)],
        (main.interpolate(at).coords[0] for at in rng.uniform((700, 1300), (1100, 1600))),
    )
    if rng.random() < 0.6:
        lines.append((shapely.LineString([fork, (fork[0] + rng.uniform(-300, 300), -900)]), 300))
    if rng.random() < 0.4:
        lines.append((shapely.LineString([fork, (fork[0], 330), (join[0], 330), join]), size))

    def footprint(width, depth, spread):
        shape = affinity.rotate(shapely.box(0, 0, width, depth), rng.uniform(0, 180))
        return affinity.translate(shape, *rng.uniform(-1, 1, 2) * spread)

    buildings = [(f"h{at}", footprint(12, 9, (800, 260)), "house", 4) for at in range(rng.integers(8, 70))]
    buildings += [
        ("school", footprint(60, 25, (400, 120)), "school", 200),
        ("estate", footprint(220, 150, 200), "house", 600),
    ]
    items = [("cooler", footprint(70, 2, 300))] * int(rng.random() < 0.6)
    flames = [main.interpolate(at) for at in rng.uniform(700, 1500, rng.integers(3))]
    return Site(lines, items, buildings, flames, str(rng.choice(["nl", "us", "ua", "uk"])), seed)


sites = st.builds(site_of, seeds)


def cut(site, rng):
    def pieces(line):
        cuts = np.sort([0, line.length, *rng.uniform(0, line.length, 4)])
        return [substring(line, start, end) for start, end in pairwise(cuts)]

    return replace(site, lines=[(piece, size) for line, size in site.lines for piece in pieces(line)])


def with_gaps(site, rng):
    """Each piece stops 0.3 m short: too little to change a figure, and enough that no two lines touch."""
    pieces = cut(site, rng).lines
    return replace(
        site, lines=[(substring(line, 0.3, line.length - 0.3), size) for line, size in pieces if line.length > 1]
    )


def merged(site, rng):
    parts = pd.Series([line for line, _ in site.lines]).groupby([size for _, size in site.lines])
    return replace(
        site, lines=[(shapely.MultiLineString(list(shapely.get_parts(list(own)))), size) for size, own in parts]
    )


def reversed_and_reordered(site, rng):
    lines = [(line.reverse() if rng.random() < 0.5 else line, size) for line, size in site.lines]
    lines, buildings = ([rows[at] for at in rng.permutation(len(rows))] for rows in (lines, site.buildings))
    return replace(site, lines=lines, buildings=buildings)


def turned(site, rng):
    angle, shift = rng.uniform(0, 360), rng.uniform(-3000, 3000, 2)  # as far as into the next tile
    return site.moved(lambda shape: affinity.translate(affinity.rotate(shape, angle, (0, 0)), *shift))


def items_redrawn(site, rng):
    """A narrow cooler as its axis, or as a row of points."""

    def redrawn(area):
        corners = shapely.get_coordinates(area)
        axis = shapely.LineString([corners[:2].mean(axis=0), corners[2:4].mean(axis=0)])
        points = shapely.MultiPoint(axis.interpolate((np.arange(20) + 0.5) / 20, normalized=True))
        return axis if rng.random() < 0.5 else points

    return replace(site, items=[(name, redrawn(shape)) for name, shape in site.items])


def estate_in_plots(site):
    *others, (_, estate, use, people) = site.buildings
    west, south, east, north = estate.bounds
    plots = [
        estate & shapely.box(x, y, x + 15, y + 15)
        for x in np.arange(west, east, 15)
        for y in np.arange(south, north, 15)
    ]
    own = [
        (f"plot{at}", plot, use, people * plot.area / estate.area) for at, plot in enumerate(plots) if plot.area > 1e-3
    ]
    return replace(site, buildings=others + own)


def figures(results):
    """The numbers that sum a run up, by name."""
    risk, landuse = results.summary["risk"], results.summary["landuse"]
    worst = results.ruptures.sort_values("deaths_rank")
    running = worst["rupture_per_year"].cumsum().clip(upper=1e-6)  # as of some 40 m of pipe
    found = {
        "highest": risk["highest_per_year"],
        "deaths": risk["societal"]["deaths_per_year"],
        "worst km": risk["societal"]["worst_km"]["deaths_per_year"],
        "deaths in the worst ruptures": worst["fatalities"] @ np.diff(running, prepend=0) / running.iloc[-1],
        "ruptures": results.ruptures["rupture_per_year"].sum(),
    }
    if landuse["fn_criterion"]:
        found["F-N"] = landuse["fn_criterion"]["highest"]
    if "class_locations" in results.layers:
        lengths = landuse["class_lengths_m"]
        found |= {f"class {least} or more": sum(lengths.get(str(at), 0) for at in range(least, 5)) for least in (2, 3)}
        found |= {
            "dwellings": results.class_locations["dwellings"].max(),
            "high consequence": landuse["high_consequence_m"],
        }
    return found


def by_building(results):
    table = results.buildings.set_index("id")[["risk_per_year", "lethality", "heat_flux_kw_m2", "overpressure_kpa"]]
    breaches = results.planning_breaches.set_index("id")
    return table.assign(verdict=breaches["verdict"].map({"conditional": 1, "refused": 2})).astype(float).fillna(0)
