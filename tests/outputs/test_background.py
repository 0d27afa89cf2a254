"""A study's own picture lies where its file says, in its own colours, on the web map and for the report."""

import io
import math

import geopandas as gpd
import numpy as np
import pyproj
import pytest
import rasterio
import shapely
from PIL import Image
from rasterio import Affine
from rasterio.control import GroundControlPoint
from rasterio.enums import ColorInterp, Resampling

import gisrisk
from gisrisk.inputs.files import fingerprint
from gisrisk.outputs.background import background_in
from tests.inputs.test_offline import server, vrt  # noqa: F401
from tests.outputs.orthophotos import MARKER, MIDDLE, SIDE, around, dark_spot, marked, placing, view, write
from tests.outputs.test_map import HOSTILE, MAP, unfold
from tests.sites import house, layer, pipes, refusal, run

pytestmark = pytest.mark.filterwarnings("ignore::rasterio.errors.NotGeoreferencedWarning", "ignore:Use `@` matmul")
TILES = "https://tiles.example.org/{z}/{x}/{y}.png"
FIJI = 179.9999, -16.8


def pipe_at(at):
    line = gpd.GeoSeries([shapely.LineString([(-60, -70), (60, -70)])], crs=around(at)).to_crs(4326)
    return pipes(diameter_mm=150).set_geometry(line)


def shown(background, at=MIDDLE, **settings):
    return run(pipe_at(at), background=background, **{"hazards": ["lel"], "outputs": ["geopackage", "map"]} | settings)


def told(results):
    return {each["code"]: each["message"] for each in results.summary["notices"] if each["layer"] == "background"}


@pytest.mark.parametrize(
    ("crs", "at", "cell", "turn"),
    [
        (32635, MIDDLE, 0.5, 0),
        (32634, MIDDLE, 0.5, 0),  # 6° from its meridian, so its north is 4.5° off
        (32635, MIDDLE, 0.5, 33),
        (28405, MIDDLE, 0.5, 0),  # these two datums lie 120 m from WGS 84
        (5563, MIDDLE, 0.5, 180),
        (3857, MIDDLE, 0.7, 0),
        (4326, MIDDLE, 5e-6, 0),
        (2263, (-73.9, 40.7), 1.5, 0),  # in feet
        (32760, FIJI, 0.5, 0),
        (32760, (-179.9999, -16.8), 0.5, 0),
        (4326, FIJI, 5e-6, 0),
        (32633, (15.6, 78.2), 0.5, 0),
    ],
)
def test_a_marker_lies_within_ten_centimetres_of_its_place(tmp_path, crs, at, cell, turn):
    results = shown(write(tmp_path / "a.tif", crs=crs, transform=placing(crs, at, cell, turn)), at)
    pixels = background_in(results._outcome, around(at), (-20, -10, 40, 30), (240, 160))
    assert (pixels.shape, pixels[..., 3].min()) == ((160, 240, 4), 255)
    assert dark_spot(pixels) == pytest.approx((80, 120), abs=0.4)


def test_a_picture_of_the_world_is_whole_across_the_180th_meridian(tmp_path):
    cells = np.zeros((1, 180, 360), "uint8")
    cells[..., :180], cells[..., 180:] = 50, 200
    at = 180, -16.8
    pixels = view(shown(write(tmp_path / "a.tif", cells, 4326, Affine(1, 0, -180, 0, -1, 90)), at), at)
    assert pixels[..., 3].min() == 255
    assert [pixels[:, :115, 0].mean(), pixels[:, 125:, 0].mean()] == pytest.approx([200, 50], abs=2)


@pytest.mark.parametrize("overviews", [[], [2, 4, 8]])
def test_a_picture_that_is_thinned_out_keeps_its_place_and_says_so(tmp_path, overviews):
    cells = np.full((1, 3001, 3003), 230, "uint8")
    cells[:, 1300:1700, 1300:1700] = 10
    transform = placing(32635, cell=0.005, turn=10) * Affine.translation(MARKER[0] - 1500, MARKER[1] - 1500)
    with rasterio.open(path := write(tmp_path / "a.tif", cells, transform=transform), "r+") as file:
        file.build_overviews(overviews, Resampling.average)
    results = shown(path)
    assert dark_spot(view(results, half=4, pixels=80)) == pytest.approx((40, 40), abs=0.3)
    assert "pixels of 0.10 m" in told(results)["background_coarser"]


@pytest.mark.parametrize(("name", "world"), [("a.tif", "a.tfw"), ("a.png", "a.pgw"), ("a.jpg", "a.jgw")])
def test_a_world_file_places_a_plain_picture(tmp_path, name, world):
    Image.fromarray(np.dstack(marked())).save(tmp_path / name)
    assert "not georeferenced" in refusal(background=tmp_path / name)
    centres = placing(32635, turn=20) * Affine.translation(0.5, 0.5)
    (tmp_path / world).write_text("\n".join(repr(getattr(centres, key)) for key in "adbecf"))
    assert "no coordinate system" in refusal(background=tmp_path / name)
    results = shown({"path": tmp_path / name, "crs": "EPSG:32635"})
    assert dark_spot(view(results)) == pytest.approx((120, 120), abs=0.4)


def with_palette(file):
    file.write_colormap(1, {0: (250, 240, 200, 255), 1: (0, 0, 0, 255), 2: (20, 60, 200, 255)})


def with_mask(file):
    file.write_mask(marked([255], [0])[0])


def blue_first(file):
    file.colorinterp = [ColorInterp.blue, ColorInterp.green, ColorInterp.red]


RED, GREEN, BLACK, WHITE, CLEAR = (200, 0, 0), (40, 160, 60), (0, 0, 0), (255, 255, 255), None
KINDS = {  # the cells and how they are stored; the colours of the paper and of the marker
    "rgb": (marked(GREEN, RED), {}, GREEN, RED),
    "bgr": (marked(GREEN[::-1], RED[::-1]), {"edit": blue_first, "photometric": "minisblack"}, GREEN, RED),
    "jpeg": (marked(GREEN, RED), {"compress": "jpeg", "photometric": "ycbcr", "tiled": True}, GREEN, RED),
    "rgba": (marked([*GREEN, 255], [*RED, 0]), {"photometric": "rgb", "alpha": "yes"}, GREEN, CLEAR),
    "infrared": (marked([*GREEN, 9], [*RED, 0]), {"photometric": "rgb", "alpha": "unspecified"}, GREEN, RED),
    "grey": (marked([180], [60]), {}, (180,) * 3, (60,) * 3),
    "grey and alpha": (marked([180, 255], [60, 0]), {"alpha": "yes"}, (180,) * 3, CLEAR),
    "white is zero": (marked([0], [255]), {"photometric": "miniswhite"}, WHITE, BLACK),
    "palette": (marked([0], [2]), {"edit": with_palette}, (250, 240, 200), (20, 60, 200)),
    "palette with nodata": (marked([0], [2]), {"edit": with_palette, "nodata": 2}, (250, 240, 200), CLEAR),
    "1 bit": (marked([1], [0]), {"nbits": 1}, WHITE, BLACK),
    "fax": (marked([0], [1]), {"nbits": 1, "photometric": "miniswhite", "compress": "ccittfax4"}, WHITE, BLACK),
    "4 bits": (marked([15], [5]), {"nbits": 4}, WHITE, (85,) * 3),
    "16 bits": (marked([4000, 2000, 0], [0, 0, 4000], "uint16"), {"photometric": "rgb"}, (255, 128, 0), (0, 0, 255)),
    "16 bits and alpha": (marked([900, 65535], [5, 0], "uint16"), {"alpha": "yes"}, WHITE, CLEAR),
    "nan": (marked([7.5], [np.nan], "float32"), {}, WHITE, CLEAR),
    "nodata": (marked(RED, BLACK), {"nodata": 0}, RED, CLEAR),
    "mask": (marked(GREEN, RED), {"edit": with_mask}, GREEN, CLEAR),
}


@pytest.mark.parametrize("kind", KINDS)
def test_each_kind_of_picture_keeps_its_colours(tmp_path, kind):
    cells, options, paper, ink = KINDS[kind]
    results = shown(write(tmp_path / "a.tif", cells, **options))
    pixels = view(results).astype(int)
    assert pixels[30, 30] == pytest.approx([*paper, 255], abs=6)
    assert pixels[120, 120, 3] == 0 if ink is CLEAR else pixels[120, 120] == pytest.approx([*ink, 255], abs=6)
    assert ("background_stretched" in told(results)) == (cells.dtype != np.uint8)
    assert ("background_bands" in told(results)) == (kind == "infrared")


def test_a_mask_beside_the_file_is_obeyed(tmp_path):
    with rasterio.Env(GDAL_TIFF_INTERNAL_MASK=False):
        path = write(tmp_path / "a.tif", edit=with_mask)
    assert (tmp_path / "a.tif.msk").exists()
    assert view(shown(path))[[30, 120], [30, 120], 3].tolist() == [255, 0]


def test_a_station_stays_sharp_and_a_noisy_photograph_adds_under_5_mb(tmp_path):
    cells = np.random.default_rng(0).integers(0, 256, (3, 4000, 4000), "uint8")
    cells[:, 1900:2100, 1900:2100] = np.arange(200) // 2 % 2 * 255  # lines of 0.4 m: 0.27 mm at 1:1500
    transform = placing(32635, cell=0.2) * Affine.translation(MARKER[0] - 2000, MARKER[1] - 2000)
    station = layer(shapely.box(-60, -60, 60, 60), kind="compressor")
    results = shown(write(tmp_path / "a.tif", cells, transform=transform), stations=station)
    lines = view(results, half=10, pixels=200)[100, :, 1] > 128
    assert np.count_nonzero(np.diff(lines)) == pytest.approx(50, abs=1)
    assert view(results, half=250)[..., 3].min() > 250  # no gap between sharp and coarse tiles
    pages = [each.map().get_root().render() for each in (results, shown(None, stations=station))]
    assert 2e6 < len(pages[0]) - len(pages[1]) < 5e6
    assert "Its cells are 0.200 m" in told(results)["background_coarser"]


def test_what_it_does_not_cover_is_told(tmp_path):
    wide = placing(32635, cell=5) * Affine.translation(120, -150)
    assert told(shown(write(tmp_path / "a.tif", transform=wide))) == {}
    east_half = placing(32635, cell=5) * Affine.translation(MARKER[0], -150)
    assert "covers 50%" in told(shown(write(tmp_path / "a.tif", transform=east_half)))["background_partial"]
    for at, crs in (((27.2, 49.65), 32635), ((-153, -49), 32705)):
        results = shown(write(tmp_path / "a.tif", crs=crs, transform=placing(crs, at)))
        assert (list(told(results)), view(results)) == (["background_elsewhere"], None)
    results = shown(write(tmp_path / "a.tif", marked([0], [0]), transform=wide, nodata=0))
    assert (list(told(results)), view(results)) == (["background_blank"], None)


def test_there_is_nothing_to_draw_out_of_view_or_without_one(tmp_path):
    results = shown(write(tmp_path / "a.tif"))
    assert [view(results, (27.1, 49.65)), view(results, (-150, -40)), view(shown(None))] == [None] * 3
    grid = pyproj.CRS(28405)
    x, y = pyproj.Transformer.from_crs(4326, grid, always_xy=True).transform(*MIDDLE)
    pixels = background_in(results._outcome, grid, (x - 500, y - 500, x + 500, y + 500), (1000, 1000))
    assert dark_spot(pixels) == pytest.approx((500, 500), abs=0.3)
    assert pixels[..., 3].sum() / 255 == pytest.approx((SIDE * 0.5) ** 2, rel=0.01)


def test_bad_files_are_refused_with_their_name_and_a_cure(tmp_path):
    def refused(name, **keys):
        message = refusal(background={"path": tmp_path / name} | keys)
        assert name in message
        return message

    points = [GroundControlPoint(row, col, 497_800 + col, 5_499_700 - row) for row, col in ((0, 0), (0, 9), (9, 0))]
    with rasterio.open(tmp_path / "points.tif", "w", "GTiff", 9, 9, 1, dtype="uint8", gcps=points, crs="EPSG:32635"):
        pass
    assert "gdalwarp" in refused("points.tif")
    (tmp_path / "plan.pdf").write_bytes(b"%PDF")
    assert "Export it as GeoTIFF" in refused("plan.pdf")
    (tmp_path / "cut.tif").write_bytes(write(tmp_path / "a.tif", compress="deflate").read_bytes()[:2500])
    assert "export it again" in refused("cut.tif")
    write(tmp_path / "degrees.tif", crs=4326, transform=placing(4326, cell=1e-5))
    assert "look like degrees" in refused("degrees.tif", crs="EPSG:32635")
    assert "Did you mean" in refused("degree.tif")


@pytest.mark.parametrize(
    ("name", "driver"), [("a.tif", "GTiff"), ("a.img", "HFA"), ("a.png", "PNG"), ("a.jpg", "JPEG")]
)
def test_no_other_file_is_followed(tmp_path, server, name, driver):  # noqa: F811
    path = write(tmp_path / name, transform=placing(32635, cell=0.01), driver=driver)
    expected = shown(path)._outcome.background
    source = f"<GDALWarpOptions><SourceDataset>/vsicurl/{server.url}/a.tif</SourceDataset></GDALWarpOptions>"
    at_once = f'<VRTDataset rasterXSize="300" rasterYSize="300" subClass="VRTWarpedDataset">{source}</VRTDataset>'
    (tmp_path / f"{name}.ovr").write_text(at_once)
    assert shown(path)._outcome.background == expected != ()
    (tmp_path / f"{name}.msk").write_text(at_once)
    assert "Its mask" in refusal(background=path)
    path.write_text(vrt(server.url))
    assert "cannot be read as a raster" in refusal(background=path)
    assert "Only files on disk" in refusal(background=f"{server.url}/a.tif")
    assert server.requests == []


def test_it_is_an_input_that_changes_no_figure_and_outlives_its_file(tmp_path):
    keys = {"buildings": layer(house(0, -60)), "outputs": ["geopackage", "map"]}
    results, plain = shown(path := write(tmp_path / "a.tif"), **keys), shown(None, **keys)
    assert [each["sha256"] for each in results.summary["inputs"] if each["role"] == "background"] == [fingerprint(path)]
    differing = {key for key, value in results.summary.items() if value != plain.summary[key]}
    assert differing <= {"inputs", "settings", "changed_settings", "notices"}
    results.save(tmp_path / "first")
    path.unlink()
    (again := gisrisk.Results.load(tmp_path / "first")).save(tmp_path / "second")
    assert np.array_equal(view(again), view(results))
    assert gisrisk.Results.load(tmp_path / "second")._outcome.background == results._outcome.background
    assert "image/webp" in (tmp_path / "second/map.html").read_text("utf-8")
    plain.save(tmp_path / "first")
    assert view(gisrisk.Results.load(tmp_path / "first")) is None


def test_a_session_redoes_only_the_background_when_only_that_changes(tmp_path):
    def tasks(study):
        seen = set()
        results = session.run(study, progress=lambda task, *_: seen.add(task))
        return seen - {"Reading inputs"}, results

    session, path = gisrisk.Session(), write(tmp_path / "a.tif")
    study = gisrisk.Study(pipelines=pipe_at(MIDDLE), buildings=layer(house(0, -60)), spacing="50 m")
    assert len(tasks(study)[0]) > 1
    study = study.replace(background=path)
    assert tasks(study)[0] == {"Reading the background"}
    write(path, marked(GREEN, RED))
    done, results = tasks(study)
    assert done == {"Reading the background"}
    assert view(results)[30, 30].tolist() == pytest.approx([*GREEN, 255], abs=6)
    assert "Reading the background" not in tasks(study.with_sources(rupture_rate="1e-3 /km/yr"))[0]


@pytest.mark.parametrize(("crs", "at"), [(32634, MIDDLE), (32760, (-179.9999, -16.8))])
def test_on_the_web_map_a_marker_lies_within_a_pixel_of_its_place(open_page, tmp_path, crs, at):
    shown(write(tmp_path / "a.tif", crs=crs, transform=placing(crs, at)), at).save(tmp_path / "out")
    page = open_page(tmp_path / "out/map.html")
    panes = f"Object.entries({MAP}.getPanes()).filter(([, e]) => e.parentNode === {MAP}.getPane('mapPane'))"
    layers = page.evaluate(f"{panes}.map(([name, e]) => [name, +getComputedStyle(e).zIndex])")
    assert [name for name, height in layers if height <= dict(layers)["background"]] == ["tilePane", "background"]
    page.add_style_tag(content=".leaflet-map-pane > :not(.leaflet-background-pane) { display: none }")
    lon = at[0] + 360 * round((page.evaluate(f"{MAP}.getCenter().lng") - at[0]) / 360)

    def picture(zoom):
        page.evaluate(f"void {MAP}.setView([{at[1]}, {lon}], {zoom}, {{animate: false}})")
        box = page.locator(".folium-map").bounding_box()
        x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
        clip = {"x": x - 90, "y": y - 90, "width": 180, "height": 180}
        return np.array(Image.open(io.BytesIO(page.screenshot(clip=clip))).convert("RGBA"))

    for zoom in (17, 18.25, 20):
        pixels = picture(zoom)
        assert dark_spot(pixels) == pytest.approx((90, 90), abs=1)
        metres = 156_543.03 * math.cos(math.radians(at[1])) / 2**zoom  # to a pixel of any web map
        assert np.sqrt((pixels[..., 1] < 120).sum()) * metres == pytest.approx(10, rel=0.1)
    unfold(page)
    page.uncheck("input[name=background]")
    assert picture(20)[..., 1].min() > 200
    assert page.requests == []


def test_the_studys_tiles_are_asked_for_only_when_chosen(open_page, tmp_path, server):  # noqa: F811
    results = shown({"tiles": server.url + "/{z}/{x}/{y}.png?key=K", "tiles_credit": HOSTILE, "tiles_max_zoom": 10})
    assert list(told(results)) == ["tile_address_stored"]
    assert told(shown({"tiles": TILES})) == {}
    results.save(tmp_path)
    page = open_page(tmp_path / "map.html")
    assert (page.requests, server.requests, page.locator("input[name=background]").count()) == ([], [], 0)
    assert "check that your use is licensed" in page.text_content("body")
    with page.expect_request(f"{server.url}/10/588/348.png?key=K"):  # by the formula of OpenStreetMap's tile names
        page.locator("input[value=own_tiles]").evaluate("choice => choice.click()")
    assert HOSTILE in page.text_content(".leaflet-control-attribution")


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"tiles": "file:///tiles/{z}/{x}/{y}.png"}, "not an http or https"),
        ({"tiles": "javascript:alert('{z}{x}{y}')"}, "not an http or https"),
        ({"tiles": "https:///{z}/{x}/{y}"}, "not an http or https"),
        ({"tiles": "https://example.org/{z}/{x}.png"}, "needs {z}, {x} and {y}"),
        ({"tiles": TILES + "?key={apikey}"}, "cannot fill in {apikey}"),
        ({"tiles": TILES.replace("//", "//me:secret@")}, "password"),
        ({"tiles": TILES, "credit": "Us"}, "credit goes with path"),
        ({"path": "a.tif", "tiles_max_zoom": 0}, "goes with tiles"),
        ({"path": "a.tif", "where": "a = 1"}, "takes no where"),
        ({}, "Name a picture"),
    ],
)
def test_bad_keys_are_refused(keys, words):
    assert words in refusal(background=keys)
