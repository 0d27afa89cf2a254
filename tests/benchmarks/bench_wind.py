"""What a wind rose of 12 sectors and two speeds costs, against still air."""

import numpy as np
import shapely

import gisrisk
from tests.benchmarks.bench_risk import bent_line
from tests.benchmarks.measure import call, target
from tests.sites import layer, pipes

_SHARES = np.random.default_rng(0).dirichlet(np.full(24, 5))
ROSE = {
    "cases": [{"speed": f"{3 + 6 * (at % 2)} m/s", "direction": at // 2 * 30, "share": _SHARES[at]} for at in range(24)]
}


def compare(name, study):
    still, windy = (call(gisrisk.run, each)[0] for each in (study, study.replace(weather=ROSE)))
    target(f"{name}: {still:.1f} s, in wind {windy:.1f} s: {windy / still:.1f} times, at most 3", windy <= 3 * still)


def main(data, scratch):
    study = gisrisk.Study(pipelines=pipes(bent_line(100e3)), analyses="risk", cell_size="10 m", outputs=[])
    compare("individual risk along 100 km", study)
    line, rng = bent_line(20e3), np.random.default_rng(1)
    places = shapely.get_coordinates(shapely.line_interpolate_point(line, rng.uniform(0, 20e3, 30_000)))
    homes = layer(list(shapely.points(places + rng.uniform(-1000, 1000, places.shape))), people=3)
    land = layer(line.envelope.buffer(2000), density_per_ha=0.1)
    study = study.replace(pipelines=pipes(line), buildings=homes)
    compare("all risk along 20 km with 30,000 homes", study)
    compare("the same with delayed ignition", study.replace(ignition=land))
    compare("the demo without its outputs", gisrisk.Study.from_file("data/krasyliv/study.toml").replace(outputs=[]))
