"""What the page sends with its requests about a study."""

from pathlib import Path
from typing import Annotated, Any, Literal

import geopandas as gpd
import numpy as np
import shapely
from pydantic import AfterValidator
from shapely.errors import ShapelyError
from shapely.geometry import shape

from gisrisk.api import Study
from gisrisk.inputs.longitudes import wrapped
from gisrisk.inputs.uses import Use
from gisrisk.spatial.frames import WGS84
from gisrisk.workbench.bench import Bench
from gisrisk.workbench.changes import Change, Sent
from gisrisk.workbench.drafts import draft_of

Language = Literal["en", "uk"]


def _checked_plot(geometry: dict[str, Any]) -> dict[str, Any]:
    try:
        drawn = shape(geometry)
    except (ShapelyError, ArithmeticError, AttributeError, LookupError, TypeError, ValueError):
        drawn = shapely.Point()
    if drawn.is_empty or not (np.abs(shapely.get_coordinates(drawn)) <= (720, 90)).all():
        raise ValueError("It is not a GeoJSON geometry in degrees. Draw it again.")
    return geometry


class Spoken(Sent):
    language: Language = "en"


class OfStudy(Spoken):
    study: str
    changes: list[Change] = []

    def file(self, bench: Bench) -> Path:
        return bench.study_file(self.study)

    def changed(self, bench: Bench) -> Study:
        return draft_of(self.file(bench), self.changes).study.replace(language=self.language)


class Proposal(Sent):
    plot: Annotated[dict[str, Any], AfterValidator(_checked_plot)]
    use: Use
    people: float | None = None

    @property
    def layer(self) -> gpd.GeoDataFrame:
        return gpd.GeoDataFrame(geometry=wrapped(np.array([shape(self.plot)])), crs=WGS84)


class OfProposal(OfStudy):
    proposal: Proposal
