"""Firewalls and blast walls."""

from dataclasses import dataclass, replace

import numpy as np

from gisrisk.inputs import units
from gisrisk.inputs.fields import ID, NAME, Field, Role, aliases
from gisrisk.inputs.layers import Layer
from gisrisk.physics.arrays import FloatArray
from gisrisk.spatial.chainage import Track

WALLS = Role(
    "walls",
    ("line",),
    (
        ID,
        NAME,
        Field("height", aliases("висота, высота"), units.in_metres("6 m", 0, 100), cautious=min),
        Field("blast_factor", aliases("blast fact, коефіцієнт вибуху"), units.SHARE, cautious=max),
    ),
    essential=True,
)


def completed(layer: Layer) -> Layer:
    layer.log.problem(
        'It has no height. Fill it in, or give a default: defaults = { height = "6 m" }.',
        layer.ids[~layer.stated["height"]],
    )
    layer.log.note(
        "wall_without_blast_factor",
        "It states no blast_factor, so it does nothing against blast.",
        layer.ids[layer.values["blast_factor"].isna()],
    )
    layer.log.note(
        "walls_shield_equipment",
        "Walls shield only equipment, and only from heat and blast. They are taken to stand, and flames and "
        "fragments pass them. Zones, people and the loads on buildings get no credit.",
    )
    return replace(layer, values=layer.values.fillna({"blast_factor": 1.0}))


@dataclass(frozen=True)
class Walls:
    """Their straight pieces."""

    ends: FloatArray  # [piece, start and end, lon and lat]
    height: FloatArray
    blast_factor: FloatArray

    @classmethod
    def of(cls, layer: Layer | None) -> "Walls":
        if layer is None:
            return cls(np.zeros((0, 2, 2)), np.zeros(0), np.zeros(0))
        ends = [np.stack([track.start, track.end], axis=1) for track in map(Track.of, layer.geometry)]
        values = layer.values[["height", "blast_factor"]].to_numpy(float)
        return cls(np.concatenate(ends), *np.repeat(values, list(map(len, ends)), axis=0).T)
