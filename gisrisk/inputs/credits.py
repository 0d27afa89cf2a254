"""Whom a map must credit for its inputs."""

from collections.abc import Iterable, Mapping
from typing import Any

import pandas as pd

OPENSTREETMAP = "© OpenStreetMap contributors (ODbL)"

# As GDAL, Geofabrik, QuickOSM, osmnx, ohsome and Overpass's CSV name them.
_OSM_COLUMNS = {"osm_id", "osm_way_id", "osm_type", "other_tags", "osmid", "@osmid", "@lat", "man_made"}
_OSM_KIND_COLUMNS = {"@id", "id", "@type", "element", "element_type"}
_OSM_KIND = r"(?:node|way|relation)(?:/\d+)?"


def is_from_osm(table: pd.DataFrame) -> bool:
    """Whether a table has the columns or the ids that exports of OpenStreetMap have.

    >>> [is_from_osm(pd.DataFrame({"id": [each]})) for each in ("way/4711", "highway 7", 4711)]
    [True, False, False]
    """
    columns = {str(name).strip().casefold(): cells for name, cells in table.items()}
    if columns.keys() & _OSM_COLUMNS:
        return True
    telling = (columns[name] for name in columns.keys() & _OSM_KIND_COLUMNS if columns[name].dtype.kind not in "iuf")
    return any(cells.astype(str).str.fullmatch(_OSM_KIND).any() for cells in telling)


def credited(own: str | None, table: pd.DataFrame | None = None) -> dict[str, list[str]]:
    """The entry for an input's record: the study's credit, and OpenStreetMap's where that is due and not yet given."""
    found = [own] if own else []
    if table is not None and "OpenStreetMap contributors" not in (own or "") and is_from_osm(table):
        found.append(OPENSTREETMAP)
    return {"credits": found} if found else {}


def credits_of(origins: Iterable[Mapping[str, Any]]) -> list[str]:
    """Those of the records of some inputs, each once."""
    return list(dict.fromkeys(credit for origin in origins for credit in origin.get("credits", ())))
