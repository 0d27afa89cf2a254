"""GeoParquet, and plain Parquet tables."""

import geopandas as gpd
import pandas as pd

from gisrisk.errors import InputError
from gisrisk.inputs.formats.raw import RawLayer, Request, from_frame


def read_parquet(request: Request) -> RawLayer:
    from pyarrow import ArrowException, parquet

    try:
        is_geo = b"geo" in (parquet.read_schema(request.path).metadata or {})
        return from_frame((gpd if is_geo else pd).read_parquet(request.path))
    except (ArrowException, ValueError, OSError) as error:
        raise InputError(f"The file cannot be read as Parquet: {error}. Export it again.") from error
