"""Files that are mislabelled, damaged or oddly made."""

import json
import sqlite3
import zipfile
from contextlib import closing
from pathlib import PurePosixPath, PureWindowsPath

import geopandas as gpd
import openpyxl
import pytest
import shapely

from gisrisk.inputs.fields import PIPELINES
from gisrisk.inputs.files import sqlite_uri
from gisrisk.inputs.log import Log
from gisrisk.inputs.open_psa import OpenPsa, parse
from gisrisk.inputs.text import overruled
from tests.inputs.reading import load, warnings_of
from tests.inputs.routes import WKT, assert_placed, route
from tests.sites import house, layer, refusal


def school():
    return layer(house(0, 50), name="Ліцей", use="школа").to_crs(4326)


@pytest.mark.parametrize(
    ("written", "mark"),
    [
        ("cp1251", 0x65),
        ("cp1251", 0x26),
        ("cp1251", "866"),
        ("cp1251", "1252"),
        ("utf-8", 0xC9),
        ("utf-8", "ANSI 1251"),
    ],
)
def test_a_shapefile_with_a_wrong_code_page(tmp_path, written, mark):
    school().to_file(tmp_path / "b.shp", encoding=written)
    (tmp_path / "b.cpg").write_text(mark if isinstance(mark, str) else "")
    table = bytearray((tmp_path / "b.dbf").read_bytes())
    table[29] = mark if isinstance(mark, int) else 0
    (tmp_path / "b.dbf").write_bytes(table)
    found = load(tmp_path / "b.shp")
    assert found.values["use"][0] == "школа"
    assert f"read as {written}" in warnings_of(found)


@pytest.mark.parametrize("name", ["b.mif", "b.tab"])
@pytest.mark.parametrize("keys", [{}, {"encoding": "cp1251"}])
def test_mapinfo_with_a_wrong_code_page(tmp_path, name, keys):
    school().to_file(path := tmp_path / name, driver="MapInfo File", encoding="cp1251")
    path.write_text(path.read_text().replace("Neutral", "WindowsLatin1"))
    assert load(path, **keys).values["use"][0] == "школа"


def test_a_drawing_with_a_wrong_code_page(tmp_path):
    header = "0 SECTION 2 HEADER 9 $DWGCODEPAGE 3 ANSI_1250 0 ENDSEC"
    entities = "0 SECTION 2 ENTITIES 0 POINT 8 Школа 10 27 20 49 0 ENDSEC 0 EOF "
    (tmp_path / "b.dxf").write_text(f"{header} {entities}".replace(" ", "\n"), "cp1251")
    assert load(tmp_path / "b.dxf", crs="EPSG:4326").columns["Layer"][0] == "Школа"


@pytest.mark.parametrize("page", ["cp1251", "cp866", "koi8-u"])
@pytest.mark.parametrize(
    "text", ["школа", "ЖИЛОЙ ДОМ", "цех", "шурф", "Хмельницкая", "гараж", "ГРС №2 Южная", "будинок"]
)
def test_a_true_cyrillic_mark_is_obeyed(page, text):
    assert overruled(text.encode(page, "ignore"), page, Log()) is None


@pytest.mark.parametrize(
    ("text", "page"), [("école élémentaire à côté", "cp1252"), ("Łódź żółć", "cp1250"), ("σχολείο", "cp1253")]
)
def test_other_true_marks_are_obeyed(text, page):
    assert overruled(text.encode(page), page, Log()) is None


@pytest.mark.parametrize("name", ["r.tab", "r.mif"])
def test_mapinfo_that_may_have_lost_ucs_2000(tmp_path, name):
    route().drop(columns="name").to_crs(5561).to_file(path := tmp_path / name, driver="MapInfo File")
    assert 'crs = "EPSG:5561"' in warnings_of(load(path, PIPELINES))
    assert not warnings_of(load(path, PIPELINES, crs="EPSG:4326"))
    for key in ("crs", "assume_crs"):
        placed = load(path, PIPELINES, **{key: "EPSG:5561"}).geometry
        assert shapely.hausdorff_distance(placed, route().geometry.to_numpy()).max() < 2e-6  # a .tab's precision


def test_mapinfo_outside_ukraine_is_trusted(tmp_path):
    gpd.GeoDataFrame({"id": [1]}, geometry=[shapely.Point(9.5, 47.1)], crs=4326).to_file(tmp_path / "b.tab")
    assert not warnings_of(load(tmp_path / "b.tab"))


def test_a_formatted_blank_in_the_last_cell_of_a_sheet(tmp_path):
    book = openpyxl.Workbook()
    for row in [["wkt", "DN", "pressure_mpa"], *([wkt, 500, 5.5] for wkt in WKT)]:
        book.active.append(row)
    book.active["XFD1048576"].number_format = "0.00"
    book.save(tmp_path / "r.xlsx")
    assert_placed(gpd.GeoSeries(load(tmp_path / "r.xlsx", PIPELINES, crs="EPSG:4326").geometry))


@pytest.mark.parametrize(
    ("name", "member"), [("r.zip", "r.geojson"), ("r.kmz", "doc.kml"), ("r.xlsx", "[Content_Types].xml")]
)
def test_a_zip_with_damaged_content(tmp_path, name, member):
    with zipfile.ZipFile(tmp_path / name, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(member, route().to_json())
    data = bytearray((tmp_path / name).read_bytes())
    data[30 + len(member)] = 0xFF  # no such kind of block
    (tmp_path / name).write_bytes(data)
    assert "again" in refusal(tmp_path / name)


@pytest.mark.parametrize("encoding", ["utf-8", "cp866"])
def test_names_in_a_zip_that_marks_no_encoding(tmp_path, encoding):
    name = "труби".encode(encoding)
    with zipfile.ZipFile(path := tmp_path / "r.zip", "w") as archive:
        archive.writestr("#" * len(name) + ".geojson", route().to_json())
        archive.writestr("other.geojson", route()[:1].to_json())
    path.write_bytes(path.read_bytes().replace(b"#" * len(name), name))
    assert len(load(path, PIPELINES, layer="труби")) == 2


def test_half_a_character_in_geojson(tmp_path):
    document = json.loads(route().assign(name=["whole 🔥", "cut"]).to_json())
    (tmp_path / "r.geojson").write_text(text := json.dumps(document))
    assert load(tmp_path / "r.geojson", PIPELINES).values["name"][0] == "whole 🔥"
    (tmp_path / "r.geojson").write_text(text.replace("cut", r"cut \ud83d"))
    assert "feature 2, 'name' holds half a character" in refusal(tmp_path / "r.geojson")


def test_sqlite_gets_no_host_in_its_uri(tmp_path):
    assert sqlite_uri(PureWindowsPath(r"\\server\share\a #1\r.gpkg")) == "file:////server/share/a%20%231/r.gpkg"
    assert sqlite_uri(PureWindowsPath(r"C:\a\r.gpkg")) == "file:///C:/a/r.gpkg"
    route().to_file(path := tmp_path / "мої 100% #.gpkg", layer="r")
    like_a_share = PurePosixPath(f"/{path.as_posix()}")
    with closing(sqlite3.connect(f"{sqlite_uri(like_a_share)}?mode=ro", uri=True)) as database:
        assert database.execute("SELECT count(*) FROM r").fetchone() == (2,)


def open_psa(body):
    model, log = OpenPsa(8760), Log()
    model.add(parse(f"<opsa-mef>{body}</opsa-mef>".encode()), log)
    model.translate()
    log.raise_problems()
    return model, log


def test_an_open_psa_house_event_with_no_value_is_false():
    model, log = open_psa(
        '<model-data><define-house-event name="h"><label>Open</label></define-house-event></model-data>'
    )
    assert model.events["h"].house is False
    assert "taken as false" in log.notices[0].message


def test_an_open_psa_component_sees_its_parents_private_event_first():
    event = '<define-basic-event name="v"><float value="{}"/></define-basic-event>'.format
    inner = '<define-component name="B"><define-gate name="top"><event name="v"/></define-gate></define-component>'
    model, _ = open_psa(
        f'<define-fault-tree name="F"><define-component name="A" role="private">{event(0.1)}{inner}</define-component>'
        f"</define-fault-tree><model-data>{event(0.0001)}</model-data>"
    )
    assert [model.events[name].probability for name in model.gates["F.A.B.top"].inputs] == [0.1]
