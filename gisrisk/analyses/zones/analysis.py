"""The zones of whole sources, and those of single ruptures."""

from typing import Annotated, Literal

import numpy as np
import pandas as pd

from gisrisk.analyses.frequency.ruptures import MOST_RUPTURES, rupture_count
from gisrisk.analyses.frequency.settings import FrequencySettings
from gisrisk.analyses.frequency.stages import ranked_ruptures
from gisrisk.analyses.sources.stages import sources
from gisrisk.analyses.zones import areas
from gisrisk.engine.analysis import Analysis, Hook, Result
from gisrisk.engine.stages import Context, Stage, ValueStage
from gisrisk.inputs.schema import Folded
from gisrisk.results.spool import Spool

MORE_ZONES = Hook[pd.DataFrame]()  # rows for the zones layer that belong to no hazard

_MOST_RUPTURES_WITH_ZONES = 200_000


class ZoneSettings(FrequencySettings):
    rupture_zones: Annotated[Literal["worst", "all"], Folded] = "worst"


def _check(context: Context) -> None:
    settings = context.settings(ZoneSettings)
    count = rupture_count(sources(context), settings.spacing)
    if settings.rupture_zones == "all" and _MOST_RUPTURES_WITH_ZONES < count <= MOST_RUPTURES:
        context.log.problem(
            f'rupture_zones = "all" would draw the zones of {count:,} ruptures; the limit is '
            f'{_MOST_RUPTURES_WITH_ZONES:,}. Widen the spacing, or set rupture_zones = "worst".'
        )


@Stage
def zones(context: Context) -> pd.DataFrame | Spool:
    found, spool, count = sources(context), Spool(), 0
    for part in context.map("Zones", areas.source_zones, found, found.batches()):
        spool.add(part.set_axis(part.index + count))
        count += len(part)
    for more in context.gather(MORE_ZONES):
        spool.add(more[part.columns].set_axis(np.arange(len(more)) + count))
        count += len(more)
    return spool.closed()


@ValueStage
def _drawn_ruptures(context: Context) -> pd.DataFrame:
    points = ranked_ruptures(context)
    drawn = points if context.settings(ZoneSettings).rupture_zones == "all" else points[points["hot_spot"].notna()]
    return drawn[["rupture_id", "source", "azimuth_deg", "lon", "lat"]]


def _result(context: Context) -> Result:
    single = areas.rupture_zones(sources(context), _drawn_ruptures(context))
    return Result({"zones": zones(context), "rupture_zones": single})


ANALYSIS = Analysis(_result, "zones", 20, ZoneSettings, is_on=lambda _: True, check=_check, always=True)
