"""The fire of a leak through a hole. It has no zones: those are a rupture's."""

import numpy as np

from gisrisk.hazards.base.footprints import Footprints
from gisrisk.hazards.base.loads import Flame, fire_reach
from gisrisk.hazards.base.method import Words
from gisrisk.hazards.base.model import HazardModel
from gisrisk.physics import radiation
from gisrisk.physics.arrays import FloatArray


def _upright_flux(footprints: Footprints, along: FloatArray, across: FloatArray) -> FloatArray:
    return footprints.method.burning("hole").crater_flux(footprints.leak_flow, np.hypot(along, across))


def _level_flux(footprints: Footprints, along: FloatArray, across: FloatArray) -> FloatArray:
    """A level jet from a hole points one way. Mirroring it overstates its harm by less than twofold."""
    off_axis = np.hypot(across, radiation.RECEIVER_HEIGHT)
    return footprints.method.burning("hole").flux(footprints.leak_flow, along, off_axis)


def _room_gas(footprints: Footprints) -> float:
    return footprints.leak_flow * footprints.method.constants["room_leak_time_s"]


def _reach(footprints: Footprints) -> float:
    return fire_reach(footprints, LEAK_JET, LEAK_FIRE)


def _flame(name: str, words: Words, *, level: bool, order: int) -> Flame:
    return Flame(
        name=name,
        words=words,
        level=level,
        length=lambda footprints: float(radiation.flame_length(footprints.leak_flow, gas=footprints.method.gas)),
        flux=_level_flux if level else _upright_flux,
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
    references=("Hankinson and Lowesmith (2012)",),
    effects=(LEAK_FIRE, LEAK_JET),
)
