"""Failure rates by cause, and what measures do to them."""

from collections.abc import Mapping, Sequence
from typing import Annotated, Any

import numpy as np
import pandas as pd
from pydantic import AfterValidator, Field

from gisrisk.analyses.sources.measures import Measure
from gisrisk.inputs.measures import cause_named
from gisrisk.inputs.schema import Table
from gisrisk.physics.arrays import FloatArray
from gisrisk.physics.failure_causes import CAUSES, REPORTED, cover_factor, rupture_share

EXCAVATION, CORROSION = CAUSES.index("excavation"), CAUSES.index("corrosion")
_ROUNDING = 0.011  # of shares that were meant to add up to 1


def _checked(shares: dict[str, float]) -> dict[str, float]:
    named = {cause_named(cause): share for cause, share in shares.items()}
    if len(named) < len(shares):
        raise ValueError("A cause is named twice. Keep one.")
    if (total := sum(named.values())) > 1 + _ROUNDING or (len(named) == len(CAUSES) and total < 1 - _ROUNDING):
        raise ValueError(f"The shares add up to {total:g}. Make that 1, or leave out the causes that take the rest.")
    return named


Shares = Annotated[dict[str, Annotated[float, Field(ge=0, le=1)]], AfterValidator(_checked)]


class Causes(Table):
    """The study's ``[causes]``. Those that it leaves out share the rest as they do in the US reports."""

    ruptures: Shares = {}
    leaks: Shares = {}

    def shares(self) -> FloatArray:
        """[rupture and leak, cause]"""
        rows = []
        for stated, reported in zip((self.ruptures, self.leaks), zip(*REPORTED.values(), strict=True), strict=True):
            given = np.array([stated.get(cause, 0.0) for cause in CAUSES])
            others = np.array(reported) * [cause not in stated for cause in CAUSES]
            row = given + max(1 - given.sum(), 0) * others / max(others.sum(), 1)
            rows.append(row / row.sum())
        return np.array(rows)


def by_cause(
    failures: FloatArray,
    shares: FloatArray,
    pipe: "pd.Series[Any]",
    measures: Sequence[Measure],
    constants: Mapping[str, float],
) -> FloatArray:
    """[failure, cause] of ruptures, leaks and bursts where some measures are all in force.

    Of two walls, covers or slabs, the better counts. Bursts have no causes of their own, and go under the last.
    """

    def best(kind: str, otherwise: float) -> float:
        return max((each.value or 0 for each in measures if each.kind == kind), default=otherwise)

    found = np.vstack([shares, np.eye(len(CAUSES))[-1]]) * failures[:, None]
    if pipe["stress"] > 0:
        stress = pipe["stress"] * pipe["wall"] / best("wall", pipe["wall"])
        moved = found[0] * (1 - rupture_share(stress) / rupture_share(pipe["stress"]))
        found[:2] = found[0] - moved, (found[1] + moved).clip(0)
    if pipe["can_be_dug"]:
        slabs = min((constants[f"{each.kind}_factor"] for each in measures if "slab" in each.kind), default=1)
        cover = cover_factor(pipe["rated_cover"], best("cover", pipe["cover"]), decay=constants["cover_decay_per_m"])
        found[:2, EXCAVATION] *= slabs * cover
    for each in (each for each in measures if each.kind == "factor"):
        found[(slice(2), np.isin(CAUSES, each.causes)) if each.causes else ...] *= each.value or 0
    return found
