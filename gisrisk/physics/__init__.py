"""Consequence models as functions on arrays, in SI units. No GIS and no files.

Pipe pressures are gauge. Bad arguments raise ``ValueError``.
"""

from gisrisk.physics.blast import destruction_radii, impulse, overpressure, tnt_mass
from gisrisk.physics.cloud import lel_radius
from gisrisk.physics.gas import Gas
from gisrisk.physics.harm import collapse, eardrum_rupture, heavy_damage
from gisrisk.physics.release import design_release_rate, gas_content, rupture_length
from gisrisk.physics.sector_jet import jet_length

__all__ = [
    "Gas",
    "collapse",
    "design_release_rate",
    "destruction_radii",
    "eardrum_rupture",
    "gas_content",
    "heavy_damage",
    "impulse",
    "jet_length",
    "lel_radius",
    "overpressure",
    "rupture_length",
    "tnt_mass",
]
