"""Writes the layers of the demo: an invented compressor station and village near Krasyliv.

Nothing here follows the real station's position or plan. Run it from anywhere; the seed fixes the result.
Coordinates are metres along and across the trunk line, from the middle of the yard.
"""

import json
import sys
from itertools import pairwise
from pathlib import Path

import numpy as np
import pyproj
import rasterio
import shapely
from shapely import LineString, Point, affinity, box

SEED = 1
TURN = 14  # degrees from east to the trunk line
TO_DEGREES = pyproj.Transformer.from_crs(
    "+proj=tmerc +lat_0=49.654 +lon_0=26.972 +datum=WGS84", "EPSG:4326", always_xy=True
)

# The masses and flows that the Krasyliv paper gives for its two cases.
TIE_IN = {"diameter_mm": 1000, "pressure_mpa": 5.5, "cloud_mass_kg": 2232, "release_rate_kg_s": 1504}
YARD = {"diameter_mm": 500, "pressure_mpa": 5.5, "cloud_mass_kg": 127, "release_rate_kg_s": 374}
TRUNK = {"diameter_mm": 1000, "pressure_mpa": 5.5}

FENCE = box(-105, -70, 115, 85)
ROADS = {
    "District road": [(520, -1150), (470, -600), (440, -180), (430, 230), (470, 620), (560, 1150)],
    "Station road": [(115, 45), (300, 45), (434, 60)],
}
STREETS = {
    "Main street": [(430, 230), (230, 275), (0, 330), (-260, 350), (-520, 430), (-700, 560)],
    "Orchard street": [(453, 450), (200, 480), (-60, 545), (-330, 580)],
    "School street": [(120, 301), (150, 492), (190, 760)],
    "Pond street": [(440, -20), (620, 20), (860, 130)],
    "Lower street": [(459, -450), (650, -400), (860, -430)],
}
STREAM = [(-820, 1150), (-800, 600), (-690, 200), (-640, -200), (-720, -600), (-660, -1150)]


def pipelines():
    def line(name, points, **values):
        return {"id": name, **values, "buried": True}, LineString(points)

    return [
        line("trunk west", [(-1000, -260), (-560, -200), (-60, -200)], **TRUNK),
        line("trunk bypass", [(-60, -200), (60, -200)], **TRUNK),
        line("trunk east", [(60, -200), (620, -200), (1000, -130)], **TRUNK),
        line("inlet line", [(-60, -200), (-60, -70)], **TRUNK),
        line("tie-in", [(-60, -70), (-60, -45), (-48, -33), (-48, 8)], **TIE_IN),
        line("outlet line", [(78, -40), (78, -80), (60, -98), (60, -200)], **TRUNK),
    ]


def equipment():
    def item(name, kind, geometry, **values):
        return {"id": name, "kind": kind, **values}, geometry

    def pipe(name, points, leads=()):
        geometry = shapely.MultiLineString([points, *leads]) if leads else LineString(points)
        return item(name, "pipe", geometry, **YARD, buried=False)

    def holding_gas(name, kind, geometry, volume):
        return item(name, kind, geometry, diameter_mm=500, pressure_mpa=5.5, buried=False, volume_m3=volume)

    units, separators = (-20, 3, 26), (-36, -20, -4)
    items = [
        item("compressor hall", "building", box(-32, -22, 38, 2), volume_m3=16800),
        item("control room", "building", box(62, 52, 92, 66), volume_m3=1700),
        item("oil tank", "tank", Point(20, -48).buffer(3.5, 6), volume_m3=150),
        pipe("inlet header", [(-48, 8), (-48, 50), (-4, 50)], [[(x, 50), (x, 30)] for x in separators]),
        pipe("suction header", [(-36, 30), (24, 30)], [[(x - 2, 30), (x - 2, 3)] for x in units]),
        pipe("discharge header", [(-16, 19), (58, 19), (58, -32)], [[(x + 4, 3), (x + 4, 19)] for x in units]),
        pipe("outlet header", [(78, 4), (78, -40)]),
    ]
    for number, x in enumerate(units, 1):
        items.append(holding_gas(f"unit {number}", "compressor", box(x - 4, -17, x + 4, -4), 12))
    for number, x in enumerate(separators, 1):
        items.append(holding_gas(f"separator {number}", "vessel", Point(x, 40).buffer(1.6, 4), 25))
    for number, y in enumerate((0, -14, -28), 1):
        items.append(holding_gas(f"cooler {number}", "cooler", box(58, y - 4, 78, y + 4), 8))
    return items


def buildings(rng):
    named = [
        ("Compressor hall", "industrial", box(-32, -22, 38, 2), 1, 4, 2),
        ("Control room", "office", box(62, 52, 92, 66), 1, 6, 3),
        ("Workshop", "industrial", box(-98, 56, -64, 74), 1, 8, 0),
        ("Gatehouse", "office", box(104, 52, 111, 58), 1, 1, 1),
        ("School", "school", box(150, 325, 205, 341).union(box(189, 341, 205, 372)), 2, 180, 1),
        ("Shop", "retail", box(392, 190, 410, 202), 1, 8, 0),
        ("Grain store", "agricultural", box(300, -385, 365, -365), 1, 3, 0),
        ("Dairy barn", "agricultural", box(300, -430, 380, -412), 1, 6, 1),
    ]
    rows = [
        ({"name": name, "use": use, "storeys": storeys, "people_day": day, "people_night": night}, shape)
        for name, use, shape, storeys, day, night in named
    ]
    keep_off = [shape.buffer(22) for _, shape in rows]
    keep_off += [LineString(points).buffer(7) for points in (*ROADS.values(), *STREETS.values(), STREAM)]
    keep_off += [line.buffer(60) for _, line in pipelines()]

    def add(centre, angle, size, use, people):
        shape = affinity.rotate(box(*(centre - size / 2), *(centre + size / 2)), angle)
        if not any(shape.intersects(other) for other in keep_off):
            keep_off.append(shape.buffer(2))
            rows.append(({"use": use, "storeys": 1, "people": people}, shape))

    def homestead(centre, angle, back):
        add(centre, angle + rng.normal(0, 2), rng.uniform((9, 7), (14, 10)), "house", int(rng.integers(1, 6)))
        if rng.random() < 0.5:
            add(centre + back * rng.uniform(16, 24), angle, rng.uniform((5, 4), (10, 6)), "shed", 0)

    for points in (*STREETS.values(), ROADS["District road"][2:5]):
        for start, end in pairwise(np.array(points, dtype=float)):
            length = np.hypot(*(end - start))
            along = (end - start) / length
            for distance in np.arange(18, length, 36):
                for side in (1, -1):
                    back = side * np.array([-along[1], along[0]])
                    centre = start + along * (distance + rng.normal(0, 3)) + back * rng.uniform(15, 21)
                    if rng.random() < 0.8:
                        homestead(centre, np.degrees(np.arctan2(along[1], along[0])), back)
    # Outlying farms, so that the layer reaches beyond every zone.
    for angle in np.radians(np.arange(0, 360, 24)):
        centre = np.array([2050 * np.cos(angle), 1400 * np.sin(angle) - 150]) * rng.uniform(1, 1.08)
        homestead(centre, rng.uniform(0, 90), np.array([0, 1]))
    return [({"id": f"b{number}", **values}, shape) for number, (values, shape) in enumerate(rows, 1)]


def context():
    lines = [(name, "road", points) for name, points in (ROADS | STREETS).items()]
    lines.append(("Stream", "water", STREAM))
    return [({"id": name, "kind": kind}, LineString(points)) for name, kind, points in lines]


def ignition_points():
    sources = [
        ("boiler house", (-75, 65), 1.0, 40, 80),
        ("transformer", (96, 20), 0.04, 60, 0),
        ("welding bay", (-95, 40), 0.6, 30, 450),
    ]
    names = ("potential", "active_min", "idle_min")
    return [({"id": name, **dict(zip(names, values, strict=True))}, Point(at)) for name, at, *values in sources]


def land_use():
    village = shapely.union_all([LineString(points).buffer(55, 2) for points in STREETS.values()]).simplify(1)
    built = [("station", "industrial", FENCE), ("farm", "industrial", box(280, -450, 400, -345))]
    areas = [*built, ("village", "urban", village)]
    fields = box(-1400, -900, 1400, 900).difference(shapely.union_all([shape for *_, shape in areas]))
    return [({"id": name, "use": use}, shape) for name, use, shape in [*areas, ("fields", "rural", fields)]]


def parcels():
    plots = {
        "Station field": box(-420, 60, -200, 240),
        "South field": box(-400, -620, -100, -340),
        "North meadow": box(-200, 660, 100, 920),
        "East meadow": box(700, 300, 980, 560),
        "Far pasture": box(-1250, 560, -950, 820),
    }
    return [({"id": f"p{number}", "name": name}, shape) for number, (name, shape) in enumerate(plots.items(), 1)]


def supply():
    def point(name, kind, at, **values):
        return {"id": name, "kind": kind, **values}, Point(at)

    valve = {"failure_rate": "0.02 /yr", "repair_time": "24 h"}
    return [
        point("upstream", "supply", (-1000, -260)),
        point("west valve", "valve", (-560, -200), **valve),
        (
            {"id": "compressors", "kind": "station", "failure_rate": "0.5 /yr", "repair_time": "48 h"},
            box(-60, -45, 90, 20),
        ),
        point("offtake valve", "valve", (300, -200), **valve),
        point("village", "consumer", (450, -200), demand=2, required_availability=0.9999),
        point("east valve", "valve", (620, -200), **valve),
        point("downstream", "consumer", (1000, -130), demand=100, required_availability=0.9999),
    ]


def write_traffic(path):
    """Vehicles per hectare on 20 m cells of UTM zone 35."""
    to_utm = pyproj.Transformer.from_crs("EPSG:4326", "EPSG:32635", always_xy=True)
    west, north = (round(value, -2) for value in to_utm.transform(26.952, 49.664))
    x, y = np.meshgrid(west + 10 + 20 * np.arange(150), north - 10 - 20 * np.arange(115))
    density = np.zeros(x.shape, dtype="float32")
    for name, points in (STREETS | ROADS).items():
        road = shapely.transform(to_degrees(LineString(points)), to_utm.transform, interleaved=False)
        density[shapely.distance(road, shapely.points(x, y)) < 12] = 6 if name == "District road" else 1
    grid = {"height": x.shape[0], "width": x.shape[1], "transform": rasterio.Affine(20, 0, west, 0, -20, north)}
    with rasterio.open(path, "w", count=1, dtype="float32", crs="EPSG:32635", compress="deflate", **grid) as raster:
        raster.write(density, 1)


def to_degrees(geometry):
    turned = affinity.rotate(geometry, TURN, origin=(0, 0))
    return shapely.transform(turned, lambda xy: np.column_stack(TO_DEGREES.transform(*xy.T)).round(7))


def write(path, rows):
    features = [
        json.dumps({"type": "Feature", "properties": values, "geometry": to_degrees(shape).__geo_interface__})
        for values, shape in rows
    ]
    text = '{"type": "FeatureCollection", "features": [\n' + ",\n".join(features) + "\n]}\n"
    path.write_text(text, encoding="utf-8", newline="\n")


def main(folder):
    layers = {
        "pipelines": pipelines(),
        "equipment": equipment(),
        "station": [({"id": "station", "kind": "compressor"}, FENCE)],
        "buildings": buildings(np.random.default_rng(SEED)),
        "context": context(),
        "ignition_points": ignition_points(),
        "land_use": land_use(),
        "parcels": parcels(),
        "supply": supply(),
        "proposal": [({"id": "new homes", "storeys": 3}, box(-120, 690, -70, 705))],
    }
    for name, rows in layers.items():
        write(folder / f"{name}.geojson", rows)
    write_traffic(folder / "traffic.tif")


if __name__ == "__main__":
    main(Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).parent)
