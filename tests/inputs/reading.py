"""Reads one layer with no run after it."""

from pathlib import Path

from gisrisk.inputs.fields import BUILDINGS
from gisrisk.inputs.layers import read_layer
from gisrisk.inputs.log import Log
from gisrisk.inputs.schema import LayerSpec


def load(path, role=BUILDINGS, **keys):
    log = Log()
    layer = read_layer(role, LayerSpec(path=path, **keys), Path(), log)
    log.raise_problems()
    return layer


def warnings_of(layer):
    return "\n".join(notice.message for notice in layer.log.notices if notice.severity == "warning")
