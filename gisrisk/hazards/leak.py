"""The fire of a leak through a hole. It has no zones of its own, but the thermal ones cover it."""

from gisrisk.hazards.base.footprints import Footprints
from gisrisk.hazards.base.loads import Flame, fire_reach
from gisrisk.hazards.base.method import Words
from gisrisk.hazards.base.model import HazardModel


def _room_gas(footprints: Footprints) -> float:
    return footprints.leak.flow * footprints.method.constants["room_leak_time_s"]


def _reach(footprints: Footprints) -> float:
    return fire_reach(footprints, LEAK_JET, LEAK_FIRE)


def _flame(name: str, words: Words, *, level: bool, order: int) -> Flame:
    return Flame(
        name=name,
        words=words,
        level=level,
        leans=not level,
        length=lambda footprints: footprints.leak.length,
        flux=lambda footprints, *spot: footprints.leak.flux(*spot, level=level),
        sustained_flux=lambda footprints, *spot: footprints.leak.flux(*spot, level=level, capped=False),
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
