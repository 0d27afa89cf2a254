"""Limits well above real use. Past them a run would not finish, so it is refused at once."""

import numpy as np
import shapely

from gisrisk.analyses.sources.sources import Sources
from gisrisk.inputs.log import Log
from gisrisk.inputs.settings import Settings
from gisrisk.spatial.frames import grown_boxes, hectares

MOST_RUPTURES = 10_000_000
MOST_RUPTURES_WITH_ZONES = 200_000
MOST_CELLS = 500_000_000
_USUAL_CELLS = 40_000_000  # the most that a grid gets unless the study sets its cell size
_HIGHEST_LATITUDE = 88.0


def check_limits(sources: Sources, settings: Settings, analyses: list[str], middle: float, log: Log) -> None:
    length = sources.lengths.sum()
    parts = np.maximum(settings.spacing, sources.least_part)
    count = round(length / settings.spacing + (hectares(sources.geometry) * 1e4 / parts**2).sum())
    if "risk" in analyses:
        log.about("equipment", "").warn(
            "todo",
            "Its area is so large against its fire that its releases were spread coarsely, so its risk is rough. "
            "Draw the items that stand there.",
            sources.ids[sources.least_part > 4 * sources.grain],
        )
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
    if "risk" in analyses and (cells := _area_at_risk(sources) / cell_size(sources, settings) ** 2) > MOST_CELLS:
        log.problem(
            f"Cells of {settings.cell_size:g} m make a risk grid of {cells:,.0f} cells; the limit is {MOST_CELLS:,}. "
            f'Set cell_size = "{np.ceil(np.sqrt(_area_at_risk(sources) / MOST_CELLS)):g} m" or more, or remove it.'
        )
    west, south, east, north = shapely.bounds(grown_boxes(sources.geometry, sources.reach)).T
    log.problem(
        "Zones would come near a pole, which is not supported. Check the coordinates.",
        sources.ids[(south < -_HIGHEST_LATITUDE) | (north > _HIGHEST_LATITUDE)],
    )
    log.problem(
        "The sources and their zones go all the way round the globe. Check the coordinates, or study them in parts.",
        sources.ids[((west < middle - 180) | (east > middle + 180)) & (np.maximum(-south, north) <= _HIGHEST_LATITUDE)],
    )


def cell_size(sources: Sources, settings: Settings) -> float:
    """The study's; or 10 m, but finer where all fires are small and coarser for a long network [m]."""
    if settings.cell_size is not None:
        return settings.cell_size
    fine = max(size for size in (0.5, 1, 2, 5, 10) if size <= max(sources.harm_reach.max() / 30, 0.5))
    sizes = (0.5, 1, 2, 5, 10, 20, 50, 100, 200, 500, 1000)
    return next(
        (size for size in sizes if size >= fine and _area_at_risk(sources) / size**2 <= _USUAL_CELLS), sizes[-1]
    )


def _area_at_risk(sources: Sources) -> float:
    return float((2 * sources.harm_reach * (sources.lengths + 2 * sources.harm_reach)).sum())
