"""The constants that a study may override, each with its status and its origin.

Coefficients printed in a paper or a regulation stand in their formulas, whose docstrings give the source.
"""

from dataclasses import dataclass
from math import inf
from types import MappingProxyType
from typing import Literal

ATMOSPHERE = 101_325.0  # Pa
GAS_CONSTANT = 8314.462618  # J/(kmol K)
ZERO_CELSIUS = 273.15  # K
YEAR = 365 * 86_400.0  # s
AMBIENT = ZERO_CELSIUS + 15
AIR_DENSITY, AIR_MOLAR_MASS = 1.225, 28.96  # kg/m³ at 15 °C; kg/kmol
GRAVITY = 9.81  # m/s²


@dataclass(frozen=True)
class Constant:
    """``provisional`` was not compared with its source; ``ours`` is this project's assumption or fit."""

    value: float
    status: Literal["provisional", "ours", "checked"]
    origin: str  # the entry of models.toml that says where it comes from and what it was checked against
    meaning: str
    used_by: tuple[str, ...] = ()  # the hazards, models and analyses that rest on it; empty for every study
    most: float = inf
    least: float = 1e-12


TABLE_DIAMETERS = (300, 500, 700, 1000, 1200, 1400)  # mm
_RISK, _HARM, _PEOPLE = ("risk",), ("risk", "domino"), ("exposure", "risk")
_DOMINO, _VESSEL, _BALL, _MEASURES = ("domino",), ("vessel",), ("vessel", "sphere"), ("measures",)
_BLAST_PROBITS = {"tank": (-18.96, 2.44), "vessel": (-42.44, 4.33), "slender": (-28.07, 3.16), "small": (-17.79, 2.18)}
_FIRE = ("thermal", "multipoint", "exposure", "risk", "domino")


def _by_diameter(name: str, values: list[float], origin: str, meaning: str, used_by: str) -> dict[str, Constant]:
    return {
        f"{name}_dn{size}": Constant(value, "provisional", origin, f"{meaning}, DN{size}", (used_by,), most=1, least=0)
        for size, value in zip(TABLE_DIAMETERS, values, strict=True)
    }


CONSTANTS = MappingProxyType(
    {
        "flow_decay_factor": Constant(0.33, "ours", "c_fer", "design flow over the first flow", most=1),
        "discharge_coefficient": Constant(0.62, "ours", "c_fer", "of an open pipe end or a hole", most=1),
        "overpressure_cap_pa": Constant(900e3, "ours", "assumed", "ceiling on overpressure, which is singular at 0 m"),
        "impulse_nearest_m": Constant(1.0, "ours", "assumed", "impulse is taken no nearer than this"),
        "pipe_roughness_m": Constant(45e-6, "provisional", "no_source", "of the wall, for friction", _FIRE, most=0.005),
        "isolated_length_m": Constant(16e3, "ours", "us_reports", "between valves; the median of US ruptures", _FIRE),
        "open_length_m": Constant(
            16e3, "ours", "assumed", "of line that feeds a rupture while the valves are open", ("bell",)
        ),
        "isolation_time_s": Constant(
            3600.0, "ours", "us_reports", "until valves shut; about the median of US ruptures", _FIRE
        ),
        "repair_time_s": Constant(
            72 * 3600.0, "ours", "assumed", "until a failed element carries gas again", ("supply",)
        ),
        "leak_hole_m": Constant(0.05, "ours", "assumed", "diameter of a leak", ("risk", "thermal"), most=1),
        "hole_radiant_fraction": Constant(
            0.15, "ours", "set_against_jets", "of a jet from a hole; set against fires", ("power_law",), 1
        ),
        "crater_speed_share": Constant(
            0.25, "ours", "assumed", "of the jets' speed, left to a crater fire", ("wind",), 1, 0.01
        ),
        "rupture_radiant_fraction": Constant(
            0.20, "ours", "set_against_fires", "of a rupture's fire; set against fires", _FIRE, 1
        ),
        "flux_cap_w_m2": Constant(
            200e3, "ours", "assumed", "ceiling on heat flux, which is singular in the flame", _FIRE, least=40e3
        ),
        "scorch_flux_w_m2": Constant(
            12.5e3, "ours", "set_against_fires", "at 60 s, burns the ground; set against fires", ("thermal",), least=1e3
        ),
        "fragment_range_m": Constant(
            200.0, "ours", "fragments", "farthest throw; from accident reports", ("fragments", "domino")
        ),
        "most_prompt_ignition": Constant(
            0.9, "ours", "assumed", "ceiling on the fitted chance of ignition", ("phmsa",), 1
        ),
        **_by_diameter(
            "prompt_ignition", [0.1, 0.3, 0.5, 0.6, 0.74, 0.72], "table", "chance of prompt ignition", "table"
        ),
        **_by_diameter(
            "crater_share", [0.95, 0.7, 0.5, 0.4, 0.3, 0.2], "no_source", "share of fires in the crater", "zones"
        ),
        "leak_ignition": Constant(
            0.047, "ours", "us_leak_ignition", "chance that a leak ignites; from US reports", most=1, least=0
        ),
        "hydrogen_ignition": Constant(
            1.0, "ours", "assumed", "at once, of a rupture above 20 % hydrogen", ("hydrogen",), 1, 0
        ),
        "isolation_fails": Constant(0.1, "ours", "assumed", "chance that the valves fail to shut", most=1, least=0),
        "suppression_fails": Constant(0.5, "ours", "assumed", "chance that fire suppression fails", most=1, least=0),
        "line_ruptures_per_km": Constant(
            2.6e-5, "ours", "us_ruptures", "a year, of a buried line; from US reports", least=0
        ),
        "line_leaks_per_km": Constant(
            7.4e-5, "ours", "us_reports", "a year, of a buried line; from US reports", least=0
        ),
        "piping_ruptures_per_km": Constant(1e-4, "checked", "purple_unrecorded", "a year, of station piping", least=0),
        "piping_leaks_per_km": Constant(5e-4, "checked", "purple_unrecorded", "a year, of station piping", least=0),
        "unit_ruptures": Constant(
            1e-4, "provisional", "purple_recalled", "a year, of a compressor or another item", least=0
        ),
        "unit_leaks": Constant(
            5e-4, "provisional", "purple_recalled", "a year, of a compressor or another item", least=0
        ),
        "vessel_bursts": Constant(
            1e-6, "provisional", "purple_recalled", "a year, of an item that holds a volume", _VESSEL, least=0
        ),
        "burst_delayed_ignition": Constant(
            1.0, "ours", "assumed", "chance that a vessel's cloud is lit later", _VESSEL, 1, 0
        ),
        "fireball_flux_w_m2": Constant(
            270e3, "provisional", "mishap_flux", "at the surface of a fireball", _BALL, 1e6, 50e3
        ),
        "slab_factor": Constant(1 / 5, "checked", "plates", "on failures by digging, under a slab", _MEASURES, 1),
        "slab_and_tape_factor": Constant(
            1 / 30, "checked", "plates", "the same, under a slab and warning tape", _MEASURES, 1
        ),
        "cover_decay_per_m": Constant(
            2.4, "provisional", "dutch_cover", "how fast failures by digging fall with cover", _MEASURES, 10, 0
        ),
        "usual_cover_m": Constant(1.0, "ours", "assumed", "of a buried pipe that states none", _MEASURES, 10),
        "measure_years": Constant(50.0, "ours", "assumed", "that a measure lasts, if it states none", _MEASURES, 1e3),
        **{
            f"{name}_scale": Constant(1.0, "ours", "assumed", f"what-if factor on {meaning}", ("scaled",), 1e3, 0)
            for name, meaning in {
                "pipeline_rupture": "the ruptures of all pipelines",
                "equipment_failure": "the failures of all equipment",
                "prompt_ignition": "the chance of prompt ignition",
                "occupancy": "the study's people, in societal risk",
            }.items()
        },
        "crossing_length_m": Constant(50.0, "ours", "assumed", "of pipe that a crossing flags"),
        "route_gap_m": Constant(
            20.0,
            "ours",
            "assumed",
            "widest gap in a drawing that a sliding mile or kilometre crosses",
            ("risk", "landuse"),
            500,
            0,
        ),
        "burst_impulse_factor": Constant(
            200.0, "provisional", "sadovsky_impulse", "of the primary wave's impulse", _HARM
        ),
        "indoor_some_die_pa": Constant(
            10e3, "provisional", "purple_recalled", "overpressure from which some die indoors", _RISK
        ),
        "indoor_share_dying": Constant(0.025, "provisional", "purple_recalled", "the share who then die", _RISK, 1, 0),
        "indoor_all_die_pa": Constant(
            30e3, "provisional", "purple_recalled", "overpressure from which all die indoors", _RISK
        ),
        "dangerous_dose_tdu": Constant(
            1000.0, "provisional", "dangerous_dose", "of heat, in (kW/m²)^(4/3)·s", ("uk",), least=100
        ),
        "dangerous_overpressure_pa": Constant(
            14e3, "provisional", "dangerous_dose", "the blast that counts as that dose", ("uk",)
        ),
        "home_by_day": Constant(
            0.7, "provisional", "purple_recalled", "share of residents at home by day", _PEOPLE, 1, 0
        ),
        "at_work_by_night": Constant(
            0.1, "ours", "assumed", "share of a building's users there by night", _PEOPLE, 1, 0
        ),
        "storey_height_m": Constant(
            3.0, "ours", "assumed", "for a building that states its height and no storeys", _PEOPLE
        ),
        "least_height_m": Constant(
            4.0, "ours", "assumed", "of a building: a storey and its roof", ("exposure", *_HARM)
        ),
        "people_per_dwelling": Constant(
            2.5, "ours", "assumed", "for a home that states its dwellings and no people", _PEOPLE
        ),
        "point_building_m2": Constant(100.0, "ours", "assumed", "footprint of a building given as a point", _PEOPLE),
        **{
            f"{use}_m2_per_person": Constant(area, "ours", "assumed", f"floor area for each person: {use}", _PEOPLE)
            for use, area in {
                "housing": 40.0,
                "school": 8.0,
                "hospital": 20.0,
                "workplace": 40.0,
                "gathering": 5.0,
            }.items()
        },
        **{
            f"{build}_blast_{term}": Constant(
                value, "provisional", "blast_escalation", f"blast probit, {build} equipment", _DOMINO, least=-1e3
            )
            for build, terms in _BLAST_PROBITS.items()
            for term, value in zip("ab", terms, strict=True)
        },
        "vessel_heat_from_w_m2": Constant(
            45e3, "provisional", "vessel_heat", "flux that a vessel or a pipe bears", _DOMINO
        ),
        "vessel_heat_exponent": Constant(
            0.947, "provisional", "vessel_heat", "its time to failure: of the flux", _DOMINO
        ),
        "vessel_heat_factor": Constant(
            8.835, "provisional", "vessel_heat", "its time to failure: of the volume", _DOMINO
        ),
        "heat_probit_a": Constant(9.25, "provisional", "heat_probit", "probit of failure in a fire", _DOMINO),
        "heat_probit_b": Constant(1.847, "provisional", "heat_probit", "probit of failure in a fire", _DOMINO),
        "fragment_count": Constant(3.0, "ours", "assumed", "pieces thrown by a rupture", _DOMINO, least=0),
        "crater_half_width": Constant(10.0, "ours", "observed_craters", "of a crater, in pipe diameters", _DOMINO),
        "crater_failure": Constant(1.0, "ours", "assumed", "chance that what lies in a crater fails", _DOMINO, 1, 0),
        "room_share_burning": Constant(0.5, "provisional", "room_factors", "of the gas in a room", _DOMINO, 1),
        "room_leakiness": Constant(3.0, "provisional", "room_factors", "divides the pressure in a room", _DOMINO),
        "room_free_share": Constant(0.8, "ours", "assumed", "of a building's volume", _DOMINO, 1),
        "room_leak_time_s": Constant(120.0, "ours", "assumed", "that a leak fills a room before it ignites", _DOMINO),
        "item_height_m": Constant(
            8.0, "ours", "assumed", "of a building or tank that states none, and no volume", _DOMINO
        ),
        "low_item_height_m": Constant(
            3.0, "ours", "assumed", "of other equipment behind a wall, if it states none", _DOMINO
        ),
        "item_volume_m3": Constant(10.0, "ours", "assumed", "of other equipment that states none", _DOMINO),
        "day_share": Constant(
            0.44, "provisional", "purple_recalled", "share of the time that is day", ("ignition", "risk"), 1
        ),
        **{
            f"{use}_ignition_{time}": Constant(
                value,
                "provisional",
                "ignition_densities",
                f"sources per ha, {use} land by {time}",
                ("ignition",),
                least=0,
            )
            for use, values in {"industrial": (0.25, 0.17), "urban": (0.20, 0.13), "rural": (0.0099, 0.0065)}.items()
            for time, value in zip(("day", "night"), values, strict=True)
        },
        "class_energy_divisor": Constant(
            16.534, "provisional", "hazard_class", "hazard class: scales the energy potential"
        ),
        "class_1_potential": Constant(
            37.0, "provisional", "hazard_class", "hazard class I above this energy potential"
        ),
        "class_2_potential": Constant(
            27.0, "provisional", "hazard_class", "hazard class II from this energy potential"
        ),
        "class_1_mass_kg": Constant(
            5000.0, "provisional", "hazard_class", "hazard class I above this mass at 46 MJ/kg"
        ),
        "class_2_mass_kg": Constant(
            2000.0, "provisional", "hazard_class", "hazard class II from this mass at 46 MJ/kg"
        ),
    }
)

DEFAULTS = MappingProxyType({name: constant.value for name, constant in CONSTANTS.items()})
