"""The fire of a rupture: an upright flame in the crater, which may begin as a fireball, or two level jets."""

from dataclasses import replace
from types import MappingProxyType

from gisrisk.hazards.base.blowdown import SCORCH_TIME
from gisrisk.hazards.base.fires import Mode
from gisrisk.hazards.base.footprints import Footprints
from gisrisk.hazards.base.loads import Flame, fire_reach
from gisrisk.hazards.base.method import Words
from gisrisk.hazards.base.model import HazardModel, Level, Look, Zone
from gisrisk.physics import sector_jet

HEAT_LEVELS = MappingProxyType({"35_kw": 35e3, "10_kw": 10e3, "4_kw": 4e3})  # W/m²


def _reach(footprints: Footprints) -> float:
    return fire_reach(footprints, JETS, CRATER_FIRE, *[FIREBALL] * footprints.has_fireball)


def _flame(name: str, words: Words, mode: Mode, order: int) -> Flame:
    return Flame(
        name=name,
        words=words,
        level=mode == "jets",
        leans=mode == "crater",
        length=lambda footprints: footprints.fire.length(mode),
        flux=lambda footprints, along, across: footprints.fire.flux(mode, along, across),
        dose=lambda footprints, along, across: footprints.fire.dose(mode, along, across),
        sustained_flux=lambda footprints, *spot: footprints.sustained_flux(mode, *spot),
        contact=lambda footprints: footprints.jet_length,
        duration=lambda footprints: footprints.fire.outflow.duration,
        isolable=True,
        common_reach=_reach,
        order=order,
    )


def _jet_zones(footprints: Footprints) -> dict[str, Zone]:
    jets, model = footprints.jets, footprints.method.models.jet_fire
    # The trench aims a buried pipe's jets along it. Above ground they may point anywhere.
    sector = sector_jet.SECTOR_ANGLE if footprints.pipe.buried else None
    return {
        "flame": Zone(jets.length, model, jets.flame_flux / 1e3, "kW/m²", sector),
        "radiation": Zone(jets.radiation_reach(), model, sector_jet.RADIATION_FLUX / 1e3, "kW/m²"),
    }


def _thermal_zones(footprints: Footprints) -> dict[str, Zone]:
    fire, scorching = footprints.fire, footprints.method.constants["scorch_flux_w_m2"]
    reach = footprints.worst_heat.reach
    early = {name: Zone(reach(flux), "multipoint", flux / 1e3, "kW/m²") for name, flux in HEAT_LEVELS.items()}
    rate = max(float(fire.outflow.rate(SCORCH_TIME)), 1e-12)
    late = max(each.fire.profile("crater", rate=rate).reach(scorching) for each in footprints.in_each_wind)
    return early | {"scorch": Zone(late, "multipoint", scorching / 1e3, "kW/m²")}


CRATER_FIRE = _flame("crater_fire", Words("upright fire", "стовп полум’я"), "crater", order=1)
FIREBALL = replace(
    CRATER_FIRE,
    name="fireball",
    words=Words("fireball and upright fire", "вогняна куля і стовп полум’я"),
    applies=lambda footprints: footprints.has_fireball,
    replaces=CRATER_FIRE.name,
    flux=lambda footprints, along, across: footprints.fire.ball_flux(along, across),
    dose=lambda footprints, along, across: footprints.fire.ball_dose(along, across),
)
JETS = _flame("jets", Words("jets", "факельне горіння"), "jets", order=2)
JET_FIRE = HazardModel(
    name="jet_fire",
    words=Words("Jet fire", "Факельне горіння"),
    references=("dstu",),
    effects=(JETS,),
    levels=(
        Level("flame", Words("Flame", "Факел"), Look("#882e72", ""), rank=3, lethal=True),
        Level("radiation", Words("Radiation", "Тепловий вплив"), Look("#c78bc0", "3 4"), rank=8),
    ),
    zones=_jet_zones,
    shown_at_first=True,
)
THERMAL = HazardModel(
    name="thermal",
    words=Words("Heat from the rupture's fire", "Тепловий вплив пожежі"),
    references=("friction", "bell", "power_law", "point_sources", "transmissivity"),
    effects=(CRATER_FIRE, FIREBALL, JETS),
    levels=(
        Level("35_kw", Words("Lethal", "Смертельний"), Look("#3f007d", "", 1.6), rank=4, lethal=True),
        Level("10_kw", Words("Burns", "Опіки"), Look("#6a51a3", "12 3"), rank=9),
        Level("4_kw", Words("Pain", "Біль"), Look("#a9a5d1", "12 3"), rank=11, faint=True),
        Level(
            "scorch",
            Words("Scorched at 60 s", "Випалений ґрунт на 60-й с"),
            Look("#54524d", "2 3"),
            12,
            faint=True,
            graded=False,
        ),
    ),
    zones=_thermal_zones,
    caveat=lambda log: log.note(
        "thermal_is_envelope",
        "The thermal zones and the heat flux on buildings are an envelope: they take a jet thrown straight "
        "at the place. Lethality and risk lay a buried pipe's jets along it.",
    ),
    shown_at_first=True,
)
