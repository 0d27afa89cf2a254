"""The layer of the winds."""

from gisrisk.results.schema import Declared, ResultLayer, real

LAYERS: Declared = [
    ResultLayer("winds", "case of wind", [real("wind_m_s", "m/s"), real("wind_from_deg", "°"), real("share")])
]
