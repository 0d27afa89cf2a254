"""The fire of a leak through a hole. It has no zones: those are a rupture's."""

from dataclasses import replace
from functools import partial

import numpy as np

from gisrisk.hazards.base.footprints import Footprints
from gisrisk.hazards.base.loads import Flame, fire_reach
from gisrisk.hazards.base.method import Words
from gisrisk.hazards.base.model import HazardModel
from gisrisk.physics import flames, radiation
from gisrisk.physics.arrays import FloatArray


def _flux(footprints: Footprints, along: FloatArray, across: FloatArray, *, level: bool, capped: bool) -> FloatArray:
    """A level jet from a hole points one way. Mirroring it overstates its harm by less than twofold."""
    burning = footprints.leak_burning if capped else replace(footprints.leak_burning, cap=np.inf)
    if level:
        return burning.flux(footprints.leak_flow, along, np.hypot(across, radiation.RECEIVER_HEIGHT))
    speed = float(flames.jet_speed(footprints.pipe.pressure, gas=footprints.gas))
    return burning.upright_flux(footprints.leak_flow, speed, footprints.wind, along, across)


def _room_gas(footprints: Footprints) -> float:
    return footprints.leak_flow * footprints.method.constants["room_leak_time_s"]


def _reach(footprints: Footprints) -> float:
    return fire_reach(footprints, LEAK_JET, LEAK_FIRE)


def _flame(name: str, words: Words, *, level: bool, order: int) -> Flame:
    return Flame(
        name=name,
        words=words,
        level=level,
        leans=not level,
        length=lambda footprints: float(footprints.leak_burning.length(footprints.leak_flow)),
        flux=partial(_flux, level=level, capped=True),
        sustained_flux=partial(_flux, level=level, capped=False),
        room_gas=_room_gas,
        from_leak=True,
        common_reach=_reach,
        order=order,
    )


LEAK_FIRE = _flame("leak_fire", Words("leak fire", "горіння витоку"), level=False, order=6)
LEAK_JET = _flame("leak_jet", Words("leak jet", "факел витоку"), level=True, order=7)
LEAK = HazardModel(
    name="leak",
    words=Words("Leak", "Витік"),
    references=("nozzle", "point_sources", "kalghatgi"),
    effects=(LEAK_FIRE, LEAK_JET),
)
