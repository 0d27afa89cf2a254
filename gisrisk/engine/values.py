"""Any object as a value: a digest of what it holds, and the memory that it takes."""

import hashlib
import pickle
import secrets
import sys
from collections.abc import Container
from dataclasses import fields, is_dataclass
from types import MappingProxyType, SimpleNamespace
from typing import Any
from weakref import WeakKeyDictionary

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

# Of the frozen dataclasses that are compared by identity. Those are large, and turn up in many keys.
_KNOWN: WeakKeyDictionary[object, bytes] = WeakKeyDictionary()


class _Pickler(pickle.Pickler):
    """What it writes is never read back. Equal bytes mean equal values; equal values nearly always give equal bytes."""

    def reducer_override(self, value: Any) -> Any:
        if is_dataclass(value) and not isinstance(value, type):  # without its caches
            held = tuple(getattr(value, each.name) for each in fields(value) if each.compare)
            if type(value).__hash__ is object.__hash__ and value not in _KNOWN:
                _KNOWN[value] = digest_of(held)
            return type(value), (_KNOWN[value],) if type(value).__hash__ is object.__hash__ else held
        if isinstance(value, pd.DataFrame):  # by column, since its blocks tell how it was built
            active = value.active_geometry_name if isinstance(value, gpd.GeoDataFrame) else None
            return type(value), (value.index, value.columns, [column.array for _, column in value.items()], active)
        if isinstance(value, np.ndarray) and value.dtype == object and shapely.is_geometry(value).all():
            return tuple, (value.shape, shapely.to_wkb(value).ravel().tolist())
        return (dict, (dict(value),)) if isinstance(value, MappingProxyType) else NotImplemented


def digest_of(value: object) -> bytes:
    """One that cannot be taken, as of a cell that holds a function, matches nothing."""
    digest = hashlib.sha256()
    pickler = _Pickler(SimpleNamespace(write=digest.update), protocol=4)
    pickler.fast = True  # no references to earlier objects, which would tell identity from equality
    try:
        pickler.dump(value)
    except Exception:
        return secrets.token_bytes(32)
    return digest.digest()


def size_of(value: Any, seen: set[int], elsewhere: Container[int]) -> int:
    """Roughly, in bytes, without the objects whose ids are ``seen`` already, or counted ``elsewhere``."""
    if value is None or type(value) in (bool, int, float):
        return 24
    if id(value) in seen or id(value) in elsewhere:
        return 0
    seen.add(id(value))
    if isinstance(value, pd.DataFrame):
        return sum(_size_of_array(column.array) for _, column in value.items())
    if hasattr(value, "nbytes"):
        return _size_of_array(value)
    if isinstance(value, shapely.Geometry):
        return _size_of_array(np.array([value]))
    if isinstance(value, list) and value and isinstance(value[0], float):
        return 32 * len(value)
    if is_dataclass(value) or hasattr(value, "nnz"):
        value = vars(value)
    inner = value.values() if isinstance(value, dict) else value if isinstance(value, list | tuple) else ()
    return sys.getsizeof(value) + sum(size_of(each, seen, elsewhere) for each in inner)


def _size_of_array(array: Any) -> int:
    if str(getattr(array, "dtype", "")) not in ("object", "geometry"):
        return int(array.nbytes)
    cells = np.asarray(array, dtype=object).ravel()
    shapes = cells[shapely.is_geometry(cells)]
    return int(64 * len(cells) + 200 * len(shapes) + 24 * shapely.get_num_coordinates(shapes).sum())
