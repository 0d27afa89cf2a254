"""The European network of SciGRID_gas with generated buildings near its lines, and parts of it."""

import shutil

import geopandas as gpd
import numpy as np
import shapely
from playwright.sync_api import sync_playwright

from gisrisk.spatial.frames import GEOD, metres_per_degree
from tests.benchmarks.measure import call, process, target

STUDY = """format = 1
spacing = "100 m"
{more}

[pipelines]
path = "pipes.gpkg"

[buildings]
path = "buildings.gpkg"
"""


def write_study(data, folder, *, kilometres=np.inf, buildings, more='analyses = ["zones", "exposure"]'):
    """Pipes drawn at random up to a length, and houses in villages of 100 within a kilometre of them."""
    rng = np.random.default_rng(0)
    pipes = gpd.read_file(data / "scigrid_gas_europe" / "scigrid_gas.gpkg", layer="pipes").sample(
        frac=1, random_state=0
    )
    pipes = pipes[["id", "diameter_mm", "max_pressure_bar", "geometry"]]
    length = np.array([GEOD.geometry_length(line) for line in pipes.geometry]) / 1e3
    kept = (length > 0) & (np.cumsum(length) <= kilometres)
    pipes, length = pipes[kept].sort_index(), length[kept][np.argsort(pipes.index[kept])]
    line = rng.choice(len(pipes), buildings // 100, p=length / length.sum())
    start, end = (shapely.get_coordinates(shapely.get_point(pipes.geometry.to_numpy()[line], at)).T for at in (0, 1))
    azimuth, _, distance = GEOD.inv(*start, *end)
    lon, lat, _ = (np.repeat(each, 100) for each in GEOD.fwd(*start, azimuth, distance * rng.random(len(line))))
    east, north = np.repeat(rng.uniform(-800, 800, (2, len(line))), 100, axis=1) + rng.normal(0, 150, (2, buildings))
    across, up = metres_per_degree(lat)
    x, y = lon + east / across, lat + north / up
    houses = gpd.GeoDataFrame(
        {"id": np.arange(buildings), "use": "house", "people": rng.integers(1, 6, buildings)},
        geometry=shapely.box(x, y, x + 12 / across, y + 9 / up),
        crs=4326,
    )
    folder.mkdir()
    pipes.to_file(folder / "pipes.gpkg")
    houses.to_file(folder / "buildings.gpkg")
    (folder / "study.toml").write_text(STUDY.format(more=more))
    print(f"{folder.name}: {length.sum():,.0f} km in {len(pipes):,} lines, {buildings:,} buildings", flush=True)
    return folder / "study.toml"


def run(study, workers):
    return process("-m", "gisrisk", "run", study, "--workers", workers, repeats=1)


def seconds_to_open(page_file):
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        return call(lambda: (page.goto(page_file.as_uri()), page.screenshot()), repeats=1)[0]


def main(data, scratch):
    whole = write_study(data, scratch / "whole", buildings=1_000_000)
    two = run(whole, 2)
    target(f"two workers in 180 s and 4 GB: {two}", two.seconds <= 180 and two.megabytes <= 4096)
    page = whole.parent / "results" / "map.html"
    size, seconds = page.stat().st_size / 1e6, seconds_to_open(page)
    target(f"a map under 20 MB that opens in 5 s: {size:.1f} MB, {seconds:.1f} s", size < 20 and seconds <= 5)
    one = run(whole, 1)
    target(f"1.6 times as fast as one ({one}): {one.seconds / two.seconds:.2f}", one.seconds / two.seconds >= 1.6)
    tenth = run(write_study(data, scratch / "tenth", kilometres=8_800, buildings=100_000), 1)
    time, memory = np.divide(one, tenth)
    target(
        f"12 times the time and 3 times the memory of a tenth ({tenth}): {time:.1f}, {memory:.1f}",
        time <= 12 and memory <= 3,
    )
    more = 'analyses = ["zones", "exposure", "risk"]\ncell_size = "50 m"'
    risk = run(write_study(data, scratch / "risk", kilometres=10_000, buildings=110_000, more=more), 2)
    target(f"risk on 50 m cells in 300 s: {risk}", risk.seconds <= 300)
