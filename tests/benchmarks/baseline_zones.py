"""The script one would write without gisrisk: buffer each point, join, dissolve, write, draw."""

import sys
from pathlib import Path

import folium
import geopandas as gpd
import numpy as np
import pandas as pd

# DN500 at 5.5 MPa.
RADII = {
    "total": 4.17,
    "severe": 6.14,
    "medium": 10.5,
    "moderate": 30.7,
    "minor": 61.4,
    "lel": 49.2,
    "flame": 136,
    "radiation": 204,
}


def main(source, out):
    lines = gpd.read_file(source, layer="pipelines", where="substance = 'gas'").to_crs(2056)
    buildings = gpd.read_file(source, layer="buildings").to_crs(2056)
    rows = [
        {"source": line.osm_id, "geometry": line.geometry.interpolate(chainage)}
        for line in lines.itertuples()
        for chainage in np.arange(0, line.geometry.length, 10)
    ]
    points = gpd.GeoDataFrame(rows, crs=lines.crs)
    circles = pd.concat(points.assign(level=level, geometry=points.buffer(r)) for level, r in RADII.items())
    exposed = buildings.sjoin(circles).drop_duplicates("osm_id")
    zones = circles.dissolve(["source", "level"]).reset_index()
    page = folium.Map(location=[47.15, 9.52], zoom_start=12)
    for name, layer in {"ruptures": points, "zones": zones, "buildings": exposed}.items():
        layer.to_file(out / "baseline.gpkg", layer=name)
        folium.GeoJson(layer.to_crs(4326), name=name).add_to(page)
    page.save(out / "baseline.html")


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
