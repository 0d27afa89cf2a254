"""Sensitivity has figures, and no layer."""

from gisrisk.results.schema import Declared

LAYERS: Declared = []
