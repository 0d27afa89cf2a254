"""The hazards, and how far each of their levels reaches from a rupture."""

from collections.abc import Callable
from dataclasses import dataclass

from gisrisk.physics import blast, primary_wave, sector_jet
from gisrisk.scenarios.fires import SCORCH_TIME
from gisrisk.scenarios.footprints import Footprints
from gisrisk.scenarios.method import Method

_SAFE_DISTANCES = {kpa: primary_wave.scaled_distance(kpa * 1e3) for kpa in (100, 28, 14, 2)}


@dataclass(frozen=True)
class Reach:
    """One level of one hazard, around one rupture."""

    hazard: str
    level: str
    radius: float  # m, in the farthest direction
    model: str
    threshold: float = 0.0  # 0 where the level has none
    unit: str = ""
    sector: float | None = None  # radians, of each of two sectors along the pipe; None for a circle
    graded: bool = True  # one of its hazard's nested grades, and not a zone apart from them


def _destruction(footprints: Footprints) -> list[Reach]:
    radii = blast.destruction_radii(footprints.cloud_mass, gas=footprints.method.gas)
    return [
        Reach("destruction", name, float(radii[name]), "tnt", level.overpressure / 1e3, "kPa")
        for name, level in blast.DESTRUCTION_LEVELS.items()
    ]


def _lel(footprints: Footprints) -> list[Reach]:
    return [Reach("lel", "lel", footprints.lel_radius, "dstu", 100 * footprints.method.gas.lel, "% vol")]


def _jet_fire(footprints: Footprints) -> list[Reach]:
    length, model = footprints.jet_length, footprints.method.models.jet_fire
    # The trench aims a buried pipe's jets along it. Above ground they may point anywhere.
    sector = sector_jet.SECTOR_ANGLE if footprints.pipe.buried else None
    flame, radiation = sector_jet.FLAME_FLUX / 1e3, sector_jet.RADIATION_RATIO * length
    if model == "multipoint":
        profile = footprints.fire.profile("jets", rate=footprints.pipe.release_rate)
        flame, radiation = 0.0, max(length, profile.reach(sector_jet.RADIATION_FLUX))
    return [
        Reach("jet_fire", "flame", length, model, flame, "kW/m²", sector),
        Reach("jet_fire", "radiation", radiation, model, sector_jet.RADIATION_FLUX / 1e3, "kW/m²"),
    ]


def _thermal(footprints: Footprints) -> list[Reach]:
    fire, scorching = footprints.fire, footprints.method.constants["scorch_flux_w_m2"]
    early = [Reach("thermal", f"{kw}_kw", fire.worst.reach(kw * 1e3), "multipoint", kw, "kW/m²") for kw in (35, 10, 4)]
    late = fire.profile("crater", rate=max(float(fire.outflow.rate(SCORCH_TIME)), 1e-12))
    scorch = Reach("thermal", "scorch", late.reach(scorching), "multipoint", scorching / 1e3, "kW/m²", graded=False)
    return [*early, scorch]


def _pir(footprints: Footprints) -> list[Reach]:
    return [Reach("pir", "pir", footprints.impact_radius, "49cfr192")]


def _primary_wave(footprints: Footprints) -> list[Reach]:
    size = footprints.burst_tnt ** (1 / 3)
    return [Reach("primary_wave", f"{kpa}_kpa", k * size, "sadovsky", kpa, "kPa") for kpa, k in _SAFE_DISTANCES.items()]


def _fragments(footprints: Footprints) -> list[Reach]:
    return [Reach("fragments", "range", footprints.method.constants["fragment_range_m"], "fixed_range")]


# Each gives the same levels for every pipe, worst first.
HAZARDS: dict[str, Callable[[Footprints], list[Reach]]] = {
    "destruction": _destruction,
    "lel": _lel,
    "jet_fire": _jet_fire,
    "thermal": _thermal,
    "pir": _pir,
    "primary_wave": _primary_wave,
    "fragments": _fragments,
}


def reaches(footprints: Footprints, hazards: tuple[str, ...] = ()) -> list[Reach]:
    """Every level of some hazards; by default, of those that the study draws."""
    return [reach for hazard in hazards or footprints.method.hazards for reach in HAZARDS[hazard](footprints)]


def caveats(method: Method) -> list[str]:
    """What the reader of these hazards must know, whatever the pipe."""
    far = [f"{kpa} kPa" for kpa, k in _SAFE_DISTANCES.items() if k > primary_wave.VALID_SCALED_DISTANCE[1]]
    texts = {
        "thermal": "The thermal zones and the heat flux on buildings are an envelope: they take a jet thrown straight "
        "at the place. Lethality and risk lay a buried pipe's jets along it.",
        "primary_wave": f"The primary wave's {', '.join(far)} zone is extrapolated beyond its formula's range.",
        "fragments": "The range of fragments is an assumption, the same for every pipe. Pieces have flown farther.",
    }
    return [text for hazard, text in texts.items() if hazard in method.hazards]


def models_used(levels: list[Reach], method: Method) -> dict[str, str]:
    return {reach.hazard: reach.model for reach in levels} | method.models.model_dump() | {"outflow": "bell"}
