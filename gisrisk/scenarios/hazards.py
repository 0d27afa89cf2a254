"""The hazards, and how far each of their levels reaches from a rupture."""

from collections.abc import Callable
from dataclasses import dataclass

from gisrisk.physics import blast, sector_jet
from gisrisk.scenarios.footprints import Footprints


@dataclass(frozen=True)
class Reach:
    """One level of one hazard, around one rupture."""

    hazard: str
    level: str
    radius: float  # m, in the farthest direction
    model: str
    threshold: float
    unit: str
    sector: float | None = None  # radians, of each of two sectors along the pipe; None for a circle


def _destruction(footprints: Footprints) -> list[Reach]:
    radii = blast.destruction_radii(footprints.cloud_mass, gas=footprints.method.gas)
    return [
        Reach("destruction", name, float(radii[name]), "tnt", level.overpressure / 1e3, "kPa")
        for name, level in blast.DESTRUCTION_LEVELS.items()
    ]


def _lel(footprints: Footprints) -> list[Reach]:
    return [Reach("lel", "lel", footprints.lel_radius, "dstu", 100 * footprints.method.gas.lel, "% vol")]


def _jet_fire(footprints: Footprints) -> list[Reach]:
    length = footprints.jet_length
    # The trench aims a buried pipe's jets along it. Above ground they may point anywhere.
    sector = sector_jet.SECTOR_ANGLE if footprints.pipe.buried else None
    radiation = sector_jet.RADIATION_RATIO * length
    return [
        Reach("jet_fire", "flame", length, "dstu", sector_jet.FLAME_FLUX / 1e3, "kW/m²", sector),
        Reach("jet_fire", "radiation", radiation, "dstu", sector_jet.RADIATION_FLUX / 1e3, "kW/m²"),
    ]


# Each gives the same levels for every pipe, worst first.
HAZARDS: dict[str, Callable[[Footprints], list[Reach]]] = {
    "destruction": _destruction,
    "lel": _lel,
    "jet_fire": _jet_fire,
}


def reaches(footprints: Footprints) -> list[Reach]:
    """Every level of every hazard that the study asks for."""
    return [reach for hazard in footprints.method.hazards for reach in HAZARDS[hazard](footprints)]
