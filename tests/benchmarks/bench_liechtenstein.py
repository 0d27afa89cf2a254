"""43 km of gas line against 17,717 buildings, beside the plain GeoPandas script that draws the same zones."""

from pathlib import Path

from tests.benchmarks.measure import process, target

STUDY = """format = 1
hazards = ["destruction", "lel", "jet_fire"]
analyses = ["zones", "exposure"]
outputs = ["geopackage", "map"]
[pipelines]
path = '{file}'
layer = "pipelines"
where = "substance = 'gas'"
defaults = {{ diameter = "DN500", pressure = "5.5 MPa" }}
[buildings]
path = '{file}'
layer = "buildings"
"""


def main(data, scratch):
    file = data / "osm_liechtenstein/liechtenstein.gpkg"
    (scratch / "study.toml").write_text(STUDY.format(file=file))
    baseline = process(Path(__file__).with_name("baseline_zones.py"), file, scratch)
    ours = process("-m", "gisrisk", "run", scratch / "study.toml")
    sizes = [(scratch / name).stat().st_size / 1e6 for name in ("baseline.html", "results/map.html")]
    print(f"baseline: {baseline}, map {sizes[0]:.1f} MB\ngisrisk:  {ours}, map {sizes[1]:.1f} MB")
    ratio = baseline.seconds / ours.seconds
    target(f"at least 3 times faster: {ratio:.1f}", ratio >= 3)
    target("map under 3 MB", sizes[1] < 3)
    target(f"--help in 0.3 s: {(usage := process('-m', 'gisrisk', '--help', repeats=5))}", usage.seconds <= 0.3)
