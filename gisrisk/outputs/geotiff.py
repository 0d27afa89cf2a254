"""``risk.tif``: individual risk per year."""

from pathlib import Path

import numpy as np

from gisrisk.inputs.raster_files import ALONE, opened, raster_session
from gisrisk.outputs.tiff_tiles import fill_missing_tiles
from gisrisk.results.outcome import Outcome
from gisrisk.results.surface import Surface
from gisrisk.spatial.grids import BLOCK, Grid


def write_geotiff(outcome: Outcome, path: Path) -> None:
    """Blocks with no risk share one tile of zeros, so a long line takes little room."""
    import rasterio

    surface = outcome.surface
    assert surface is not None
    keys, cell = np.array(list(surface.blocks) or [(0, 0)]), surface.grid.cell
    first = keys.min(axis=0)
    (left, top), (width, height) = first * BLOCK, (keys.max(axis=0) - first + 1) * BLOCK
    place = {"crs": surface.grid.crs, "transform": rasterio.Affine(cell, 0, left * cell, 0, -cell, -top * cell)}
    layout = {"tiled": True, "blockxsize": BLOCK, "blockysize": BLOCK, "sparse_ok": True, "bigtiff": "if_safer"}
    packing = {"compress": "deflate", "predictor": 3, "zlevel": 3, "endianness": "little"}
    try:
        with (
            raster_session(),
            rasterio.open(path, "w", "GTiff", width, height, 1, dtype="float32", **place, **layout, **packing) as file,
        ):
            for key, values in surface.items():
                column, row = (np.array(key) - first) * BLOCK
                file.write(values, 1, window=((row, row + BLOCK), (column, column + BLOCK)))
            file.set_band_description(1, "individual risk per year")
            file.update_tags(format=outcome.summary.format, thermal_probit=outcome.summary.models["thermal_probit"])
            factors = [2**power for power in range(1, max(2, int(np.log2(max(width, height) / BLOCK)) + 1))]
            file.build_overviews(factors, rasterio.enums.Resampling.average)
        fill_missing_tiles(path)
        if read_geotiff(path, surface.grid).blocks.keys() < {key for key, values in surface.items() if values.any()}:
            raise OSError("the risk grid came out incomplete")
    except rasterio.errors.RasterioError as error:
        raise OSError(str(error)) from error


def read_geotiff(path: Path, grid: Grid) -> Surface:
    blocks, blank = {}, {None}
    with opened(path, **ALONE) as file:
        first = np.rint(np.array([file.transform.c, -file.transform.f]) / grid.cell / BLOCK).astype(int)
        for (row, column), window in file.block_windows(1):
            if (offset := file.get_tag_item(f"BLOCK_OFFSET_{column}_{row}", "TIFF", bidx=1)) in blank:
                continue
            if (values := file.read(1, window=window)).any():
                blocks[int(first[0] + column), int(first[1] + row)] = Surface.packed(values)
            else:
                blank.add(offset)
    return Surface(grid, blocks)
