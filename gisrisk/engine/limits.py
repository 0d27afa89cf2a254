"""Limits well above real use. Past them a run would not finish, so it is refused at once."""

import numpy as np
import shapely

from gisrisk.analyses.sources import Sources
from gisrisk.inputs.log import Log
from gisrisk.inputs.settings import Settings
from gisrisk.spatial.frames import grown_boxes

MOST_RUPTURES = 10_000_000
MOST_RUPTURES_WITH_ZONES = 200_000
_HIGHEST_LATITUDE = 88.0


def check_limits(sources: Sources, settings: Settings, log: Log) -> None:
    length = sources.lengths.sum()
    count = round(length / settings.spacing)
    if count > MOST_RUPTURES:
        log.problem(
            f"A spacing of {settings.spacing:g} m on {length / 1e3:,.0f} km gives {count:,} rupture points; the limit "
            f'is {MOST_RUPTURES:,}. Set spacing = "{np.ceil(length / MOST_RUPTURES):g} m" or more. '
            "Zones and exposed buildings do not depend on it."
        )
    elif settings.rupture_zones == "all" and count > MOST_RUPTURES_WITH_ZONES:
        log.problem(
            f'rupture_zones = "all" would draw the zones of {count:,} ruptures; the limit is '
            f'{MOST_RUPTURES_WITH_ZONES:,}. Widen the spacing, or set rupture_zones = "worst".'
        )
    west, south, east, north = shapely.bounds(grown_boxes(sources.geometry, sources.reach)).T
    at_edge = (west < -180) | (east > 180) | (south < -_HIGHEST_LATITUDE) | (north > _HIGHEST_LATITUDE)
    log.problem(
        "Zones would cross the 180th meridian or come near a pole, which is not supported. Check the coordinates.",
        sources.ids[at_edge],
    )
