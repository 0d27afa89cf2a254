"""A station of 500 items on a grid of 15 m, where nearly everything can reach everything, beside the demo."""

import numpy as np
import shapely

from tests.benchmarks.measure import process, target
from tests.sites import house, layer


def main(data, scratch):
    rng = np.random.default_rng(0)
    places = [(15 * (number % 25), 15 * (number // 25)) for number in range(500)]
    kinds = rng.choice(["vessel", "cooler", "compressor", "tank", "pipe"], 500)
    shapes = [
        shapely.LineString([(x, y), (x + 12, y)]) if kind == "pipe" else house(x, y, 4)
        for (x, y), kind in zip(places, kinds, strict=True)
    ]
    holds_gas = np.where(kinds == "tank", np.nan, 1)
    sizes = {"diameter_mm": holds_gas * rng.choice([300, 500, 700], 500), "pressure_mpa": holds_gas * 5.5}
    layer(shapes, kind=kinds, **sizes).to_file(scratch / "items.gpkg")
    layer([house(x, y) for x, y in rng.uniform((-300, 400), (700, 800), (250, 2))]).to_file(scratch / "houses.gpkg")
    (scratch / "study.toml").write_text(
        'format = 1\n[equipment]\npath = "items.gpkg"\n[buildings]\npath = "houses.gpkg"'
    )
    demo = process("-m", "gisrisk", "demo", "--out", scratch / "demo")
    station = process("-m", "gisrisk", "run", scratch / "study.toml", repeats=1)
    print(f"demo: {demo}\n500 items: {station}")
    target(f"under 10 times the demo: {station.seconds / demo.seconds:.1f}", station.seconds < 10 * demo.seconds)
    target("under 1 GB", station.megabytes < 1000)
