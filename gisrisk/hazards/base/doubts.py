"""Where a pipe or a choice of models strains the physics."""

from collections.abc import Sequence

from gisrisk.hazards.base.footprints import Footprints
from gisrisk.hazards.base.method import Method
from gisrisk.inputs.log import Log
from gisrisk.physics import friction, release


def warn_of_method(method: Method, log: Log) -> None:
    if (method.models.outflow, method.models.fireball) == ("friction", "none"):
        log.warn(
            "outflow_without_fireball",
            "The friction outflow without the fireball leaves out the heat of the first seconds, so heat and risk are "
            'too low. Take out fireball = "none", or set outflow = "bell".',
        )
    if method.weather.is_still:
        log.note(
            "still_air",
            "The air is still. A wind would lean upright flames, and carry their heat farther downwind.",
        )
    else:
        log.note(
            "worst_wind",
            "Risk weights the winds by their shares. Zones, loads, lethality and the chance that a fire fails an item "
            "take each upright flame as leaning straight at the place, in winds up to {speed:.3g} m/s.",
            speed=method.weather.speeds[-1],
        )


def warn_of_doubts(footprints: Footprints, log: Log, ids: Sequence[str] | None = None) -> None:
    pipe, flow = footprints.pipe, footprints.fire.outflow
    if pipe.pressure < release.choking_pressure(footprints.gas):
        log.warn("flow_not_sonic", "The pressure is too low for sonic flow, so the release rate is overstated.", ids)
    elif pipe.pressure < friction.LEAST_PRESSURE and footprints.method.models.outflow == "friction":
        log.note(
            "outflow_pressure_low",
            "The outflow model holds from {least:g} MPa. Below that it overstates the flow and the gas lost.",
            ids,
            least=friction.LEAST_PRESSURE / 1e6,
        )
    if flow.friction * flow.isolated_length / 2 / pipe.diameter < flow.least_resistance:
        log.warn(
            "isolated_length_short",
            "The isolated length is too short for the outflow model (f·L/D is below {least:g}), "
            "so the flow once the valves have shut is extrapolated.",
            ids,
            least=flow.least_resistance,
        )
    if footprints.leak_is_hotter:
        log.note(
            "leak_hotter_than_rupture",
            "A leak's steady flame is in places hotter than the fire of a rupture, whose flow falls at once. Its "
            "thermal zones and the heat flux on buildings cover both. Lethality is that of a rupture.",
            ids,
        )
    if footprints.is_rich_in_hydrogen:
        log.warn(
            "hydrogen_unmeasured",
            "It carries {share:.3g} % hydrogen. No rupture of a line with more than 10 % has been measured, so its "
            "fire, ignition and explosion are extrapolated from far smaller jets.",
            ids,
            share=100 * footprints.gas.hydrogen,
        )
    if footprints.ignites_as_hydrogen and footprints.prompt_ignition == 1:
        log.warn(
            "hydrogen_explosion_not_in_risk",
            "Its ruptures are taken to ignite at once. The explosion of a jet that is lit late is in its zones and in "
            "the highest loads, but adds nothing to risk. To count it, set hydrogen_ignition below 1.",
            ids,
        )
    _warn_of_stated_release(footprints, log, ids)


def _warn_of_stated_release(footprints: Footprints, log: Log, ids: Sequence[str] | None) -> None:
    if not footprints.design_mass / 3 < footprints.cloud_mass < footprints.design_mass * 30:
        log.warn(
            "cloud_mass_far_from_design",
            "The cloud mass, {used:.4g} kg, is far from the {design:.4g} kg that the diameter and "
            "pressure give. The zones follow the given value: check it and its unit.",
            ids,
            used=footprints.cloud_mass,
            design=footprints.design_mass,
        )
    if footprints.pipe.cloud_mass and footprints.inventory:
        log.warn(
            "cloud_mass_of_connection",
            "Its cloud mass was taken as that of its connection. Its volume holds {held:.4g} kg more, and its "
            "zones are those of both.",
            ids,
            held=footprints.inventory,
        )
    if not footprints.design_rate / 3 < footprints.release_rate < footprints.design_rate * 30:
        log.warn(
            "release_rate_far_from_design",
            "The release rate, {used:.4g} kg/s, is far from the {design:.4g} kg/s that the diameter and "
            "pressure give. The zones follow the given value: check it and its unit.",
            ids,
            used=footprints.release_rate,
            design=footprints.design_rate,
        )
