"""The cloud of a rupture that ignites late: it explodes, or burns as a flash fire."""

from gisrisk.hazards.base.footprints import Footprints
from gisrisk.hazards.base.loads import Blast, Engulfment
from gisrisk.hazards.base.method import Words
from gisrisk.hazards.base.model import HazardModel, Level, Look, Zone
from gisrisk.physics import blast, cloud


def _cloud_mass(footprints: Footprints) -> float:
    return footprints.cloud_mass


def _destruction_zones(footprints: Footprints) -> dict[str, Zone]:
    radii = blast.destruction_radii(footprints.largest.exploding_mass, gas=footprints.gas)
    return {
        name: Zone(float(radii[name]), "tnt", level.overpressure / 1e3, "kPa")
        for name, level in blast.DESTRUCTION_LEVELS.items()
    }


def _lel_zones(footprints: Footprints) -> dict[str, Zone]:
    return {"lel": Zone(footprints.largest.lel_radius, "dstu", 100 * footprints.gas.lel, "% vol")}


EXPLOSION = Blast(
    name="explosion",
    words=Words("explosion", "вибух"),
    overpressure=Footprints.overpressure,
    impulse=Footprints.impulse,
    room_gas=_cloud_mass,
    ignited=True,
    delayed=True,
    order=3,
)
FLASH_FIRE = Engulfment(
    name="flash_fire",
    words=Words("flash fire", "пожежа-спалах"),
    reach=lambda footprints: cloud.FLASH_FIRE_RATIO * footprints.lel_radius,
    room_gas=_cloud_mass,
    order=4,
)
DESTRUCTION = HazardModel(
    name="destruction",
    words=Words("Destruction by explosion", "Зона руйнувань"),
    references=("tnt_zones", "cloud_blast"),
    effects=(EXPLOSION,),
    levels=(
        Level("total", Words("Total", "Повні"), Look("#5c0011"), rank=1, lethal=True),
        Level("severe", Words("Severe", "Сильні"), Look("#b2182b"), rank=2, lethal=True),
        Level("medium", Words("Medium", "Середні"), Look("#ec6b1f"), rank=5),
        Level("moderate", Words("Moderate", "Помірні"), Look("#fdb45c"), rank=7),
        Level("minor", Words("Minor", "Малі"), Look("#fee9a5"), rank=10),
    ),
    zones=_destruction_zones,
    models={"tnt": Words("TNT equivalent", "тротиловий еквівалент")},
    shown_at_first=True,
)
LEL = HazardModel(
    name="lel",
    words=Words("Flammable cloud", "Зона НКМП"),
    references=("lel_cloud",),
    effects=(FLASH_FIRE,),
    levels=(Level("lel", Words("Above LEL", "Понад НКМП"), Look("#0072b2", "9 5"), rank=6, lethal=True),),
    zones=_lel_zones,
    caveat=lambda log: log.note(
        "lel_is_no_bound",
        "The LEL zone is the Ukrainian method's figure for a cloud at rest, and no bound: a level jet is flammable "
        "several times as far. The hazard jet_cloud draws that.",
    ),
    shown_at_first=True,
)
