"""Individual risk along 100 km of bent DN1000 line, and societal risk for 2,000 ruptures and 100,000 buildings."""

from contextlib import contextmanager

import numpy as np
import shapely

import gisrisk
from gisrisk.analyses.frequency.stages import emitters, rupture_points
from gisrisk.analyses.risk import societal
from gisrisk.analyses.risk.grid import compute_blocks, grid_jobs
from gisrisk.analyses.risk.stages import individual_risk
from gisrisk.analyses.sources.stages import sources
from gisrisk.spatial.grids import Grid
from tests.benchmarks.measure import call, process, target
from tests.sites import pipes

CELL = 10.0


def bent_line(length):
    """A bend of about 15° every 500 m."""
    heading = np.random.default_rng(0).normal(0.4, 0.2, round(length / 500))
    return shapely.LineString(np.cumsum(500 * np.column_stack([np.cos([0, *heading]), np.sin([0, *heading])]), axis=0))


@contextmanager
def context_of(line):
    route = {"data": pipes(line), "defaults": {"leak_rate": "0 /km/yr"}}
    study = gisrisk.Study(pipelines=route, analyses="risk", cell_size="10 m")
    with gisrisk.Session(memory=0)._assessing(study, None, None) as assessment:
        assessment.check()
        yield assessment.context


def ours(line):
    """From the route to the grid's blocks and contours, with the footprints' tables made anew."""
    with context_of(line) as context:
        risk, grid = individual_risk(context), Grid.around(sources(context).geometry, CELL)
        jobs = grid_jobs(risk.reach, emitters(context), grid, "death", ())
        return [block for job in jobs for block in compute_blocks(risk, job)]


def point_sum(line, table, reach):
    """Each rupture point adds its footprint, by bilinear look-up, to the cells within its reach."""
    west, south, east, north = shapely.bounds(line) + np.array([-1, -1, 1, 1]) * (reach + CELL)
    xs, ys = np.arange(west, east, CELL), np.arange(south, north, CELL)
    grid, last = np.zeros((len(ys), len(xs)), dtype=np.float32), len(table) - 1.001
    chainage = np.arange(5, line.length, 10)
    points, ahead = (shapely.get_coordinates(shapely.line_interpolate_point(line, chainage + step)) for step in (0, 1))
    for (x, y), (cos, sin) in zip(points, ahead - points, strict=True):
        columns, rows = (slice(*np.searchsorted(axis, [at - reach, at + reach])) for axis, at in ((xs, x), (ys, y)))
        dx, dy = xs[columns] - x, ys[rows, None] - y
        u, v = (
            np.minimum(np.abs(offset) * (len(table) - 1) / reach, last)
            for offset in (dx * cos + dy * sin, dy * cos - dx * sin)
        )
        i, j = u.astype(int), v.astype(int)
        u, v = u - i, v - j
        near, far = (table[at, j] * (1 - v) + table[at, j + 1] * v for at in (i, i + 1))
        grid[rows, columns] += 10 * 2.6e-8 * (near * (1 - u) + far * u)
    return grid


def individual(scratch, length=100e3):
    with context_of(line := bent_line(length)) as context:
        found = sources(context)
    nodes = np.linspace(0, reach := found.harm_reach[0], 289)
    unlit, _ = found.scenarios[0].lethalities(nodes[:, None], nodes)
    slow, grid = call(point_sum, line, unlit, reach, repeats=1)
    fast, blocks = call(ours, line)
    peak = max(block.highest[0] for block in blocks)
    print(f"point sum {slow:.2f} s, gisrisk {fast:.2f} s; peaks {grid.max():.4g}, {peak:.4g}")
    target(f"at least 10 times faster: {slow / fast:.1f}", slow / fast >= 10)
    pipes(line).to_file(scratch / "line.gpkg")
    whole = process("-m", "gisrisk", "run", scratch / "line.gpkg", "--out", scratch / "results", repeats=1)
    target(f"a whole run with every output under 1 GB: {whole}", whole.megabytes < 1000)


def people():
    line, rng = bent_line(20e3), np.random.default_rng(1)
    with context_of(line) as context:
        found, ruptures = sources(context), rupture_points(context)
    ruptures = ruptures.assign(
        rupture_id=ruptures.index, azimuth=ruptures["azimuth_deg"], p_delayed=0.3, leak_per_year=1e-6
    )
    points = shapely.get_coordinates(shapely.line_interpolate_point(line, ruptures["chainage_m"]))
    homes = points[rng.integers(len(points), size=100_000)] + rng.uniform(-1000, 1000, (100_000, 2))
    seconds, events = call(societal.events, found, ruptures, points, societal.Receivers(homes, np.ones((100_000, 3))))
    count = events["scenario"].nunique()
    target(
        f"{len(ruptures):,} ruptures, {count} scenarios in {seconds:.2f} s: {seconds / count:.2f} s each, under 0.44",
        seconds / count < 0.44,
    )


def main(data, scratch):
    individual(scratch)
    people()
