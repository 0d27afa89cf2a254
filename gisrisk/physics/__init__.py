"""Consequence models as functions on arrays, in SI units. No GIS, and no files but its tables.

Pipe pressures are gauge. Bad arguments raise ``ValueError``. A docstring's "Source" names models of
`gisrisk.physics.references`, which docs/references.md lists with their origins and checks.
"""

from gisrisk.physics.blast import destruction_radii, impulse, overpressure, tnt_mass
from gisrisk.physics.cloud import lel_radius
from gisrisk.physics.fireball import fireball_dose
from gisrisk.physics.friction import friction_outflow
from gisrisk.physics.gas import Gas
from gisrisk.physics.harm import blast_death, burns, collapse, eardrum_rupture, heavy_damage, thermal_dose
from gisrisk.physics.ignition import delayed_ignition, prompt_ignition, source_strength
from gisrisk.physics.jet_cloud import jet_cloud_length
from gisrisk.physics.mixtures import natural_gas
from gisrisk.physics.outflow import bell_outflow, gas_lost
from gisrisk.physics.primary_wave import burst_overpressure, burst_tnt
from gisrisk.physics.radiation import Air, crater_flux, flame_length, jet_flux
from gisrisk.physics.release import design_release_rate, gas_content, hole_flow, potential_impact_radius, rupture_length
from gisrisk.physics.sector_jet import jet_length

__all__ = [
    "Air",
    "Gas",
    "bell_outflow",
    "blast_death",
    "burns",
    "burst_overpressure",
    "burst_tnt",
    "collapse",
    "crater_flux",
    "delayed_ignition",
    "design_release_rate",
    "destruction_radii",
    "eardrum_rupture",
    "fireball_dose",
    "flame_length",
    "friction_outflow",
    "gas_content",
    "gas_lost",
    "heavy_damage",
    "hole_flow",
    "impulse",
    "jet_cloud_length",
    "jet_flux",
    "jet_length",
    "lel_radius",
    "natural_gas",
    "overpressure",
    "potential_impact_radius",
    "prompt_ignition",
    "rupture_length",
    "source_strength",
    "thermal_dose",
    "tnt_mass",
]
