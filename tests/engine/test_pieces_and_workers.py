"""Results do not depend on how the work is cut, on who does it, or on what is kept on disk."""

import multiprocessing
import os
import signal
import sqlite3
import subprocess
import sys
import time
import zipfile
from contextlib import closing

import geopandas as gpd
import numpy as np
import pandas as pd
import psutil
import pytest
import shapely
from pandas.testing import assert_frame_equal

import gisrisk
from gisrisk.analyses.risk import grid
from gisrisk.analyses.sources import sources
from gisrisk.inputs import packed
from gisrisk.outputs.webmap import thinning
from gisrisk.outputs.webmap.packing import SCALE, pack_shapes
from gisrisk.results import spool
from gisrisk.spatial import frames
from tests.sites import FIRST_HAZARDS, house, layer, pipes, run

CORNER = "+proj=tmerc +lat_0=49.5 +lon_0=27 +datum=WGS84"  # four tiles meet here


@pytest.fixture(scope="module")
def study_file(tmp_path_factory):
    folder, rng = tmp_path_factory.mktemp("corner"), np.random.default_rng(3)
    lines = [[(-2500, -900), (0, 40), (2400, 1500)], [(-60, -2500), (30, 2600)], [(-2500, 5), (-300, -5)]]
    houses = [house(x, y, 30) for x, y in rng.uniform(-1500, 1500, (400, 2))] + [house(-15, -15, 30)]
    houses[7] = shapely.MultiPolygon([houses[7], house(900, 900)])
    notes = [None] * 400 + ["last"]
    for name, frame in (
        ("pipes", pipes([shapely.LineString(line) for line in lines], diameter_mm=500)),
        ("houses", layer(houses, people=3, note=notes)),
    ):
        frame.set_crs(CORNER, allow_override=True).to_file(folder / f"{name}.gpkg")
    (folder / "study.toml").write_text(
        f'format = 1\nspacing = "50 m"\ncell_size = "10 m"\nhazards = {FIRST_HAZARDS}\n'
        'analyses = ["exposure", "risk", "landuse"]\n'
        '[pipelines]\npath = "pipes.gpkg"\n[buildings]\npath = "houses.gpkg"\n'
    )
    return folder / "study.toml"


@pytest.fixture(scope="module")
def study(study_file):
    return gisrisk.Study.from_file(study_file)


@pytest.fixture(scope="module")
def alone(study):
    return gisrisk.run(study)


def assert_identical(results, expected):
    assert results.summary == expected.summary
    for name in expected.layers:
        assert_frame_equal(getattr(results, name), getattr(expected, name), check_exact=True)


def by_id(buildings):
    return pd.DataFrame(buildings).set_index("id").sort_index()


def test_local_workers_give_the_same_results_and_files(demo, demo_study, demo_folder, tmp_path):
    results = gisrisk.run(gisrisk.Study.from_file(demo_study), workers=2)
    assert_identical(results, demo)
    results.save(tmp_path)
    for name in ("report.html", "risk.tif", "summary.json"):
        assert (tmp_path / name).read_bytes() == (demo_folder / name).read_bytes()
    assert not multiprocessing.active_children()


def test_a_dask_cluster_gives_the_same_results_though_a_worker_is_killed(study, alone):
    from distributed import LocalCluster

    options = {"host": "127.0.0.1", "dashboard_address": None, "worker_dashboard_address": "127.0.0.1:0"}
    with LocalCluster(
        n_workers=2, threads_per_worker=1, scheduler_kwargs={"dashboard_address": "127.0.0.1:0"}, **options
    ) as cluster:
        victims = [cluster.workers[0].pid]

        def kill_one(stage, done, total):
            if stage == "Buildings and people" and 0 < done < total and victims:
                psutil.Process(victims.pop()).kill()

        results = gisrisk.run(study, scheduler=cluster.scheduler_address, progress=kill_one)
    assert not victims
    assert_identical(results, alone)


def test_smaller_pieces_leave_no_seam_and_count_no_building_twice(study, alone, monkeypatch):
    monkeypatch.setattr(frames, "TILE_DEGREES", 1 / 64)
    monkeypatch.setattr(frames, "_TILES_AROUND", 360 * 64)
    monkeypatch.setattr(sources, "_BATCH_SOURCES", 1)
    monkeypatch.setattr(grid, "_BLOCKS_AT_ONCE", 1)
    totals = {}
    results = gisrisk.run(study, progress=lambda stage, _, total: totals.update({stage: total}))
    assert totals["Buildings and people"] > 12
    found, expected = by_id(results.buildings), by_id(alone.buildings)
    assert found.index.is_unique
    assert_frame_equal(found[FIRST_HAZARDS], expected[FIRST_HAZARDS])
    assert found["risk_per_year"].to_numpy() == pytest.approx(expected["risk_per_year"].to_numpy(), rel=0.01, abs=1e-12)
    assert results.ruptures["buildings"].tolist() == alone.ruptures["buildings"].tolist()
    for name in ("zones", "risk_contours"):
        one, other = (getattr(each, name).to_crs(CORNER).geometry for each in (results, alone))
        assert shapely.get_num_geometries(one).tolist() == shapely.get_num_geometries(other).tolist()
        assert one.boundary.hausdorff_distance(other.boundary).max() < 0.6  # the tolerance of a zone's edge


@pytest.fixture
def in_small_parts(study, monkeypatch):
    monkeypatch.setattr(packed, "AT_ONCE", 70)
    monkeypatch.setattr(spool, "MOST_ROWS", 25)
    monkeypatch.setattr(sources, "_BATCH_SOURCES", 1)
    monkeypatch.setattr(spool, "MOST_VERTICES", 100)
    return gisrisk.run(study)


def test_results_kept_on_disk_are_written_whole(in_small_parts, alone, tmp_path):
    held = in_small_parts._outcome.layers.held
    assert all(isinstance(held[name], spool.Spool) for name in ("zones", "buildings", "ruptures", "rupture_scenarios"))
    in_small_parts.save(tmp_path / "parts")
    alone.save(tmp_path / "whole")
    found, expected = (gisrisk.Results.load(tmp_path / name) for name in ("parts", "whole"))
    assert found.summary["levels"] == expected.summary["levels"]
    for name in expected.layers:
        one, other = getattr(found, name), getattr(expected, name)
        if name.startswith("buildings"):
            one, other = by_id(one), by_id(other)
        if name == "notices":
            one, other = (each.sort_values(list(each.columns), ignore_index=True) for each in (one, other))
        assert_frame_equal(one, other, obj=name)
    assert isinstance(in_small_parts.buildings, gpd.GeoDataFrame)
    assert len(in_small_parts.buildings) == len(alone.buildings)


def test_painted_zones_reach_their_radius_and_the_map_says_how_they_are_drawn(in_small_parts, open_page, tmp_path):
    in_small_parts.save(tmp_path)
    page = open_page(tmp_path / "map.html")
    assert "Zones are painted" in page.inner_text("#cautions")
    radius = next(level["most_radius_m"] for level in in_small_parts.summary["levels"] if level["level"] == "minor")
    probe = """([lat, lng]) => {
        const map = window[document.querySelector('.folium-map').id];
        map.setView([lat, lng], 19, { animate: false }).fire('click', { latlng: L.latLng(lat, lng) });
        const { x, y } = map.project([lat, lng], 19);
        let alpha = 0;
        map.eachLayer((layer) => {
            if (layer.options.pane !== 'zoneFills' || !layer.createTile) return;
            const tile = layer.createTile({ x: Math.floor(x / 256), y: Math.floor(y / 256), z: 19 });
            alpha = tile.getContext('2d').getImageData(Math.floor(x % 256), Math.floor(y % 256), 1, 1).data[3];
        });
        return [alpha, document.querySelector('#page').innerText.includes('Minor')];
    }"""
    for east, north in ((0, 1), (0.8, 0.6), (-1, 0.02)):
        for offset, expected in ((-0.5, [255, True]), (1.5, [0, False])):
            place = shapely.Point(30 + east * (radius + offset), 2600 + north * (radius + offset))
            point = gpd.GeoSeries([place], crs=CORNER).to_crs(4326)[0]
            assert page.evaluate(probe, [point.y, point.x]) == expected


@pytest.mark.skipif(os.name == "nt", reason="needs POSIX signals")
def test_ctrl_c_stops_the_workers_and_leaves_earlier_results_whole(study_file, alone, tmp_path):
    before = {file.name: file.read_bytes() for file in alone.save(tmp_path)}
    command = [sys.executable, "-m", "gisrisk", "run", study_file, "--out", tmp_path, "--workers", "2"]

    def as_in_a_terminal():
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    with subprocess.Popen(
        command, stderr=subprocess.PIPE, start_new_session=True, preexec_fn=as_in_a_terminal
    ) as process:
        while process.poll() is None and len(family := psutil.Process(process.pid).children()) < 2:
            time.sleep(0.02)
        os.killpg(process.pid, signal.SIGINT)
        assert process.wait() == 130
    assert not [each for each in psutil.wait_procs(family, timeout=30)[1] if each.status() != psutil.STATUS_ZOMBIE]
    assert {file.name: file.read_bytes() for file in tmp_path.iterdir() if file.is_file()} == before


@pytest.mark.parametrize(
    ("options", "cure"), [({"workers": 0}, "1 or more"), ({"workers": 2, "scheduler": "tcp://127.0.0.1:1"}, "not both")]
)
def test_impossible_workers_are_refused(study, options, cure):
    with pytest.raises(gisrisk.InputError, match=cure):
        gisrisk.run(study, **options)


@pytest.mark.parametrize("kind", ["indexed.gpkg", "keyed.gpkg", "houses.shp", "houses.fgb", "two.zip"])
def test_buildings_read_in_parts_keep_their_own_columns(kind, tmp_path, monkeypatch):
    file, more = tmp_path / kind, {}
    houses = layer([house(0, y) for y in (50, 100, 150)], id=[900, 700, 800]).to_crs(4326)
    if kind == "two.zip":
        with zipfile.ZipFile(file, "w") as archive:
            for name, rows in (("a", houses[:1]), ("b", houses[1:])):
                rows.to_file(tmp_path / f"{name}.gpkg")
                archive.write(tmp_path / f"{name}.gpkg", f"{name}.gpkg")
        more = {"layer": ["a", "b"]}
    else:
        houses.to_file(file, **{"FID": "id"} if kind == "keyed.gpkg" else {})
    if kind == "indexed.gpkg":  # SQLite then gives the column in the order of its values
        with closing(sqlite3.connect(file)) as database:
            database.execute('CREATE INDEX by_id ON "indexed"(id)')
    monkeypatch.setattr(packed, "AT_ONCE", 1)
    found = by_id(run(buildings={"path": file, **more}).buildings)["distance_m"].round()
    assert found.to_dict() == {"700": 100, "800": 150, "900": 50}


def test_a_simplified_outline_loses_no_part_and_stays_within_its_stated_distance(monkeypatch):
    monkeypatch.setattr(thinning, "MOST_VERTICES", 10)
    strip, speck = shapely.box(0, 0, 0.6, 0.0004), shapely.Point(1, 1).buffer(1e-5)
    areas = [strip.segmentize(0.001), speck, shapely.Point(2, 2).buffer(0.1, 200)]
    (parts,), moved = pack_shapes([shapely.MultiPolygon(areas)], simplify=True)
    for area, (_, steps) in zip(areas, parts, strict=True):
        ring = np.cumsum(np.reshape(steps, (-1, 2)), axis=0) / SCALE
        assert shapely.LineString([*ring, ring[0]]).hausdorff_distance(area.exterior) * 111_700 <= moved
