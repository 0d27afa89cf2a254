"""Opens raster files so that GDAL reads those files and no others.

GDAL opens a raster's mask and overviews with any driver, and some drivers, such as VRT, fetch from the network. It
looks for both as soon as it is asked which cells hold data, so that is worked out here.
"""

import os
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import numpy as np

from gisrisk.errors import InputError
from gisrisk.inputs.geometry import Mask
from gisrisk.inputs.proj_setup import installed_data
from gisrisk.physics.arrays import FloatArray

DRIVERS = {".tif": "GTiff", ".tiff": "GTiff", ".asc": "AAIGrid", ".img": "HFA"}
PICTURE_DRIVERS = DRIVERS | {".png": "PNG", ".jpg": "JPEG", ".jpeg": "JPEG"}
ALONE = {"GDAL_DISABLE_READDIR_ON_OPEN": "EMPTY_DIR", "GDAL_PAM_ENABLED": "NO"}  # hides a GeoTIFF's companions
_ERDAS = b"EHFA_HEADER_TAG"
_HUGE = 3e38  # no data, when rounded from the largest float32
_NODATA_ROUNDING = 4 * float(np.finfo(np.float32).eps)  # as GDAL allows


@contextmanager
def raster_session(**options: str) -> Iterator[None]:
    """rasterio with its own PROJ database, whichever program's PROJ_LIB or PROJ_DATA is set."""
    import rasterio
    from rasterio._env import get_proj_data_search_paths, set_proj_data_search_path

    own = installed_data(Path(rasterio.__file__).parent / "proj_data")
    with rasterio.Env(CPL_VSIL_CURL_ALLOWED_FILENAME="none", **options), warnings.catch_warnings(action="ignore"):
        before = get_proj_data_search_paths()
        if not own or not before or before == own[:1] or not {"PROJ_LIB", "PROJ_DATA"} & os.environ.keys():
            yield
            return
        set_proj_data_search_path(own[0])
        try:
            yield
        finally:
            set_proj_data_search_path(os.pathsep.join(before))


def companions(path: Path) -> list[Path]:
    """The files beside a raster that can change its values."""
    endings = [each for ending in (".aux.xml", ".aux", ".msk", ".ige") for each in (ending, ending.upper())]
    named = (path.with_name(name + ending) for name in (path.name, path.stem) for ending in endings)
    return list({each.name.casefold(): each for each in named if each.is_file()}.values())


@contextmanager
def opened(path: Path, driver: str | None = None, **options: str) -> Iterator[Any]:
    """Ask it for no masks and no overviews, unless it is a GeoTIFF that is opened `ALONE`."""
    import rasterio

    for each in companions(path):
        with each.open("rb") as file:
            start = file.read(len(_ERDAS) + 1).upper()
        if start.startswith(_ERDAS) and not start.endswith(b"\0"):  # GDAL would open it with any driver
            raise InputError(f"{each.name} beside it is not the ERDAS file that it claims to be. Delete that.")
    driver = driver or PICTURE_DRIVERS[path.suffix.lower()]
    with raster_session(**options), rasterio.open(path, driver=driver) as source:
        yield source


def mask_file(path: Path, shape: tuple[int, int]) -> Path | None:
    """The file that says which cells of a raster hold data: the raster itself, its ``.msk``, or none."""
    import rasterio

    if PICTURE_DRIVERS[path.suffix.lower()] == "GTiff":
        with opened(path, **ALONE) as source:
            if "OVERVIEW_FILE" in map(str.upper, source.tags(ns="OVERVIEWS")):
                raise InputError("It names another file as its overviews. Export it as a plain GeoTIFF.")
            if rasterio.enums.MaskFlags.per_dataset in source.mask_flag_enums[0]:
                return path
    for mask in filter(Path.is_file, (path.with_name(path.name + ending) for ending in (".msk", ".MSK"))):
        try:
            with opened(mask, "GTiff", **ALONE) as source:
                if source.shape == shape:
                    return mask
        except rasterio.errors.RasterioError:
            pass
        raise InputError(f"Its mask, {mask.name}, is not a TIFF of its size. Delete that, or export the raster again.")
    return None


def read_window(path: Path, mask: Path | None, window: Any) -> FloatArray:
    """NaN where there is no data."""
    with opened(path) as source:
        stored, nodata = source.read(1, window=window), source.nodata
        with suppress(ValueError, KeyError, IndexError):
            nodata = float(source.tags()["NODATA_VALUES"].split()[0])
        values = stored.astype(np.float64) * source.scales[0] + source.offsets[0]
    if mask is not None:
        with opened(mask, "GTiff", **ALONE) as source:
            values[(source.read_masks if mask == path else source.read)(1, window=window) == 0] = np.nan
    elif nodata is not None:
        values[is_nodata(stored, nodata)] = np.nan
    return np.asarray(values)


def is_nodata(stored: Any, nodata: float) -> Mask:
    if stored.dtype.kind != "f":
        return np.asarray(stored == np.trunc(nodata))
    if abs(nodata) > _HUGE:
        return np.asarray(stored * np.sign(nodata) > _HUGE)
    return np.asarray(np.isclose(stored.astype(np.float64), nodata, rtol=_NODATA_ROUNDING, atol=0))
