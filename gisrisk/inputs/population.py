"""A population raster."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Literal

from gisrisk.inputs.log import Log
from gisrisk.inputs.rasters import Raster, is_raster, read_raster
from gisrisk.inputs.schema import Folded, LayerSpec

_PER_HECTARE = {"per_cell": 0.0, "per_ha": 1.0, "per_km2": 0.01}


class PopulationSpec(LayerSpec):
    values: Annotated[Literal["per_cell", "per_ha", "per_km2"], Folded] = "per_cell"


@dataclass(frozen=True)
class Population:
    raster: Raster
    per_hectare: float  # people for each unit of a cell's value; 0 if the values are counts


def read_population(spec: PopulationSpec, folder: Path, log: Log) -> Population | None:
    if not is_raster(spec):
        log.about("population", str(spec.path)).problem("It must be a raster. People in buildings go in [buildings].")
        return None
    raster = read_raster("population", spec, folder, log)
    if raster is None:
        return None
    if "values" not in spec.model_fields_set:
        tell = raster.log.warn if "dens" in raster.path.name.casefold() else raster.log.note
        tell(
            "people_per_cell_assumed",
            'Its values were taken as people per cell. For a density, set values = "per_km2" or "per_ha".',
        )
    raster.log.note(
        "nodata_as_empty", "Cells with no data were taken as empty, as population grids mark water and empty land so."
    )
    return Population(raster, _PER_HECTARE[spec.values])
