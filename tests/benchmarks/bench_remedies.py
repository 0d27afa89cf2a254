"""Remedies for the notebook's school in Liechtenstein, and the demo's sensitivity against one run."""

import geopandas as gpd
import shapely

import gisrisk
from gisrisk.outputs.demo import copy_demo
from tests.benchmarks.measure import call, target
from tests.pinned.figures import liechtenstein

PLOT = gpd.GeoDataFrame(geometry=[shapely.box(9.5165, 47.2338, 9.5176, 47.2343)], crs="EPSG:4326")
BETWEEN_TWO_LINES = (9.51809, 47.10497)


def main(data, scratch):
    pipe = {"defaults": {"pressure": "6.4 MPa", "wall": "9 mm", "grade": "X60"}}
    study = liechtenstein(data).replace(pipelines=pipe, landuse={"rules": "risk"}, spacing=None, cell_size=None)
    for name, place in (("the notebook's plot", PLOT), ("a place between two lines", BETWEEN_TWO_LINES)):
        seconds, site = call(gisrisk.site, study, place, use="school", people=300, remedies=True)
        target(f"{len(site.remedies)} remedies for {name}, with nothing kept, in 10 s: {seconds:.1f} s", seconds <= 10)

    demo = gisrisk.Study.from_file(copy_demo(scratch))
    run, (seconds, found) = call(gisrisk.run, demo)[0], call(gisrisk.sensitivity, demo, repeats=1)
    times = f"{seconds:.1f} s, {seconds / run:.1f} times {run:.1f} s"
    target(f"the demo's sensitivity to {len(found.inputs)} inputs in ten times a run: {times}", seconds <= 10 * run)
