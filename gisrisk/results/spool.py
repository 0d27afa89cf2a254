"""Result layers that go to disk, a part at a time, once they outgrow memory."""

import pickle
from collections import defaultdict
from collections.abc import Iterator, Mapping
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from gisrisk.errors import OutputError
from gisrisk.inputs.longitudes import wrapped
from gisrisk.spatial.frames import WGS84

MOST_ROWS, MOST_VERTICES = 50_000, 1_000_000  # of a part


def unpacked(table: pd.DataFrame) -> pd.DataFrame:
    """A part of a spool with shapes in place of their bytes. Any other table stays as it is."""
    if "geometry" not in table or isinstance(table, gpd.GeoDataFrame):
        return table
    return gpd.GeoDataFrame(table.assign(geometry=shapely.from_wkb(table["geometry"].to_numpy())), crs=WGS84)


def around(table: pd.DataFrame, middle: float = 0.0) -> pd.DataFrame:
    """With its shapes within 180° of a longitude. By default that is as they are stored: cut at the 180th meridian."""
    if "geometry" not in table:
        return table
    shapes = wrapped(before := table["geometry"].to_numpy(), middle)
    return table if shapes is before else table.assign(geometry=gpd.GeoSeries(shapes, table.index, crs=WGS84))


def stacked(tables: list[pd.DataFrame]) -> pd.DataFrame:
    """Empty tables are left out, since they would blur the types of the columns."""
    return pd.concat([table for table in tables if len(table)] or tables[:1])


class Spool:
    """Takes tables with the same columns. Those that share a part are put in the order of their index."""

    def __init__(self) -> None:
        self.rows = 0
        self.shape_types: set[int] = set()
        self.kinds: dict[str, set[str]] = defaultdict(set)  # what each column of Python objects holds
        self._waiting: list[pd.DataFrame] = []
        self._fill = 0.0
        self._parts: list[tuple[Path, shapely.Geometry | None]] = []
        self._folder: TemporaryDirectory[str] | None = None  # goes when the spool does

    def __len__(self) -> int:
        return self.rows

    def __getstate__(self) -> dict[str, Any]:
        return self.__dict__ | {"_folder": None}  # a worker reads the files, and must not remove them

    def add(self, table: pd.DataFrame) -> None:
        if self._fill >= 1:
            self._flush()
        vertices = shapely.get_num_coordinates(table["geometry"].to_numpy()).sum() if "geometry" in table else 0
        self._waiting.append(table)
        self._fill += max(len(table) / MOST_ROWS, vertices / MOST_VERTICES)

    def closed(self) -> "pd.DataFrame | Spool":
        """The layer itself, if it is no more than one part."""
        if not self._parts:
            return self._taken()
        self._flush()
        return self

    def parts(self, within: shapely.Geometry | None = None) -> Iterator[pd.DataFrame]:
        """With geometry as WKB. ``within`` skips parts that lie elsewhere, but there is always one."""
        files = [file for file, extent in self._parts if within is None or shapely.intersects(within, extent)]
        return (pickle.loads(file.read_bytes()) for file in files or [self._parts[-1][0]])

    def _taken(self) -> pd.DataFrame:
        tables, self._waiting, self._fill = self._waiting, [], 0
        return stacked(tables).sort_index().reset_index(drop=True)

    def _flush(self) -> None:
        table, extent = around(self._taken()), None
        if table.empty:
            return
        for name in table.columns[table.dtypes == object]:  # noqa: E721
            self.kinds[name].add(pd.api.types.infer_dtype(table[name]))
        if "geometry" in table:
            shapes = table["geometry"].to_numpy()
            self.shape_types |= set(np.unique(shapely.get_type_id(shapes)).tolist())
            table, extent = pd.DataFrame(table).assign(geometry=shapely.to_wkb(shapes)), shapely.total_bounds(shapes)
        try:
            self._folder = self._folder or TemporaryDirectory(prefix="gisrisk-", ignore_cleanup_errors=True)
            file = Path(self._folder.name) / f"{len(self._parts)}.pickle"
            file.write_bytes(pickle.dumps(table, pickle.HIGHEST_PROTOCOL))
        except OSError as error:
            raise OutputError(
                f"Results could not be kept in the temporary folder: {error.strerror}. "
                "Free some space, or name another folder in the variable TMPDIR."
            ) from error
        self._parts.append((file, None if extent is None else shapely.box(*extent)))
        self.rows += len(table)


class Layers(Mapping[str, pd.DataFrame]):
    """By name. Looking one up loads the whole of it, so code that may meet a large one reads its `parts`."""

    def __init__(self, held: Mapping[str, "pd.DataFrame | Spool"] | None = None) -> None:
        self.held = dict(held or {})

    def __getitem__(self, name: str) -> pd.DataFrame:
        if isinstance(layer := self.held[name], Spool):
            layer = self.held[name] = unpacked(pd.concat(layer.parts(), ignore_index=True))
        return layer

    def __contains__(self, name: object) -> bool:
        return name in self.held

    def __iter__(self) -> Iterator[str]:
        return iter(self.held)

    def __len__(self) -> int:
        return len(self.held)

    def count(self, name: str) -> int:
        return len(self.held.get(name, ()))

    def parts(self, name: str, within: shapely.Geometry | None = None) -> Iterator[pd.DataFrame]:
        """None if there is no such layer. Pass a part through `unpacked` before using its geometry."""
        if isinstance(layer := self.held.get(name), Spool):
            yield from layer.parts(within)
        elif layer is not None:
            yield layer

    def columns(self, name: str, wanted: list[str]) -> pd.DataFrame:
        """Those of some columns that a layer has, for all its rows."""
        return pd.concat([pd.DataFrame(part).filter(wanted) for part in self.parts(name)], ignore_index=True)

    def cut_at_180(self) -> None:
        """Those on disk were cut on their way there."""
        self.held = {name: layer if isinstance(layer, Spool) else around(layer) for name, layer in self.held.items()}

    def spill(self) -> None:
        """Put the long ones on disk."""
        for name, layer in self.held.items():
            if not isinstance(layer, Spool) and len(layer) > MOST_ROWS:
                self.held[name] = spooled(in_parts(layer.reset_index(drop=True)))


def in_parts(table: pd.DataFrame) -> Iterator[pd.DataFrame]:
    return (table.iloc[start : start + MOST_ROWS] for start in range(0, max(len(table), 1), MOST_ROWS))


def spooled(tables: Iterator[pd.DataFrame]) -> "pd.DataFrame | Spool":
    spool = Spool()
    for table in tables:
        spool.add(table)
    return spool.closed()
