"""Files from other programs. Each gives the features of its kind that it holds, or is refused with its cause."""

import geopandas as gpd
import pytest
import shapely

from gisrisk.inputs.fields import BUILDINGS, PIPELINES
from gisrisk.inputs.layers import read_layer
from gisrisk.inputs.log import Log
from gisrisk.inputs.schema import LayerSpec

WGS84 = {"crs": "EPSG:4326"}
HROMADY = [
    "hromady.tab",
    "hromady_cp1251_cpg.shp",
    "hromady_cp1251_nocpg.shp",
    "hromady_legacy_crs.geojson",
    "hromady_mif.mif",
]
SAMPLES = [
    ("converted/hromady_cp1251_noprj.shp", BUILDINGS, {}, "EPSG:5563"),
    ("converted/hromady_cp1251_noprj.shp", BUILDINGS, {"crs": "EPSG:5563"}, 60),
    ("converted/gpw_count_south_up.tif", BUILDINGS, {}, "raster"),
    ("dxf/floorplan.dxf", BUILDINGS, {}, "Several layers"),
    ("dxf/houses_of_parliament_georeferenced.dxf", BUILDINGS, {"crs": "EPSG:4326"}, "not degrees"),
    ("fiona/coutwildrnp.zip", BUILDINGS, {}, 67),
    ("fiona/curves_line.csv", PIPELINES, WGS84, 9),
    ("fiona/test_gpx.gpx", PIPELINES, {}, 1),
    ("mapinfo_gpl/PacoursIKA2.TAB", PIPELINES, {}, "no known datum"),
    ("mapinfo_gpl/PacoursIKA2.TAB", PIPELINES, {"crs": "EPSG:27572"}, 1),
    ("mapinfo_gpl/ps_cant_31.MIF", BUILDINGS, {}, 44),
    ("mapshaper/Albania.kmz", BUILDINGS, {}, 63),
    ("mapshaper/Oregon.gpkg", BUILDINGS, {"layer": "land"}, 1),
    ("mapshaper/big5.shp", BUILDINGS, {}, "no coordinate system"),
    ("mapshaper/chinese.shp", BUILDINGS, {}, "not degrees"),
    ("mapshaper/latin1-property.shp", BUILDINGS, {}, 1),
    ("mapshaper/missing_crs_mixed_ranges.gpkg", BUILDINGS, {"layer": "OR_land_4326"}, "no coordinate system"),
    ("mapshaper/mixed_crs.gpkg", BUILDINGS, {}, "Several layers"),
    ("mapshaper/mixed_crs.gpkg", BUILDINGS, {"layer": ["oregon_2269", "oregon_4326"]}, "different coordinate systems"),
    ("mapshaper/win1251.dbf", BUILDINGS, {}, "name the .shp"),
    ("nextgis_gpl/geom-fld.geojson", BUILDINGS, {}, 1),
    ("nextgis_gpl/id-non-uniq.geojson", BUILDINGS, {}, 2),
    ("nextgis_gpl/layer.geojson", BUILDINGS, {}, 1),
    ("nextgis_gpl/mixed-feature-geom.geojson", BUILDINGS, {}, 4),
    ("nextgis_gpl/null-geom.geojson", BUILDINGS, {}, 1),
    ("nextgis_gpl/pointz.geojson", BUILDINGS, {}, 4),
    ("nextgis_gpl/self-intersection.geojson", BUILDINGS, {}, 1),
    ("nextgis_gpl/two-layers.zip", BUILDINGS, {}, 2),
    ("nextgis_gpl/unclosed-ring.geojson", BUILDINGS, {}, 1),
    ("ogc_kml/KML_Samples.kml", PIPELINES, {"where": "shape = 'line'"}, 6),
    ("ogc_kml/small_world.kmz", BUILDINGS, {}, "no features"),
    ("pyogrio/curve.gpkg", PIPELINES, {}, 1),
    ("pyogrio/curvepolygon.gpkg", BUILDINGS, {}, 1),
    ("pyogrio/line_zm.gpkg", PIPELINES, {}, 1),
    ("pyogrio/multisurface.gpkg", BUILDINGS, {}, 1),
    ("pyogrio/test_gpkg_nulls.gpkg", BUILDINGS, {}, 4),
    ("sf/storms_xyz_feature.shp", PIPELINES, {}, "EPSG:4326"),
    ("sf/storms_xyzm_feature.shp", PIPELINES, WGS84, 71),
    ("togeojson/blue_hills.gpx", BUILDINGS, {"layer": "waypoints"}, 46),
    ("togeojson/extended_data.kml", BUILDINGS, {}, 1),
    ("togeojson/gxtrack.kml", PIPELINES, {}, 1),
    ("togeojson/multigeometry.kml", PIPELINES, {}, 1),
    ("togeojson/schema.kml", BUILDINGS, {}, 1),
    ("togeojson/simpledata.kml", BUILDINGS, {}, 2),
]


def read(folder, name, role=BUILDINGS, **keys):
    log = Log()
    return read_layer(role, LayerSpec(path=name, **keys), folder / "formats", log), "\n".join(log.problems)


@pytest.mark.parametrize(("name", "role", "keys", "expected"), SAMPLES, ids=[sample[0] for sample in SAMPLES])
def test_sample(reference_data, name, role, keys, expected):
    layer, problems = read(reference_data, name, role, **keys)
    if isinstance(expected, str):
        assert expected in problems
    else:
        assert (problems, len(layer)) == ("", expected)
        assert shapely.is_valid(layer.geometry).all()


@pytest.mark.parametrize("name", HROMADY)
def test_one_layer_in_five_forms(reference_data, name):
    layer, _ = read(reference_data, f"converted/{name}")
    plain = gpd.read_file(reference_data / "formats/converted/hromady_mif.mif")
    assert set(layer.columns["region"]) == {"Хмельницька область"}
    assert list(layer.columns["hromada"]) == list(plain["hromada"])
    assert shapely.hausdorff_distance(layer.geometry, plain.geometry.to_numpy()).max() < 1e-5


def test_autocads_geodata_puts_parliament_in_westminster(reference_data):
    layer, _ = read(reference_data, "dxf/houses_of_parliament_georeferenced.dxf")
    assert shapely.union_all(layer.geometry).envelope.contains(shapely.Point(-0.1248, 51.4995))


def test_zipped_shapefiles_in_two_encodings(reference_data):
    utf8, cp1251 = (read(reference_data, f"nextgis_gpl/shapefile-point-{name}.zip")[0] for name in ("utf8", "win1251"))
    assert utf8.columns["unicode"][0] == cp1251.columns["unicode"][0]


def test_the_osm_extract_equals_its_geopackage(reference_data):
    folder = "../osm_liechtenstein/liechtenstein"
    for role, keys in ((PIPELINES, {"where": "substance = 'gas'"}), (BUILDINGS, {})):
        direct, _ = read(reference_data, f"{folder}.osm.pbf", role, **keys)
        converted, _ = read(reference_data, f"{folder}.gpkg", role, layer=role.name, **keys)
        # The GeoPackage lacks the buildings that are nodes.
        assert {name for name in direct.ids if name[0] != "n"} == set(converted.ids)
