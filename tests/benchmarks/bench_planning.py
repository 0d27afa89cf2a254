"""The time that planning adds to 10,000 km of DN1000 line with 100,000 buildings and 20,000 parcels."""

import time
from collections import Counter
from unittest.mock import patch

import geopandas as gpd
import numpy as np
import shapely

import gisrisk
from gisrisk.analyses.planning.work import BuildingCheck
from gisrisk.engine.stages import Run
from tests.benchmarks.measure import target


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


def planning_seconds(study):
    """Of each stage of planning, less the stages that it calls, and of its work on the pieces."""
    spent, under_way = Counter(), [None]

    def timed(function, part_of):
        def call(*arguments):
            under_way.append(part_of(*arguments))
            start = time.process_time()
            result = function(*arguments)
            seconds = time.process_time() - start
            spent[under_way.pop()] += seconds
            spent[under_way[-1]] -= seconds
            return result

        return call

    on_piece = BuildingCheck.on_piece
    with (
        patch.object(Run, "_computed", timed(Run._computed, lambda _, call: call[0].function)),
        patch.object(BuildingCheck, "on_piece", timed(on_piece, lambda *_: on_piece)),
    ):
        gisrisk.run(study)
    return {part.__name__: seconds for part, seconds in spent.items() if part and ".planning." in part.__module__}


def main(data, scratch, rule_sets=("ua", "us", "nl")):
    layers = network()
    for rules in rule_sets:
        start = time.process_time()
        spent = planning_seconds(
            gisrisk.Study(**layers, analyses="landuse", hazards="lel", spacing="50 m", landuse={"rules": rules})
        )
        print({name: round(seconds, 1) for name, seconds in spent.items() if seconds >= 0.05})
        whole, ours = time.process_time() - start, sum(spent.values())
        target(f"{rules}: planning takes {ours:.0f} s of {whole:.0f} s, under 60", ours < 60)
