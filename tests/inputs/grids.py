"""Rasters for tests."""

import rasterio


def write_raster(path, values, crs, west, north, cell, driver="GTiff", dtype="float32", **options):
    place = {"crs": rasterio.CRS.from_user_input(crs), "transform": rasterio.Affine(cell, 0, west, 0, -cell, north)}
    with rasterio.open(path, "w", driver, *values.shape[::-1], 1, dtype=dtype, **place, **options) as file:
        file.write(values.astype(dtype), 1)
    return path
