"""The time that planning adds to 10,000 km of DN1000 line with 100,000 buildings and 20,000 parcels."""

import time

import geopandas as gpd
import numpy as np
import shapely
from gisrisk.engine.model import Plan

import gisrisk
from gisrisk.analyses.planning.setbacks import Setbacks
from gisrisk.engine import planning_results, planning_work
from tests.benchmarks.measure import target

PARTS = [
    (Plan, "of"),
    (Setbacks, "drawn"),
    (planning_work, "piece_tables"),
    (planning_results, "planning_layers"),
    (planning_results, "figures"),
]


def network():
    """Twenty routes of five pipelines, with a bend every 500 m."""
    rng, lines = np.random.default_rng(0), []
    for route in range(20):
        heading = rng.normal(0, 0.2, 1001)
        points = np.cumsum(500 * np.column_stack([np.cos(heading), np.sin(heading)]), axis=0) + np.array(
            [0, 2e4 * route]
        )
        lines += [shapely.LineString(points[start : start + 201]) for start in range(0, 1000, 200)]
    villages = rng.choice(shapely.get_coordinates(lines), 1000)

    def squares(count, size):
        corners = villages[rng.integers(len(villages), size=count)] + rng.uniform(-800, 800, (count, 2))
        return shapely.box(*corners.T, *(corners + size).T)

    crs = "+proj=tmerc +lat_0=48 +lon_0=30 +x_0=250000 +datum=WGS84"
    shapes = {"pipelines": lines, "buildings": squares(100_000, 12), "parcels": squares(20_000, 60)}
    layers = {name: gpd.GeoDataFrame(geometry=each, crs=crs) for name, each in shapes.items()}
    return layers | {"pipelines": layers["pipelines"].assign(diameter_mm=1000, pressure_mpa=5.5)}


def timed(function, spent):
    def call(*arguments):
        start = time.process_time()
        result = function(*arguments)
        spent[function.__name__] = spent.get(function.__name__, 0) + time.process_time() - start
        return result

    return call


def main(data, scratch, rule_sets=("ua", "us", "nl")):
    layers, originals = network(), [getattr(*part) for part in PARTS]
    for rules in rule_sets:
        spent, start = {}, time.process_time()
        for part, function in zip(PARTS, originals, strict=True):
            setattr(*part, timed(function, spent))
        gisrisk.run(
            gisrisk.Study(**layers, analyses="landuse", hazards="lel", spacing="50 m", landuse={"rules": rules})
        )
        print({name: round(seconds, 1) for name, seconds in spent.items()})
        whole, ours = time.process_time() - start, sum(spent.values())
        target(f"{rules}: planning takes {ours:.0f} s of {whole:.0f} s, under 60", ours < 60)
