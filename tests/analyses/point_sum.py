"""Individual risk by brute force: lethality straight from the formulas, summed over close rupture points."""

from functools import cache
from itertools import pairwise

import numpy as np
import shapely
from scipy.interpolate import RegularGridInterpolator

from gisrisk import physics
from gisrisk.hazards.base.footprints import Footprints, Pipe
from gisrisk.hazards.base.method import Method
from gisrisk.scenarios.conditions import Conditions


@cache
def lethality(diameter, delayed=0.0):
    """Of a rupture of a buried pipe at 5.5 MPa, as a function of (along, across)."""
    pipe = Footprints(Pipe(diameter, 5.5e6), Method.of(Conditions()))
    nodes = np.linspace(0, 4 * pipe.fire.length("jets"), 260)
    log_jets = RegularGridInterpolator(
        (nodes, nodes), np.log(pipe.fire.dose("jets", nodes[:, None], nodes)), bounds_error=False, fill_value=-50
    )
    radii = np.linspace(0, 3 * nodes[-1], 6000)
    log_crater = np.log(pipe.fire.dose("crater", 0, radii))
    share = np.interp(diameter, [0.3, 0.5, 0.7, 1.0], [0.95, 0.7, 0.5, 0.4])

    def at(along, across):
        r = np.hypot(along, across)
        jets = physics.burns(np.exp(log_jets((np.abs(along), np.abs(across)))), 3)
        fire = share * physics.burns(np.exp(np.interp(r, radii, log_crater)), 3) + (1 - share) * jets
        cloud = 0.6 * (r <= 1.2 * pipe.lel_radius) + 0.4 * physics.blast_death(pipe.overpressure(0, r))
        prompt = pipe.prompt_ignition
        burnt = prompt * fire + (1 - prompt) * delayed * (1 - (1 - fire) * (1 - cloud))
        return 1 - (1 - burnt) * (1 - physics.blast_death(pipe.burst_overpressure(0, r)))

    return at


def point_sum(line, points, chance, step=1.0):
    """The integral of a chance along a line [m], at points."""
    total = np.zeros(len(points))
    vertices = shapely.get_coordinates(line)
    for start, end in pairwise(vertices):
        length = np.hypot(*(end - start))
        (cos, sin), count = (end - start) / length, int(np.ceil(length / step))
        dx, dy = (points - start).T
        along = (dx * cos + dy * sin)[:, None] - (np.arange(count) + 0.5) * length / count
        total += (
            chance(along, np.broadcast_to((dy * cos - dx * sin)[:, None], along.shape)).sum(axis=1) * length / count
        )
    return total
