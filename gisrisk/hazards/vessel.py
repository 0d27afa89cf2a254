"""The burst of an item that holds a volume of gas. The other hazards' zones cover it, so it has none of its own."""

from dataclasses import replace

from gisrisk.hazards.base.footprints import Footprints
from gisrisk.hazards.base.loads import Flame, Load
from gisrisk.hazards.base.method import Words
from gisrisk.hazards.base.model import HazardModel
from gisrisk.hazards.burst import BURST
from gisrisk.hazards.cloud import EXPLOSION, FLASH_FIRE


def _holds_gas(footprints: Footprints) -> bool:
    return footprints.inventory > 0


def _of_all_gas(load: Load) -> Load:
    return lambda footprints, along, across: load(footprints.largest, along, across)


def _cloud_mass(footprints: Footprints) -> float:
    return footprints.largest.cloud_mass


VESSEL_WAVE = replace(
    BURST,
    name="vessel_wave",
    words=Words("vessel's pressure wave", "хвиля від руйнування посудини"),
    applies=_holds_gas,
    overpressure=_of_all_gas(BURST.overpressure),
    impulse=_of_all_gas(BURST.impulse),
    order=8,
)
VESSEL_EXPLOSION = replace(
    EXPLOSION,
    name="vessel_explosion",
    words=Words("explosion of the vessel's gas", "вибух газу з посудини"),
    applies=_holds_gas,
    overpressure=_of_all_gas(EXPLOSION.overpressure),
    impulse=_of_all_gas(EXPLOSION.impulse),
    room_gas=_cloud_mass,
    order=9,
)
VESSEL_FLASH_FIRE = replace(
    FLASH_FIRE,
    name="vessel_flash_fire",
    words=Words("flash fire of the vessel's gas", "пожежа-спалах газу з посудини"),
    applies=_holds_gas,
    reach=lambda footprints: FLASH_FIRE.reach(footprints.largest),
    room_gas=_cloud_mass,
    order=10,
)
VESSEL_FIREBALL = Flame(
    name="vessel_fireball",
    words=Words("fireball", "вогняна куля"),
    applies=_holds_gas,
    length=lambda footprints: 2 * footprints.vessel_ball_radius,
    width_ratio=1,
    flux=Footprints.vessel_ball_flux,
    brief=True,
    order=11,
)
VESSEL = HazardModel(
    name="vessel",
    words=Words("Burst of a vessel", "Руйнування посудини"),
    references=("sphere", "burst_energy", "primary_wave", "cloud_blast"),
    effects=(VESSEL_WAVE, VESSEL_EXPLOSION, VESSEL_FLASH_FIRE, VESSEL_FIREBALL),
)
