"""Reading a vector file asks nothing of the network. Every address here is that of a mock on this machine."""

import gzip
import subprocess
import sys
import zipfile
from contextlib import suppress

import pyogrio
import pytest

import gisrisk
from gisrisk.inputs.fields import PIPELINES
from gisrisk.inputs.formats import gdal
from gisrisk.inputs.log import Log
from tests.inputs.reading import load
from tests.inputs.routes import SIZE, route

# In a process of its own, because GDAL may hold the interpreter's lock while it waits for an answer.
SERVER = """
from http.server import BaseHTTPRequestHandler, HTTPServer
import sys

class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        with open(sys.argv[1], "a") as file:
            print(self.path, file=file)
        self.send_error(404)
    do_HEAD = do_GET

server = HTTPServer(("127.0.0.1", 0), Handler)
print(server.server_port, flush=True)
server.serve_forever()
"""


@pytest.fixture
def mock(tmp_path, monkeypatch):
    """A server's address, and a function that gives the requests it has had."""
    for name in ("http_proxy", "HTTP_PROXY", "all_proxy", "ALL_PROXY", "no_proxy", "NO_PROXY"):
        monkeypatch.delenv(name, raising=False)
    (record := tmp_path / "requests.log").touch()
    command = [sys.executable, "-c", SERVER, record]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
        yield f"http://127.0.0.1:{int(server.stdout.readline())}", record.read_text
        server.terminate()


def vrt(address):
    source = f"<SrcDataSource>{address}/r.geojson</SrcDataSource>"
    return f'<OGRVRTDataSource><OGRVRTLayer name="r">{source}</OGRVRTLayer></OGRVRTDataSource>'


DISGUISES = {
    ".dxf": "0\n",
    ".mif": "version 300\n",
    ".tab": "!table\ntype native\n",
    ".fgb": "fgb",
    ".gpkg": "SQLite format 3",
    ".kml": "<kml></kml>",
    ".gpx": "<gpx></gpx>",
    ".gml": '<a xmlns="http://www.opengis.net/gml"></a>',
}


@pytest.mark.parametrize("suffix", DISGUISES)
def test_a_vrt_under_another_name_is_not_followed(tmp_path, mock, suffix):
    address, requests = mock
    (path := tmp_path / f"r{suffix}").write_text(DISGUISES[suffix] + vrt(address))
    with zipfile.ZipFile(tmp_path / "r.zip", "w") as archive:
        archive.write(path, path.name)
        for companion in ("r.mid", "r.map", "r.id", "r.dat"):
            (tmp_path / companion).touch()
            archive.writestr(companion, "")
    (packed := tmp_path / f"{path.name}.gz").write_bytes(gzip.compress(path.read_bytes()))
    for file in (path, tmp_path / "r.zip", packed):
        with pytest.raises(gisrisk.InputError, match=r"points to other data|whatever its name|is missing|junk after"):
            load(file, PIPELINES, defaults=SIZE)
    assert not requests()


@pytest.mark.parametrize("prefix", ["", "/vsicurl/"])
def test_gdal_is_offline_while_we_read_and_only_then(mock, prefix):
    address, requests = mock
    with pytest.raises(gisrisk.InputError), gdal.gdal_session(Log()):
        pyogrio.read_info(f"{prefix}{address}/ours.geojson")
    assert not requests()
    with suppress(pyogrio.errors.DataSourceError):
        pyogrio.read_info(f"{prefix}{address}/hosts.geojson")
    assert "hosts.geojson" in requests()


def test_gml_fetches_no_schema_and_no_link(tmp_path, mock, monkeypatch):
    address, requests = mock
    monkeypatch.setenv("GML_SKIP_RESOLVE_ELEMS", "NONE")
    schema = f"{address}/wfs?SERVICE=WFS&amp;VERSION=1.1.0&amp;REQUEST=DescribeFeatureType&amp;TYPENAME=a:house"
    (tmp_path / "b.gml").write_text(
        '<wfs:FeatureCollection xmlns:wfs="http://www.opengis.net/wfs" xmlns:gml="http://www.opengis.net/gml" '
        'xmlns:a="urn:a" xmlns:xlink="http://www.w3.org/1999/xlink" '
        'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" '
        f'xsi:schemaLocation="urn:a {schema}"><gml:featureMember><a:house><a:owner xlink:href="{address}/o.gml#o"/>'
        f'<a:at><gml:Point srsName="{address}/crs"><gml:pos>27 49</gml:pos></gml:Point></a:at>'
        "</a:house></gml:featureMember></wfs:FeatureCollection>"
    )
    assert len(load(tmp_path / "b.gml", crs="EPSG:4326")) == 1
    assert not requests()


def test_the_hosts_settings_stay_its_own(tmp_path, monkeypatch):
    route().to_file(tmp_path / "r.gpkg")
    monkeypatch.setenv("OGR_ARC_STEPSIZE", "7")
    with gdal.configured(GML_SKIP_RESOLVE_ELEMS="HUGE"):
        load(tmp_path / "r.gpkg", PIPELINES)
        assert pyogrio.get_gdal_config_option("GML_SKIP_RESOLVE_ELEMS") == "HUGE"
    monkeypatch.setenv("OGR_ARC_STEPSIZE", "9")
    assert pyogrio.get_gdal_config_option("OGR_ARC_STEPSIZE") == 9
