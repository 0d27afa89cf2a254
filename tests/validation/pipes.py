"""A pipe's effects as a study computes them."""

from scipy.optimize import brentq

from gisrisk.hazards.base.footprints import Footprints, Pipe
from gisrisk.hazards.base.method import Method
from gisrisk.hazards.registry import reaches
from gisrisk.scenarios.conditions import Conditions

INCH, FOOT, PSI, BAR = 0.0254, 0.3048, 6894.757, 1e5
TDU = 1e4  # (kW/m²)^(4/3) s, in SI
BELL = {"outflow": "bell", "fireball": "none"}


def method(**study):
    return Method.of(Conditions(**study))


DEFAULT, WITH_BELL = method(), method(models=BELL)


def rupture(diameter, pressure, chosen=DEFAULT, **pipe):
    return Footprints(Pipe(diameter, pressure, **pipe), chosen)


def leak(hole, pressure, discharge_coefficient=None, **study):
    stated = {} if discharge_coefficient is None else {"discharge_coefficient": discharge_coefficient}
    return rupture(1.0, pressure, method(constants={"leak_hole_m": hole, **stated}, **study))


def zone_radii(footprints):
    return {each.level: each.radius for each in reaches(footprints)}


def reach(effect, threshold, nearest):
    """Where an effect that falls with the distance beyond ``nearest`` meets a threshold [m]."""
    return brentq(lambda distance: float(effect(distance)) - threshold, nearest, 1e4)
