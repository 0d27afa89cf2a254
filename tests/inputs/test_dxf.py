import geopandas as gpd
import pytest
import shapely

from gisrisk.inputs.fields import BUILDINGS, EQUIPMENT, PARCELS, PIPELINES, STATIONS
from tests.inputs.reading import load, warnings_of
from tests.inputs.routes import SIZE

EAST, NORTH = 297_900, 5_502_000
GRID = {"crs": "EPSG:9860"}


def square(x, size=20):
    return [(x, 0), (x + size, 0), (x + size, size), (x, size)]


def vertices(points):
    return [tag for x, y in points for tag in (10, EAST + x, 20, NORTH + y)]


def line(start, end, layer="HOUSES", origin=(EAST, NORTH)):
    (x1, y1), (x2, y2) = ((origin[0] + x, origin[1] + y) for x, y in (start, end))
    return [0, "LINE", 8, layer, 10, x1, 20, y1, 11, x2, 21, y2]


def walls(points):
    return [line(start, end) for start, end in zip(points, [*points[1:], points[0]], strict=True)]


def outline(points, layer="HOUSES"):
    return [0, "LWPOLYLINE", 8, layer, 90, len(points), 70, 1, *vertices(points)]


def hatch(*rings):
    paths = [tag for ring in rings for tag in (92, 3, 72, 0, 73, 1, 93, len(ring), *vertices(ring), 97, 0)]
    return [0, "HATCH", 100, "AcDbEntity", 8, "HOUSES", 100, "AcDbHatch", 2, "SOLID", 70, 1, 91, len(rings), *paths]


def drawing(folder, *entities, objects=()):
    tags = [0, "SECTION", 2, "ENTITIES", *(tag for entity in entities for tag in entity), 0, "ENDSEC"]
    tags += [0, "SECTION", 2, "OBJECTS", *objects, 0, "ENDSEC", 0, "EOF"]
    (folder / "site.dxf").write_text("".join(f"{tag}\n" for tag in tags))
    return folder / "site.dxf"


def on_grid(layer):
    return gpd.GeoSeries(layer.geometry, crs=4326).to_crs(9860)


HOUSES = {
    "four lines": (walls(square(0)), [400]),
    "a gap and an overshoot": ([line((0.004, 0.006), (21, 0)), *walls(square(0))[1:]], [400]),
    "a shared wall": ([*walls([(0, 0), (30, 0), (30, 20), (0, 20)]), line((10, 0), (10, 20))], [200, 400]),
    "against a closed neighbour": ([outline(square(0)), *walls(square(20))[:3]], [400, 400]),
    "a line that closes nothing": ([*walls(square(0)), line((20, 0), (50, 0))], [0, 400]),
    "an outline and its hatch": ([outline(square(0)), hatch(square(0))], [400]),
    "four lines and their hatch": ([*walls(square(0)), hatch(square(0))], [400]),
    "a hatch alone": ([hatch(square(0))], [400]),
    "a hatch within a fence": ([outline(square(0, 100)), hatch(square(10))], [400, 10_000]),
    "one hatch for two, one outlined": ([outline(square(0)), hatch(square(0), square(50, 10))], [100, 400]),
}


@pytest.mark.parametrize("drawn", HOUSES)
def test_a_house_counts_once_however_it_is_drawn(tmp_path, drawn):
    entities, areas = HOUSES[drawn]
    found = load(drawing(tmp_path, *entities), BUILDINGS, **GRID)
    assert sorted(on_grid(found).area) == pytest.approx(areas, abs=0.2)
    assert found.ids.is_unique


@pytest.mark.parametrize("role", [STATIONS, PARCELS])
def test_four_lines_are_an_area_in_any_layer_of_areas(tmp_path, role):
    path = drawing(tmp_path, *walls(square(0)), hatch(square(0)), line((0, -9), (90, -9), "GAS"))
    assert list(on_grid(load(path, role, **GRID)).area) == pytest.approx([400], abs=0.1)


def test_a_hatched_vessel_is_one_source_and_a_loop_of_pipes_stays_four(tmp_path):
    path = drawing(tmp_path, outline(square(0)), hatch(square(0)), *walls(square(50)))
    assert list(on_grid(load(path, EQUIPMENT, defaults=SIZE, **GRID)).area) == pytest.approx([400, 0, 0, 0, 0], abs=0.1)


def test_houses_in_loose_lines_are_not_passed_over_silently(tmp_path):
    path = drawing(tmp_path, *walls(square(0)), outline(square(50), "SHEDS"))
    assert "enclose areas on 'HOUSES'" in warnings_of(load(path, **GRID))


def geodata(design, reference=(EAST, NORTH), *, north=(0, 1), unit=1, kind=1, code=9860, more=()):
    tags = [0, "GEODATA", 90, 2, 70, kind, 10, design[0], 20, design[1], 11, reference[0], 21, reference[1], 40, unit]
    alias = f'<Dictionary><Alias id="{code}" type="CoordinateSystem"/></Dictionary>'
    return [*tags, 12, north[0], 22, north[1], *more, 303, alias[:20], 301, alias[20:]]


@pytest.mark.parametrize(
    ("design", "keys", "end"),
    [
        ((1000, 1000), {}, (300, 0)),
        ((EAST - 500, NORTH), {}, (300, 0)),
        ((1000, 1000), {"north": (1, 0)}, (0, 300)),  # the drawing's X points north
        ((1000, 1000), {"unit": 0.3048}, (91.44, 0)),
        ((1000, 1000), {"more": (95, 2, 141, 1.01)}, (303, 0)),
        ((EAST, NORTH), {"kind": 2, "reference": (0, 0)}, (300, 0)),
    ],
)
@pytest.mark.parametrize("study", [GRID, {}])
def test_geodata_places_the_drawing(tmp_path, design, keys, end, study):
    path = drawing(tmp_path, line((0, 0), (300, 0), origin=design), objects=geodata(design, **keys))
    placed = shapely.get_coordinates(on_grid(load(path, PIPELINES, defaults=SIZE, **study))) - (EAST, NORTH)
    assert [*placed[0], *placed[-1]] == pytest.approx([0, 0, *end], abs=0.02)


def test_geodata_in_degrees(tmp_path):
    path = drawing(tmp_path, line((0, 0), (0, 300), origin=(0, 0)), objects=geodata((0, 0), (27, 50), code=4326))
    end = load(path, PIPELINES, defaults=SIZE).geometry[0].coords[-1]
    assert end == pytest.approx((27, 50 + 300 / 111_229), abs=1e-7)  # the length of a degree at 50° N


@pytest.mark.parametrize("keys", [{"code": 3395}, {"kind": 3}, {"code": "", "reference": (27, 50)}])
def test_geodata_that_is_not_applied_is_warned_of(tmp_path, keys):
    path = drawing(tmp_path, line((0, 0), (300, 0)), objects=geodata((0, 0), **keys))
    found = load(path, PIPELINES, defaults=SIZE, **GRID)
    assert on_grid(found)[0].coords[0] == pytest.approx((EAST, NORTH), abs=0.02)
    assert "taken as drawn" in warnings_of(found)
