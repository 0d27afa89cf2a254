import numpy as np
import pytest
import rasterio
import shapely
from PIL import Image, ImageSequence

from gisrisk.outputs.tiff_tiles import fill_missing_tiles
from tests.inputs.grids import write_raster
from tests.sites import pipes, run


def test_libtiff_reads_the_demos_risk_as_gdal_does(demo_folder):
    with Image.open(demo_folder / "risk.tif") as image, rasterio.open(demo_folder / "risk.tif") as file:
        risk, *overviews = (np.array(page) for page in ImageSequence.Iterator(image))
        assert np.array_equal(risk, file.read(1))
        assert len(overviews) == len(file.overviews(1)) > 0


@pytest.mark.parametrize("bigtiff", ["yes", "no"])
@pytest.mark.parametrize("tiles", [1, 3])
def test_missing_tiles_read_as_zeros(tmp_path, bigtiff, tiles):
    values = np.zeros((256 * tiles, 256 * tiles))
    values[300:310, 300:310] = 0.5
    layout = {"tiled": True, "sparse_ok": True, "compress": "deflate", "predictor": 3, "bigtiff": bigtiff}
    fill_missing_tiles(path := write_raster(tmp_path / "r.tif", values, 32635, 0, 0, 10, **layout))
    with Image.open(path) as image:
        assert np.array_equal(image, values)


def test_empty_land_takes_next_to_no_room(tmp_path):
    apart = pipes([shapely.LineString([(at, at), (at + 100, at)]) for at in (0, 200_000)], diameter_mm=300)
    run(apart, analyses=["risk"], cell_size="10 m", outputs=["geopackage"]).save(tmp_path)
    with rasterio.open(tmp_path / "risk.tif") as file:
        assert file.width * file.height > 3e8
    assert (tmp_path / "risk.tif").stat().st_size < 300_000
