"""The burst of the pipe itself, before any ignition: its pressure wave, crater and fragments."""

from gisrisk.hazards.base.footprints import Footprints
from gisrisk.hazards.base.loads import Blast
from gisrisk.hazards.base.method import Words
from gisrisk.hazards.base.model import HazardModel, Level, Look, Zone, ZoneOnly
from gisrisk.physics import primary_wave

_SAFE_DISTANCES = {kpa: primary_wave.scaled_distance(kpa * 1e3) for kpa in (100, 28, 14, 2)}


def _wave_zones(footprints: Footprints) -> dict[str, Zone]:
    size = footprints.largest.burst_tnt ** (1 / 3)
    return {f"{kpa}_kpa": Zone(k * size, "sadovsky", kpa, "kPa") for kpa, k in _SAFE_DISTANCES.items()}


BURST = Blast(
    name="burst",
    words=Words("primary wave", "первинна хвиля"),
    overpressure=Footprints.burst_overpressure,
    impulse=Footprints.burst_impulse,
    digs_crater=True,
    throws_fragments=True,
    order=5,
)
PRIMARY_WAVE = HazardModel(
    name="primary_wave",
    words=Words("Primary pressure wave", "Первинна хвиля стискання"),
    references=("burst_energy", "primary_wave"),
    effects=(BURST,),
    levels=(
        Level("100_kpa", Words("Total", "Повні"), Look("#00441b", "5 3"), rank=14),
        Level("28_kpa", Words("Medium", "Середні"), Look("#1b7f4b", "5 3"), rank=15),
        Level("14_kpa", Words("Moderate", "Помірні"), Look("#4cb486", "5 3"), rank=16),
        Level("2_kpa", Words("Minor", "Малі"), Look("#9bd3bf", "5 3"), rank=17),
    ),
    zones=_wave_zones,
    models={"sadovsky": Words("Sadovsky's formula", "формула Садовського")},
    caveat=lambda log: log.note(
        "primary_wave_zone_extrapolated",
        "The primary wave's {kpa} kPa zone is extrapolated beyond its formula's range.",
        kpa=", ".join(str(kpa) for kpa, k in _SAFE_DISTANCES.items() if k > primary_wave.VALID_SCALED_DISTANCE[1]),
    ),
)
FRAGMENTS = HazardModel(
    name="fragments",
    words=Words("Fragments", "Розліт осколків"),
    references=("fragments",),
    effects=ZoneOnly("Harm to people is not modelled. Hits on equipment are counted with the burst."),
    levels=(Level("range", Words("Range", "Дальність"), Look("#8c6d31", "2 6"), rank=18),),
    zones=lambda footprints: {"range": Zone(footprints.method.constants["fragment_range_m"], "fixed_range")},
    models={"fixed_range": Words("an assumed range", "прийнята дальність")},
    caveat=lambda log: log.note(
        "fragment_range_assumed",
        "The range of fragments is an assumption, the same for every pipe. Pieces have flown farther.",
    ),
)
