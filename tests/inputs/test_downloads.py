"""The formats in which portals, Esri's servers, Microsoft and Overture hand out data."""

import gzip
import json
import shutil
import struct

import geopandas as gpd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import shapely

import gisrisk
from gisrisk.inputs.fields import PIPELINES
from gisrisk.inputs.formats import archives
from tests.inputs.reading import load, warnings_of
from tests.inputs.routes import VERTICES, assert_is_route, assert_placed, read, route
from tests.sites import house, layer, refusal, run

# One point in three systems, from the surveyors' example in docs/inputs.md.
LON_LAT, GAUSS_KRUGER = (26.97, 49.65), (5497952.3, 5502036.2)


def houses():
    return layer([house(0, 50), house(30, 50), house(60, 50)]).to_crs(4326)


def geodatabase(folder, name="b.gdb"):
    route().to_file(folder / name, layer="b", driver="OpenFileGDB", TARGET_ARCGIS_VERSION="ARCGIS_PRO_3_2_OR_LATER")
    houses().drop(columns="id").to_file(folder / name, layer="houses", driver="OpenFileGDB")
    return folder / name


@pytest.mark.parametrize("form", ["folder", "odd name", "zip", "zip without folder"])
def test_a_file_geodatabase(tmp_path, form):
    path = geodatabase(tmp_path)
    if form == "odd name":
        path = path.rename(tmp_path / "нове!.gdb")
    elif form != "folder":
        path = shutil.make_archive(path, "zip", *((tmp_path, path.name) if form == "zip" else (path,)))
    results = run(path, buildings=path)
    assert_is_route(results)
    assert list(results.buildings["OBJECTID"]) == [1, 2, 3]
    results.save(tmp_path / "out")


def test_a_layer_named_like_its_zipped_geodatabase(tmp_path):
    route()[:1].drop(columns="diameter_mm").to_file(geodatabase(tmp_path), layer="other", driver="OpenFileGDB")
    assert len(load(shutil.make_archive(tmp_path / "all", "zip", tmp_path, "b.gdb"), PIPELINES, layer="b")) == 2


def test_the_codes_of_a_domain_are_warned_of(tmp_path):
    path = geodatabase(tmp_path)
    assert "codes" not in warnings_of(load(path, PIPELINES))
    items = path / "a00000004.gdbtable"
    before, name, after = items.read_bytes().partition(b"<Name>diameter_mm</Name>")
    items.write_bytes(
        before + name + after.replace(b"<IsNullable>true</IsNullable>", b"<DomainName>size</DomainName>", 1)
    )
    assert "descriptions in 'diameter_mm'," in warnings_of(load(path, PIPELINES))


def test_a_zip_with_one_layer_in_two_formats(tmp_path):
    (folder := tmp_path / "export").mkdir()
    route().to_file(folder / "r.gpkg")
    route()[:1].to_file(folder / "r.gml")
    path = shutil.make_archive(tmp_path / "all", "zip", folder)
    assert len(first := load(path, PIPELINES)) == 2
    assert 'layer = "r.gml"' in warnings_of(first)
    assert len(load(path, PIPELINES, layer="r.gml")) == 1


@pytest.mark.parametrize("version", ["GML2", "GML3", "GML3.2"])
@pytest.mark.parametrize(("crs", "with_schema"), [(4326, True), (4326, False), (5563, False), (32635, True)])
def test_gml_leaves_nothing_beside_itself(tmp_path, version, crs, with_schema):
    route().to_crs(crs).to_file(tmp_path / "r.gml", FORMAT=version)
    if not with_schema:
        (tmp_path / "r.xsd").unlink()
    before = set(tmp_path.iterdir())
    found = load(tmp_path / "r.gml", PIPELINES)
    assert_placed(gpd.GeoSeries(found.geometry))
    assert list(found.values["pressure"]) == pytest.approx([5.5e6, 7.4e6])
    assert set(tmp_path.iterdir()) == before


def gml(path, *points, head="", extent=""):
    members = "".join(
        f"<gml:featureMember><a:house><a:at><gml:Point {system and f'srsName={system!r}'}><gml:pos>{first} {second}"
        "</gml:pos></gml:Point></a:at></a:house></gml:featureMember>"
        for system, (first, second) in points
    )
    path.write_text(
        f'<a:All xmlns:a="urn:a" xmlns:gml="http://www.opengis.net/gml" {head}>{extent}{members}</a:All>', "utf-8"
    )
    return path


@pytest.mark.parametrize(
    ("system", "point", "is_doubtful"),
    [
        ("urn:ogc:def:crs:EPSG::4326", LON_LAT[::-1], False),
        ("urn:x-ogc:def:crs:EPSG:6.9:4326", LON_LAT[::-1], False),
        ("http://www.opengis.net/def/crs/EPSG/0/5563", GAUSS_KRUGER[::-1], False),
        ("http://www.opengis.net/gml/srs/epsg.xml#5563", GAUSS_KRUGER, False),
        ("urn:ogc:def:crs:OGC:1.3:CRS84", LON_LAT, False),
        ("EPSG:5563", GAUSS_KRUGER, True),
    ],
)
def test_the_axes_of_gml_follow_the_form_of_its_system(tmp_path, system, point, is_doubtful):
    found = load(gml(tmp_path / "b.gml", (system, point)))
    assert found.geometry[0].coords[0] == pytest.approx(LON_LAT, abs=2e-6)
    assert ("order of axes" in warnings_of(found)) == is_doubtful


def test_gml_with_its_system_only_on_its_extent_and_cut_short(tmp_path):
    extent = '<gml:boundedBy><gml:Envelope srsName="urn:ogc:def:crs:EPSG::4326"/></gml:boundedBy>'
    found = load(
        gml(tmp_path / "b.gml", ("", LON_LAT[::-1]), head='numberMatched="9" numberReturned="1"', extent=extent)
    )
    assert found.geometry[0].coords[0] == pytest.approx(LON_LAT)
    assert "only 1 of 9" in warnings_of(found)


def test_a_second_geometry_in_gml_is_warned_of(tmp_path):
    path = gml(tmp_path / "b.gml", ("urn:ogc:def:crs:OGC:1.3:CRS84", LON_LAT))
    assert "only one" not in warnings_of(load(path))
    door = "<a:door><gml:Point><gml:pos>26.97 49.65</gml:pos></gml:Point></a:door>"
    path.write_text(path.read_text("utf-8").replace("</a:house>", f"{door}</a:house>"), "utf-8")
    assert "geometry in at, door" in warnings_of(load(path))


def test_gml_in_two_systems_is_refused(tmp_path):
    path = gml(tmp_path / "b.gml", ("EPSG:4326", LON_LAT), ("EPSG:5561", LON_LAT))
    assert "different coordinate systems" in refusal(buildings=path)


def esri(path, *geometries, **head):
    features = [{"attributes": {"OBJECTID": 7 + at}, "geometry": shape} for at, shape in enumerate(geometries)]
    path.write_text(json.dumps({"spatialReference": {"wkid": 4326}, "features": features} | head))
    return path


def test_esri_paths_with_measures(tmp_path):
    rows = route().to_crs(3857)
    features = [
        {"attributes": values, "geometry": {"paths": [[[x, y, None] for x, y in line.coords]]}}
        for values, line in zip(rows.drop(columns="geometry").to_dict("records"), rows.geometry, strict=True)
    ]
    document = {"geometryType": "esriGeometryPolyline", "spatialReference": {"wkid": 102100}, "features": features}
    (tmp_path / "r.json").write_text(json.dumps(document))
    assert_is_route(read(tmp_path / "r.json"))


@pytest.mark.parametrize("clockwise", [True, False])
def test_esri_rings_with_a_courtyard_and_an_annex(tmp_path, clockwise):
    def ring(x, size, *, hole=False):
        box = shapely.box(500_000 + x, 5.5e6 + x, 500_000 + x + size, 5.5e6 + x + size, ccw=clockwise == hole)
        return list(box.exterior.coords)

    rings = [ring(10, 10, hole=True), ring(0, 30), ring(50, 5)]
    found = load(esri(tmp_path / "b.json", {"rings": rings}, spatialReference={"wkid": 32635}))
    assert gpd.GeoSeries(found.geometry, crs=4326).to_crs(32635).area[0] == pytest.approx(900 - 100 + 25)


def test_esri_points_cut_short_by_the_server(tmp_path):
    own = dict(zip("xy", GAUSS_KRUGER, strict=True)) | {"spatialReference": {"wkid": 5563}}
    found = load(
        esri(tmp_path / "b.json", own, {"x": "NaN", "y": None}, spatialReference=None, exceededTransferLimit=True)
    )
    assert list(found.ids) == ["7"]
    assert found.geometry[0].coords[0] == pytest.approx(LON_LAT, abs=2e-6)
    assert "only a part" in warnings_of(found)


@pytest.mark.parametrize(
    ("geometry", "head", "told"),
    [
        ({"paths": VERTICES}, {"spatialReference": None}, "no coordinate system"),
        ({"paths": VERTICES}, {"transform": {"scale": [1, 1]}}, "quantized"),
        ({"curvePaths": []}, {}, "true curves"),
    ],
)
def test_esri_json_that_cannot_be_placed(tmp_path, geometry, head, told):
    assert told in refusal(esri(tmp_path / "r.json", geometry, **head))


@pytest.mark.parametrize("name", ["b.csv", "b.csv.gz", "b.ndjson", "b.geojsonl", "b.geojsonl.gz"])
def test_microsofts_footprints(tmp_path, name):
    features = [
        {"type": "Feature", "properties": {"height": -1.0, "confidence": -1.0}, "geometry": shape.__geo_interface__}
        for shape in houses().geometry
    ]
    data = "\n".join(map(json.dumps, features)).encode()
    (tmp_path / name).write_bytes(gzip.compress(data) if name.endswith(".gz") else data)
    assert shapely.equals(load(tmp_path / name).geometry, houses().geometry.to_numpy()).tolist() == [True] * 3


def test_any_file_may_be_gzipped_up_to_a_limit(tmp_path, monkeypatch):
    route().to_file(tmp_path / "r.gpkg")
    (path := tmp_path / "r.gpkg.gz").write_bytes(packed := gzip.compress((tmp_path / "r.gpkg").read_bytes()))
    assert_is_route(read(path))
    (tmp_path / "cut.gpkg.gz").write_bytes(packed[:200])
    assert "cannot be unpacked" in refusal(tmp_path / "cut.gpkg.gz")
    assert "rename it" in refusal(shutil.copy(path, tmp_path / "r.gz"))
    monkeypatch.setattr(archives, "MOST_IN_MEMORY", 1000)
    assert "too large" in refusal(path)


class Wkb(pa.ExtensionType):
    """What Arrow writes as Parquet's own GEOMETRY type."""

    def __init__(self, metadata=b"{}"):
        self.metadata = metadata
        super().__init__(pa.binary(), "geoarrow.wkb")

    def __arrow_ext_serialize__(self):
        return self.metadata

    @classmethod
    def __arrow_ext_deserialize__(cls, storage_type, serialized):
        return cls(serialized)


def native_parquet(path, cells, metadata, **columns):
    shapes = pa.ExtensionArray.from_storage(Wkb(json.dumps(metadata).encode()), pa.array(cells, pa.binary()))
    pq.write_table(pa.table(columns | {"shape": shapes}), path, store_schema=False)
    assert str(pq.ParquetFile(path).schema.column(len(columns)).logical_type).startswith("Geo")
    return path


@pytest.mark.parametrize("crs", ["OGC:CRS84", "EPSG:32635", "PROJJSON"])
def test_parquets_own_geometry(tmp_path, crs):
    rows = route().to_crs(5563 if crs == "PROJJSON" else crs)
    stated = {"crs": rows.crs.to_json_dict() if crs == "PROJJSON" else crs}
    values = rows.drop(columns="geometry").to_dict("list")
    assert_is_route(read(native_parquet(tmp_path / "r.parquet", list(rows.geometry.to_wkb()), stated, **values)))


def test_a_parquet_cell_with_no_geometry_costs_that_feature(tmp_path):
    cells = [struct.pack("<BIdd", 1, 1, *LON_LAT), None]
    found = load(native_parquet(tmp_path / "b.parquet", cells, {"crs": "OGC:CRS84"}, id=["a", "b"]))
    assert (list(found.ids), "Left out" in warnings_of(found)) == (["a"], True)


@pytest.mark.parametrize("encoding", ["WKB", "geoarrow"])
@pytest.mark.parametrize("as_geoparquet", [True, False])
def test_geoarrow_in_parquet(tmp_path, encoding, as_geoparquet):
    rows, path = route().to_crs(32635), tmp_path / "r.parquet"
    if as_geoparquet:
        rows.to_parquet(path, geometry_encoding=encoding)
    else:
        pq.write_table(pa.table(rows.to_arrow(geometry_encoding=encoding, interleaved=False)), path)
    assert_placed(gpd.GeoSeries(load(path, PIPELINES).geometry))


@pytest.mark.parametrize("name", ["b.parquet", "b.geojson"])
def test_overtures_records_and_lists_are_read_and_saved(tmp_path, name):
    names = [{"primary": "Ліцей", "rules": [{"value": "School", "between": [0.0, 1.0]}]}, None, {"primary": None}]
    sources = [[{"dataset": "OpenStreetMap", "confidence": 0.5}], [], None]
    rows = houses().assign(names=names, sources=sources)
    if name == "b.parquet":
        rows.to_parquet(tmp_path / name, write_covering_bbox=True)
    else:
        (tmp_path / name).write_text(rows.to_json(show_bbox=True))
    run(buildings=tmp_path / name).save(tmp_path / "out")
    saved = gisrisk.Results.load(tmp_path / "out").buildings
    assert list(saved["name"].fillna("")) == ["Ліцей", "", ""]
    assert json.loads(saved["sources"][0]) == sources[0]
    assert json.loads(saved["names"][0]) == names[0]
