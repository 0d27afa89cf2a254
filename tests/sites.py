"""Small sites for tests, drawn in metres around one point."""

import geopandas as gpd
import pytest
import shapely

import gisrisk

LOCAL = "+proj=tmerc +lat_0=49.65 +lon_0=26.97 +datum=WGS84"
STRAIGHT = shapely.LineString([(-500, 0), (500, 0)])
FIRST_HAZARDS = ["destruction", "lel", "jet_fire"]
FIRST_MODELS = {"outflow": "bell", "fireball": "none"}


def layer(geometries, **columns):
    geometries = geometries if isinstance(geometries, list) else [geometries]
    ids = {"id": [f"f{number}" for number in range(1, len(geometries) + 1)]}
    return gpd.GeoDataFrame(ids | columns, geometry=geometries, crs=LOCAL)


def pipes(geometries=STRAIGHT, **columns):
    return layer(geometries, **{"diameter_mm": 1000, "pressure_mpa": 5.5} | columns)


def house(x, y, size=10):
    return shapely.box(x, y, x + size, y + size)


def run(pipelines=None, **settings):
    """Zones, and exposure if there are buildings."""
    analyses = ["zones", "exposure"] if settings.get("buildings") is not None else ["zones"]
    return run_all(pipelines, **{"analyses": analyses, "hazards": FIRST_HAZARDS} | settings)


def run_all(pipelines=None, **settings):
    if pipelines is None and "equipment" not in settings:
        pipelines = pipes()
    return gisrisk.run(gisrisk.Study(pipelines=pipelines, **settings))


def refusal(pipelines=None, **settings):
    with pytest.raises(gisrisk.InputError) as caught:
        run(pipelines, **settings)
    return str(caught.value)


def noticed(results, text):
    """The features of the notices that hold a text; None stands for a whole layer."""
    return [row["feature_id"] for row in results.summary["notices"] if text in row["message"]]


def radius(results, level, source=None):
    zones = results.zones[results.zones["level"] == level]
    return (zones if source is None else zones[zones["source_id"] == source])["radius_m"].iloc[0]
