"""The layer of the loads on buildings."""

from gisrisk.analyses.frequency.layers import PER_YEAR
from gisrisk.results.schema import Declared, ResultLayer, real, text

LAYERS: Declared = [
    ResultLayer(
        "building_loads",
        "building, load and level",
        [
            text("id"),
            text("layer", words="role"),
            text("load", words="load"),
            real("level"),
            text("unit", words="unit"),
            real("frequency_per_year", PER_YEAR),
            real("with_domino_per_year", PER_YEAR),
        ],
    )
]
