"""PROJ and GDAL stay off the network and on their own database, and the host program's settings stay as they were."""

import os
import shutil
import sqlite3
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import numpy as np
import pyproj
import pytest
import rasterio
from pyproj.network import is_network_enabled, set_network_enabled

from gisrisk.inputs.proj_setup import offline
from tests.inputs.grids import write_raster
from tests.sites import LOCAL, pipes, refusal, run


@pytest.fixture
def server():
    """Its `requests` are the paths that were asked for. It has none of them."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            mock.requests.append(self.path)
            self.send_error(404)

        do_HEAD = do_GET

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as mock:
        mock.requests, mock.url = [], f"http://127.0.0.1:{mock.server_port}"
        threading.Thread(target=mock.serve_forever, args=(0.01,), daemon=True).start()
        yield mock
        mock.shutdown()


def python(folder, code, **variables):
    (folder / "host.py").write_text(code)
    kept = {name: value for name, value in os.environ.items() if not name.startswith("PROJ_")}
    variables |= {"PYTHONPATH": str(Path(__file__).parents[2]), "no_proxy": "127.0.0.1"}
    done = subprocess.run(
        [sys.executable, "host.py"], cwd=folder, env=kept | variables, capture_output=True, text=True, timeout=300
    )
    assert done.returncode == 0, done.stderr
    return done


@pytest.fixture
def british(tmp_path):
    """A study on the British grid, whose best shift to WGS 84 is a file that PROJ would fetch."""
    route = pipes(diameter_mm=300).translate(400_000, 300_000)
    pipes(diameter_mm=300).set_geometry(route).set_crs(27700, allow_override=True).to_file(tmp_path / "pipes.gpkg")
    write_raster(tmp_path / "r.tif", np.ones((60, 60)), 27700, 397_000, 303_000, 100)
    (tmp_path / "study.toml").write_text(
        'format = 1\nanalyses = ["exposure", "risk"]\nhazards = ["lel"]\nspacing = "100 m"\noutputs = ["geopackage"]\n'
        '[pipelines]\npath = "pipes.gpkg"\n[population]\npath = "r.tif"\n[[ignition]]\npath = "r.tif"\n'
    )
    return tmp_path


HOST = """
import os, gisrisk
from concurrent.futures import ThreadPoolExecutor
from distributed import LocalCluster
from pyproj.network import is_network_enabled

if __name__ == "__main__":
    study, before = gisrisk.Study.from_file("study.toml"), dict(os.environ)
    alone = gisrisk.run(study)
    alone.save("out")
    assert alone.summary["risk"]["societal"]["deaths_per_year"] > 0
    assert dict(os.environ) == before
    assert gisrisk.run(study, workers=2).summary == alone.summary
    local = {"host": "127.0.0.1", "dashboard_address": None, "worker_dashboard_address": "127.0.0.1:0"}
    local["scheduler_kwargs"] = {"dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=1, threads_per_worker=2, **local) as cluster:
        assert gisrisk.run(study, scheduler=cluster.scheduler_address).summary == alone.summary
    assert is_network_enabled() and ThreadPoolExecutor().submit(is_network_enabled).result()
"""


def test_no_grid_is_fetched_here_in_workers_or_on_dask(british, server):
    online = {"PROJ_NETWORK": "ON", "PROJ_NETWORK_ENDPOINT": server.url, "PROJ_USER_WRITABLE_DIRECTORY": str(british)}
    python(british, HOST, **online)
    assert server.requests == []
    python(british, "import pyproj; pyproj.Transformer.from_crs(27700, 4326).transform(4e5, 3e5)", **online)
    assert server.requests  # so the mock would have seen it


@pytest.mark.parametrize("default", [False, True])
def test_this_thread_and_new_threads_keep_their_own_network_settings(default):
    def in_new_thread(call, *arguments):
        with ThreadPoolExecutor(1) as thread:
            return thread.submit(call, *arguments).result()

    before = is_network_enabled()
    try:
        set_network_enabled(True)
        in_new_thread(set_network_enabled, default)
        with offline():
            assert (is_network_enabled(), in_new_thread(is_network_enabled)) == (False, default)
        assert (is_network_enabled(), in_new_thread(is_network_enabled)) == (True, default)
    finally:
        set_network_enabled(before)


def foreign_data(folder, kind):
    (foreign := folder / "postgis").mkdir()
    if kind == "old":
        shutil.copy(Path(pyproj.datadir.get_data_dir(), "proj.db"), foreign)
        with closing(sqlite3.connect(foreign / "proj.db")) as database, database:
            database.execute("UPDATE metadata SET value = '0' WHERE key = 'DATABASE.LAYOUT.VERSION.MINOR'")
    elif kind == "broken":
        (foreign / "proj.db").write_text("not a database")
    return str(foreign)


@pytest.mark.parametrize(("variable", "kind"), [("PROJ_LIB", "old"), ("PROJ_DATA", "broken"), ("PROJ_LIB", "empty")])
def test_another_programs_proj_data_is_not_used(british, variable, kind):
    code = f"""
import os, gisrisk, rasterio._env
before = dict(os.environ), rasterio._env.get_proj_data_search_paths()
gisrisk.run(gisrisk.Study.from_file("study.toml")).save("out")
assert gisrisk.Results.load("out").zones.crs == 4326
assert (dict(os.environ), rasterio._env.get_proj_data_search_paths()) == before
assert os.environ["{variable}"]
"""
    assert python(british, code, **{variable: foreign_data(british, kind)}).stderr == ""
    with rasterio.open(british / "out" / "risk.tif") as file:
        assert file.crs.to_epsg() == 32630


def test_a_pyproj_on_a_foreign_database_finds_its_own(british):
    """As conda's does, which obeys PROJ_LIB."""
    code = f"import pyproj, gisrisk\npyproj.datadir._USER_PROJ_DATA = {foreign_data(british, 'old')!r}\n"
    code += "pyproj.datadir._VALIDATED_PROJ_DATA = None\nfrom concurrent.futures import ThreadPoolExecutor\n"
    code += "ThreadPoolExecutor().submit(lambda: gisrisk.run(gisrisk.Study.from_file('study.toml'))).result()"
    python(british, code)


def vrt(url):
    flags = '<Metadata><MDI key="INTERNAL_MASK_FLAGS_1">2</MDI></Metadata>'
    source = f"<SimpleSource><SourceFilename>/vsicurl/{url}/x.tif</SourceFilename></SimpleSource>"
    band = f'<VRTRasterBand dataType="Byte" band="1">{source}</VRTRasterBand>'
    return f'<VRTDataset rasterXSize="60" rasterYSize="60">{flags}{band}</VRTDataset>'


def people_raster(path, values=None, **options):
    driver = {".tif": "GTiff", ".asc": "AAIGrid", ".img": "HFA"}[path.suffix]
    return write_raster(
        path, np.ones((60, 60)) if values is None else values, LOCAL, -3000, 3000, 100, driver, **options
    )


def people(path):
    results = run(population={"path": path, "crs": LOCAL}, analyses=["exposure"])
    return max(row["people_night"] or 0 for row in results.summary["levels"])


@pytest.mark.parametrize("name", ["r.tif", "r.asc", "r.img"])
def test_no_vrt_is_followed(tmp_path, server, name):
    expected = people(path := people_raster(tmp_path / name))
    overviews = f'<Metadata domain="OVERVIEWS"><MDI key="OVERVIEW_FILE">/vsicurl/{server.url}/{name}</MDI></Metadata>'
    (tmp_path / f"{name}.aux.xml").write_text(f"<PAMDataset>{overviews}</PAMDataset>")
    assert people(path) == expected
    warped = f"<GDALWarpOptions><SourceDataset>/vsicurl/{server.url}/w{name}</SourceDataset></GDALWarpOptions>"
    at_once = f'<VRTDataset rasterXSize="30" rasterYSize="30" subClass="VRTWarpedDataset">{warped}</VRTDataset>'
    for ending in (".ovr", ".aux.xml", ".aux"):
        (tmp_path / f"{name}{ending}").write_text(at_once)
    assert people(path) == expected
    (aux := tmp_path / f"{name}.aux").write_text(f"EHFA_HEADER_TAG {at_once}")
    assert "not the ERDAS file" in refusal(population={"path": path, "crs": LOCAL})
    aux.unlink()
    for text in (vrt(server.url), at_once):
        (tmp_path / f"{name}.MSK").write_text(text)
        assert "Its mask" in refusal(population={"path": path, "crs": LOCAL})
    path.write_text(vrt(server.url))
    assert "cannot be read as a raster" in refusal(population={"path": path})
    assert server.requests == []


def test_a_geotiff_that_names_its_overviews_is_refused(tmp_path, server):
    with rasterio.open(path := people_raster(tmp_path / "r.tif"), "r+") as file:
        file.update_tags(ns="OVERVIEWS", OVERVIEW_FILE=f"/vsicurl/{server.url}/o.tif")
    assert "names another file" in refusal(population={"path": path})
    assert server.requests == []


@pytest.mark.parametrize("way", ["internal", "external", "nodata", "aux.xml"])
def test_true_masks_and_nodata_are_obeyed(tmp_path, way):
    whole, east = people(people_raster(tmp_path / "whole.tif")), np.tile(np.arange(60) >= 30, (60, 1))
    path = people_raster(tmp_path / "r.tif", np.where(east, 1, -3.4e38), nodata=-3.4e38 if way == "nodata" else None)
    if way == "aux.xml":
        band = '<PAMRasterBand band="1"><NoDataValue>-3.4e38</NoDataValue></PAMRasterBand>'
        (tmp_path / "r.tif.aux.xml").write_text(f"<PAMDataset>{band}</PAMDataset>")
    elif way != "nodata":
        with rasterio.Env(GDAL_TIFF_INTERNAL_MASK=way == "internal"), rasterio.open(path, "r+") as file:
            file.write_mask(east)
        assert (tmp_path / "r.tif.msk").exists() == (way == "external")
    assert people(path) == pytest.approx(whole / 2, rel=1e-3)


@pytest.mark.parametrize("nodata", [-3.40282e38, -3.4e38])
def test_a_nodata_value_that_was_rounded(tmp_path, nodata):
    cells = np.where(np.tile(np.arange(60) >= 30, (60, 1)), 1, np.finfo(np.float32).min)
    half = people(people_raster(tmp_path / "half.tif", cells, nodata=nodata))
    assert half == pytest.approx(people(people_raster(tmp_path / "whole.tif")) / 2, rel=1e-3)
