"""A toy hazard: a blast and a fire that both fall with the square of the distance, on every rupture."""

import numpy as np

from gisrisk.hazards.base.loads import Blast, Flame
from gisrisk.hazards.base.method import Words
from gisrisk.hazards.base.model import HazardModel, Level, Look, Zone


def _falling(at_500_m):
    return lambda _, along, across: at_500_m * (500 / np.maximum(np.hypot(along, across), 100)) ** 2


WAVE = Blast(
    name="toy_wave",
    words=Words("toy wave", "іграшкова хвиля"),
    accompanies=("burst",),
    overpressure=_falling(60e3),
    impulse=_falling(1e3),
)
FIRE = Flame(
    name="toy_fire",
    words=Words("toy fire", "іграшкова пожежа"),
    accompanies=("burst",),
    length=lambda _: 200.0,
    flux=_falling(50e3),
)
TOY = HazardModel(
    name="toy",
    words=Words("Toy hazard", "Іграшкова небезпека"),
    references=("None: it is made up",),
    effects=(WAVE, FIRE),
    levels=(Level("toy_reach", Words("Toy reach", "Іграшкова зона"), Look("#123456", "4 4"), rank=2.5),),
    zones=lambda footprints: {"toy_reach": Zone(12_000 * footprints.pipe.diameter, "toy_model", 10, "kPa")},
    models={"toy_model": Words("a toy model", "іграшкова модель")},
    shown_at_first=True,
)
