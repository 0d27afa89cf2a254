"""What every format reader returns, and how one of a file's layers is chosen."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import shapely

from gisrisk.errors import InputError, listing
from gisrisk.inputs.columns import exact
from gisrisk.inputs.fields import ANY_SHAPE, Role, Shape
from gisrisk.inputs.log import Log
from gisrisk.inputs.numbers import DecimalMark
from gisrisk.inputs.schema import LayerSpec

MOST_FEATURES = 20_000_000  # in one layer


@dataclass(frozen=True)
class RawLayer:
    """A layer as its file has it. The table's index numbers the features the way their user sees them."""

    table: pd.DataFrame
    geometry: pd.Series | None = None  # shapely objects, with the table's index; None for a plain table
    crs: Any = None
    wkb: bool = False  # the geometry is still bytes
    decimal: DecimalMark | None = None
    units: Mapping[str, str] = field(default_factory=dict)  # that the format itself defines, by field
    short_names: bool = False  # the format cuts column names to ten characters
    untyped: bool = False  # its cells are text, numbers included
    vertices: bool = False  # its points came from coordinate columns, and may be the vertices of lines
    drawing: bool = False  # the format mixes markers, labels and outlines with the features that matter
    curved: Sequence[int] = ()  # the rows whose curves the reader made straight
    unclosed: Sequence[int] = ()  # and those whose rings it closed

    def rows(self, keep: Any) -> "RawLayer":
        geometry = None if self.geometry is None else self.geometry[keep]
        return replace(self, table=self.table[keep], geometry=geometry)


@dataclass(frozen=True)
class Request:
    """One file to read for one role."""

    path: Path
    role: Role
    spec: LayerSpec
    log: Log


Reader = Callable[[Request], RawLayer]


class SeveralLayersError(InputError):
    def __init__(self, role: Role, names: list[str]) -> None:
        likely = next((name for name in names if name.casefold() == role.name), names[0])
        flag = {"pipelines": " or --layer", "buildings": " or --buildings-layer"}.get(role.name, "")
        super().__init__(
            f"Several layers could hold the {role.name}: {listing(map(repr, names), most=40)}. "
            f'Choose with layer = "{likely}"{flag}; a list reads several.'
        )
        self.names = names


def choose_layers(layers: Mapping[str, Collection[Shape]], request: Request) -> list[str]:
    """The layers that the study names, or else the only one whose shapes suit the role."""
    if request.spec.layer:
        return list(dict.fromkeys(exact(name, layers, "layer") for name in request.spec.layer))
    if len(layers) == 1:
        return list(layers)
    wanted = set(request.role.shapes)
    fitting = [name for name, shapes in layers.items() if not wanted or wanted.intersection(shapes)]
    if not fitting:
        raise InputError(
            f"No layer holds {' or '.join(f'{shape}s' for shape in request.role.shapes) or 'a table'}, "
            f"as the {request.role.name} need. It has: {listing(layers)}. Check that this is the right file."
        )
    if len(fitting) > 1:
        raise SeveralLayersError(request.role, fitting)
    request.log.note(
        "layer_chosen",
        "Layer {layer!r} was read: no other in the file can hold {role}.",
        layer=fitting[0],
        role=request.role.name,
    )
    return fitting


def shapes_in(geometry: pd.Series) -> set[Shape]:
    return {ANY_SHAPE[dimension] for dimension in np.unique(shapely.get_dimensions(geometry)) if dimension >= 0}


def joined(layers: list[RawLayer]) -> RawLayer:
    """Several layers of one file as one."""
    if len(layers) == 1:
        return layers[0]
    if len({str(layer.crs) for layer in layers}) > 1:
        raise InputError("The chosen layers are in different coordinate systems. Export them in one.")
    table = merged_spellings(pd.concat([layer.table for layer in layers], ignore_index=True))
    table.index += 1
    wkb = any(layer.wkb for layer in layers)
    shapes = [
        layer.geometry if layer.wkb == wkb else pd.Series(shapely.to_wkb(layer.geometry.to_numpy()), dtype=object)
        for layer in layers
        if layer.geometry is not None
    ]
    if 0 < len(shapes) < len(layers):
        raise InputError("Some of the chosen layers have no geometry. Leave them out.")
    curved = table.index[np.concatenate([layer.table.index.isin(layer.curved) for layer in layers])].tolist()
    unclosed = table.index[np.concatenate([layer.table.index.isin(layer.unclosed) for layer in layers])].tolist()
    geometry = pd.concat(shapes).set_axis(table.index) if shapes else None
    return replace(layers[0], table=table, geometry=geometry, wkb=wkb, curved=curved, unclosed=unclosed)


def as_drawing(layers: list[RawLayer]) -> RawLayer:
    """The layers of a format that keeps routes, outlines and markers side by side, as one."""
    if not (filled := [raw for raw in layers if len(raw.table)]):
        raise InputError("It has no features of the kind needed. Check that this is the right file.")
    return replace(joined(filled), drawing=True)


def merged_spellings(table: pd.DataFrame) -> pd.DataFrame:
    """``Diameter`` in some features and ``diameter`` in the others are one column."""
    first: dict[str, str] = {}
    for name in list(table.columns):
        kept = first.setdefault(name.strip().casefold(), name)
        if kept != name and not (table[kept].notna() & table[name].notna()).any():
            table[kept] = table[kept].astype(object).where(table[kept].notna(), table.pop(name)).infer_objects()
    return table


def from_frame(frame: pd.DataFrame) -> RawLayer:
    """A DataFrame, GeoDataFrame or GeoSeries as a raw layer. The named levels of its index become columns."""
    frame = frame.to_frame() if isinstance(frame, pd.Series) else frame
    if levels := [name for name in frame.index.names if name is not None and name not in frame.columns]:
        frame = frame.reset_index(level=levels)
    frame = frame.set_axis(pd.RangeIndex(1, len(frame) + 1))
    shaped = [name for name, dtype in frame.dtypes.items() if dtype.name == "geometry"]
    active = getattr(frame, "active_geometry_name", None)
    if active not in shaped:
        active = shaped[0] if len(shaped) == 1 else None
    table = pd.DataFrame(frame.drop(columns=[] if active is None else [active]))
    table.columns = distinct_names(table.columns)
    if active is None:
        return RawLayer(table)
    shapes: Any = frame[active].array
    return RawLayer(table, pd.Series(shapes.to_numpy(), index=table.index, dtype=object), shapes.crs)


def distinct_names(headers: Collection[object]) -> list[str]:
    """Column names as text. A repeat gets trailing spaces, so it stays apart and still counts as a repeat."""
    names: list[str] = []
    for position, header in enumerate(headers, 1):
        name = " ".join(str(header).split()) if header is not None else ""
        name = name or f"column {position}"
        while name in names:
            name += " "
        names.append(name)
    return names
