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
def lethality(diameter, delayed=0.0, wind=0.0):
    """Of a rupture of a buried pipe at 5.5 MPa, as a function of (along, across).

    A wind blows at an angle from along to across, in radians.
    """
    pipe = Footprints(Pipe(diameter, 5.5e6), Method.of(Conditions()), wind=wind)
    nodes = np.linspace(0, 4 * pipe.fire.length("jets"), 260)
    log_jets = RegularGridInterpolator(
        (nodes, nodes), np.log(pipe.fire.dose("jets", nodes[:, None], nodes)), bounds_error=False, fill_value=-50
    )
    radii, angles = np.linspace(0, 3 * nodes[-1], 2000), np.linspace(0, np.pi, 61 if wind else 2)
    spots = np.outer(radii, np.cos(angles)), np.outer(radii, np.sin(angles))
    doses = np.stack([pipe.fire.ball_dose(*spots), pipe.fire.dose("crater", *spots)], axis=-1)
    log_upright = RegularGridInterpolator((radii, angles), np.log(doses), bounds_error=False, fill_value=-50)
    share = np.interp(diameter, [0.3, 0.5, 0.7, 1.0], [0.95, 0.7, 0.5, 0.4])

    def at(along, across, towards=0.0):
        r = np.hypot(along, across)
        jets = physics.burns(np.exp(log_jets((np.abs(along), np.abs(across)))), 3)
        from_downwind = np.abs((np.arctan2(across, along) - towards + np.pi) % (2 * np.pi) - np.pi)
        upright = physics.burns(np.exp(log_upright((r, from_downwind))), 3)
        early, late = (share * upright[..., which] + (1 - share) * jets for which in (0, 1))
        cloud = 0.6 * (r <= 1.2 * pipe.lel_radius) + 0.4 * physics.blast_death(pipe.overpressure(0, r))
        prompt = pipe.prompt_ignition
        burnt = prompt * early + (1 - prompt) * delayed * (1 - (1 - late) * (1 - cloud))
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
