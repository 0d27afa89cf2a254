import json
import zipfile

import geopandas as gpd
import pytest
import shapely

import gisrisk
from tests.inputs.routes import NAMES, SIZE, VERTICES, assert_is_route, assert_placed, read, route
from tests.sites import house, layer, noticed, refusal, run

pytestmark = pytest.mark.filterwarnings("ignore:Column names longer", "ignore:Normalized/laundered")


@pytest.mark.parametrize("name", ["r.gpkg", "r.shp", "r.geojson", "r.fgb", "r.geojsonl", "R.GPKG"])
def test_gis_formats(tmp_path, name):
    file = tmp_path / "мої дані (1) #2" / name
    file.parent.mkdir()
    route().to_file(file)
    assert_is_route(read(file))


def test_a_path_with_an_exclamation_mark(tmp_path):
    route().to_file(tmp_path / "r.gpkg")
    (tmp_path / "!нове").mkdir()
    read((tmp_path / "r.gpkg").rename(tmp_path / "!нове/r!.gpkg")).save(tmp_path / "!нове")
    assert_is_route(gisrisk.Results.load(tmp_path / "!нове"))


@pytest.mark.parametrize("name", ["r.tab", "r.mif"])
@pytest.mark.parametrize("declared", [True, False])
def test_mapinfo_in_cp1251(tmp_path, name, declared):
    options = {"encoding": "utf-8", "ENCODING": "CP1251"} if declared else {"encoding": "cp1251"}
    route().to_file(tmp_path / name, driver="MapInfo File", **options)
    pipelines = read(tmp_path / name).pipelines
    assert (list(pipelines["name"]), list(pipelines["pressure_mpa"])) == (NAMES, [5.5, 7.4])


def test_geoparquet(tmp_path):
    route().to_crs(32635).to_parquet(tmp_path / "r.parquet")
    assert_is_route(read(tmp_path / "r.parquet"))


@pytest.mark.parametrize("encoding", ["cp1251", "utf-8"])
def test_a_shapefile_that_names_no_encoding(tmp_path, encoding):
    route().to_file(tmp_path / "r.shp", encoding=encoding)
    (tmp_path / "r.cpg").unlink()
    results = read(tmp_path / "r.shp")
    assert_is_route(results)
    assert bool(noticed(results, "read as cp1251")) == (encoding == "cp1251")


def test_an_unknown_code_page_is_asked_for(tmp_path):
    route().assign(name=["Хмельницкая", "Отвод"]).to_file(tmp_path / "r.shp", encoding="cp866")
    (tmp_path / "r.cpg").unlink()
    assert "encoding =" in refusal(tmp_path / "r.shp")
    assert read(tmp_path / "r.shp", encoding="cp866").pipelines["name"][1] == "Отвод"


def test_a_name_cut_by_a_shapefile_is_not_ignored(tmp_path):
    route().assign(release_rate_kg_s=3000).to_file(tmp_path / "r.shp")
    assert "'release_ra' holds numbers with no unit" in refusal(tmp_path / "r.shp")
    assert read(tmp_path / "r.shp", units={"release_rate": "kg/s"}).pipelines["release_rate_kg_s"][0] == 3000


def test_a_shapefile_without_its_table(tmp_path):
    route().to_file(tmp_path / "r.shp")
    (tmp_path / "r.dbf").unlink()
    assert "r.dbf is missing" in refusal({"path": tmp_path / "r.shp", "defaults": SIZE})


def test_a_zip_with_folders_and_other_layers(tmp_path):
    route().to_file(tmp_path / "траса.shp")
    layer(house(0, 50)).to_file(tmp_path / "houses.shp")
    parts = list(tmp_path.iterdir())
    with zipfile.ZipFile(tmp_path / "all.zip", "w") as archive:
        for part in parts:
            archive.write(part, f"export/{part.name}")
            archive.writestr(f"__MACOSX/export/._{part.name}", "")
    results = run(tmp_path / "all.zip", buildings=tmp_path / "all.zip")
    assert_is_route(results)
    assert len(results.buildings) == 1


def test_several_candidate_layers_are_listed(tmp_path):
    for name in ("old", "new"):
        route().to_file(tmp_path / "r.gpkg", layer=name)
    assert "'old', 'new'" in refusal(tmp_path / "r.gpkg")
    assert "Did you mean 'new'" in refusal({"path": tmp_path / "r.gpkg", "layer": "neww"})
    assert_is_route(read(tmp_path / "r.gpkg", layer="NEW"))
    assert len(read(tmp_path / "r.gpkg", layer=["old", "new"]).pipelines) == 4


def kml(encoding="UTF-8"):
    marks = [
        f"<Folder><name>Нитка</name><Placemark id='{row.id}'><name>{row.name}</name><ExtendedData>"
        f"<Data name='Діаметр, мм'><value>{row.diameter_mm}</value></Data>"
        f"<Data name='Тиск'><value>{str(row.pressure_mpa).replace('.', ',')} МПа</value></Data></ExtendedData>"
        f"<LineString><coordinates>{' '.join(f'{x},{y},0' for x, y in row.geometry.coords)}</coordinates></LineString>"
        "</Placemark>"
        for row in route().itertuples()
    ]
    marker = "<Placemark id='m'><name>Кран</name><Point><coordinates>26.97,49.65</coordinates></Point></Placemark>"
    body = f"<Document>{marks[0]}{marks[1]}</Folder></Folder>{marker}</Document>"
    return (
        f'<?xml version="1.0" encoding="{encoding}"?><kml xmlns="http://www.opengis.net/kml/2.2">{body}</kml>'.encode(
            encoding
        )
    )


@pytest.mark.parametrize("encoding", ["UTF-8", "UTF-16", "windows-1251"])
def test_kml_with_nested_folders(tmp_path, encoding):
    (tmp_path / "r.kml").write_bytes(kml(encoding))
    results = read(tmp_path / "r.kml")
    assert_is_route(results)
    assert noticed(results, "Left out") == ["m"]


def test_kmz(tmp_path):
    with zipfile.ZipFile(tmp_path / "r.kmz", "w") as archive:
        archive.writestr("doc.kml", kml())
    assert_is_route(read(tmp_path / "r.kmz"))


def test_gpx_tracks_and_routes(tmp_path):
    track, planned = (
        "".join(f'<{tag} lon="{x}" lat="{y}"/>' for x, y in line)
        for tag, line in zip(("trkpt", "rtept"), VERTICES, strict=True)
    )
    (tmp_path / "r.gpx").write_text(
        f'<gpx version="1.1"><wpt lon="27" lat="49"/><rte><name>b</name>{planned}</rte>'
        f"<trk><name>a</name><trkseg>{track}</trkseg></trk></gpx>"
    )
    pipelines = read(tmp_path / "r.gpx", defaults=SIZE).pipelines
    assert list(pipelines["id"]) == ["a", "b"]
    assert_placed(pipelines)


def test_dxf_by_cad_layer_with_closed_polylines_as_footprints(tmp_path):
    outline = layer(house(100, 50, 30).exterior).to_crs(9860).geometry[0]
    shapes = [*route().to_crs(9860).geometry, shapely.LineString(outline)]
    gpd.GeoDataFrame({"Layer": ["GAS", "GAS", "HOUSES"]}, geometry=shapes, crs=9860).to_file(tmp_path / "site.dxf")
    drawing = {"path": tmp_path / "site.dxf", "crs": "EPSG:9860"}
    assert "'GAS', 'HOUSES'" in refusal(drawing | {"defaults": SIZE})
    results = run(drawing | {"layer": "gas", "defaults": SIZE}, buildings=drawing)
    assert_placed(results.pipelines)
    assert results.buildings.to_crs(9860).area[0] == pytest.approx(900, rel=1e-3)


def test_geojson_as_people_edit_it(tmp_path):
    features = json.loads(route().set_index("id").to_json())["features"]
    features[1]["properties"] = {"Name": NAMES[1], "Diameter_MM": "500", "Pressure_MPa": "7,4"}
    features[1]["geometry"]["coordinates"][0].append(312.5)
    (tmp_path / "r.json").write_text(json.dumps({"Features": features}, ensure_ascii=False), encoding="utf-16")
    assert_is_route(read(tmp_path / "r.json"))


def test_geojson_with_the_old_crs_member(tmp_path):
    route().to_crs(32635).to_file(tmp_path / "r.geojson")
    assert_is_route(read(tmp_path / "r.geojson"))


@pytest.mark.parametrize(
    ("name", "content", "told"),
    [
        ("r.gpkg", b"", "empty"),
        ("r.gpkg", b"<OGRVRTDataSource/>", "not a .gpkg file"),
        ("r.gpkg", b"SQLite format 3\0 and no more", "cannot be read"),
        ("r.geojson", b'{"features": [', "not valid JSON"),
        ("r.geojson", b'{"type": "Topology"}', "not GeoJSON"),
        ("r.geojson", b'{"features": []}', "no features"),
        ("r.kml", b"<kml><Document>", "cannot be read"),
        ("r.xlsx", b"PK and no more", "cannot be read"),
        ("r.zip", b"PK and no more", "cannot be unpacked"),
        ("r.parquet", b"PAR1", "cannot be read"),
        ("r.xls", b"old", ".xlsx"),
    ],
)
def test_a_broken_file_is_named_with_the_cause(tmp_path, name, content, told):
    (tmp_path / name).write_bytes(content)
    message = refusal(tmp_path / name)
    assert name in message
    assert told in message


def test_an_address_is_not_fetched():
    assert "Only files on disk" in refusal("https://localhost/route.gpkg")


def test_layers_read_together_may_spell_their_columns_differently(tmp_path):
    route()[:1].to_file(tmp_path / "r.gpkg", layer="trunk")
    route()[1:].rename(columns={"pressure_mpa": "PRESSURE_MPA"}).to_file(tmp_path / "r.gpkg", layer="branch")
    assert_is_route(read(tmp_path / "r.gpkg", layer=["trunk", "branch"]))


def test_a_shapefile_whose_table_lost_rows_is_refused(tmp_path):
    route().to_file(tmp_path / "r.shp")
    route()[:1].to_file(tmp_path / "short.shp")
    (tmp_path / "short.dbf").replace(tmp_path / "r.dbf")
    assert "2 shapes, but its .dbf has 1" in refusal(tmp_path / "r.shp")


def test_a_shapefile_that_cut_a_cyrillic_name_within_a_letter(tmp_path):
    route().rename(columns={"pressure_mpa": "Тиск_x"}).to_file(tmp_path / "r.shp")
    table = tmp_path / "r.dbf"
    table.write_bytes(table.read_bytes().replace("Тиск_x".encode(), "Тиск_МПа".encode()[:10]))
    assert_is_route(read(tmp_path / "r.shp", units={"pressure": "MPa"}))


def test_a_code_page_called_system_is_inferred(tmp_path):
    route().to_file(tmp_path / "r.shp", encoding="cp1251")
    (tmp_path / "r.cpg").write_text("System")
    assert_is_route(read(tmp_path / "r.shp"))


def test_layers_within_one_file_of_a_zip_need_unpacking(tmp_path):
    for name in ("old", "new"):
        route().to_file(tmp_path / "r.gpkg", layer=name)
    with zipfile.ZipFile(tmp_path / "all.zip", "w") as archive:
        archive.write(tmp_path / "r.gpkg", "r.gpkg")
        archive.writestr("notes.csv", "a,b")
    assert "Unpack it" in refusal({"path": tmp_path / "all.zip", "layer": "r"})


def placemark(name, more=""):
    line = "<LineString><coordinates>26.97,49.65 26.975,49.652</coordinates></LineString>"
    return f"<Placemark><name>{name}</name>{more}{line}</Placemark>"


def folder(name, content):
    return f"<Folder><name>{name}</name>{content}</Folder>"


def test_a_kml_folder_includes_its_subfolders_and_namesakes(tmp_path):
    gas = folder("Газ", placemark("a") + folder("Відводи", placemark("b"))) + folder("Газ", placemark("c"))
    text = f"<kml><Document>{gas}{folder('Вода', placemark('w'))}</Document></kml>"
    (tmp_path / "r.kml").write_text(text, encoding="utf-8")
    assert sorted(read(tmp_path / "r.kml", layer="газ", defaults=SIZE).pipelines["id"]) == ["a", "b", "c"]


def test_a_kmz_from_arcgis_with_a_link(tmp_path):
    balloon = "<description><![CDATA[<table><tr><td>DN</td>\n<td>1400</td></tr></table>]]></description>"
    link = "<NetworkLink><Link><href>more.kml</href></Link></NetworkLink>"
    with zipfile.ZipFile(tmp_path / "r.kmz", "w") as archive:
        archive.writestr("doc.kml", f"<kml><Document>{placemark('a', balloon)}{link}</Document></kml>")
    results = read(tmp_path / "r.kmz", defaults=SIZE)
    assert results.pipelines["diameter_mm"][0] == 1400
    assert noticed(results, "links to other files")


@pytest.mark.parametrize(
    ("encoding", "header"), [("cp1251", ""), ("utf-8", "9 $ACADVER 1 AC1032 9 $DWGCODEPAGE 3 ANSI_1251")]
)
def test_a_cad_layer_is_read_in_any_case_and_within_blocks(tmp_path, encoding, header):
    def line(name, north):
        return f"0 LINE 8 {name} 10 297952 20 {north} 11 298452 21 {north}"

    block = f"0 BLOCK 8 0 2 B 10 0 20 0 {line('Газ', 5502200)} 0 ENDBLK"
    entities = f"{line('Газ', 5502000)} {line('ГАЗ', 5502100)} 0 INSERT 8 0 2 B 10 0 20 0 0 ACAD_PROXY_ENTITY 8 Газ"
    sections = [
        f"0 SECTION 2 {part} 0 ENDSEC" for part in (f"HEADER {header}", f"BLOCKS {block}", f"ENTITIES {entities}")
    ]
    (tmp_path / "r.dxf").write_text("\n".join(" ".join([*sections, "0 EOF"]).split()) + "\n", encoding=encoding)
    results = read(tmp_path / "r.dxf", layer="Газ", crs="EPSG:9860", defaults=SIZE)
    assert len(results.pipelines) == 3
    assert noticed(results, "proxy objects")
