"""What the sources do to the buildings that one piece owns."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd

from gisrisk.analyses.domino.victims import building_damage
from gisrisk.analyses.exposure import loads as exposure
from gisrisk.analyses.exposure.lethality import lethality
from gisrisk.analyses.exposure.vicinity import Samples, Vicinity
from gisrisk.engine.model import Model
from gisrisk.inputs.occupants import TIMES
from gisrisk.physics.arrays import FloatArray
from gisrisk.scenarios.effects import Harm
from gisrisk.spatial.frames import Geometries

_REPEATED = ["use_class", *TIMES, *(f"computed_{time}" for time in TIMES)]


@dataclass(frozen=True)
class BuildingWork:
    """Exposure and planning both read `risk`, so a building has one figure."""

    model: Model
    vicinity: Vicinity
    table: pd.DataFrame
    shapes: Geometries  # in metres
    _risks: dict[Harm, FloatArray] = field(default_factory=dict, repr=False)

    @cached_property
    def pairs(self) -> pd.DataFrame:
        return self.vicinity.near(self.shapes, self.model.margin)

    @cached_property
    def samples(self) -> Samples:
        """Without risk, only the buildings that are listed need any."""
        pairs = self.pairs
        if "risk" not in self.model.analyses:
            pairs = pairs[pairs["shape"].isin(pairs["shape"][pairs["distance"] <= self.model.listed[pairs["source"]]])]
        return self.vicinity.samples(self.shapes, pairs)

    def risk(self, harm: Harm) -> FloatArray:
        """The highest on each building, with escalation if the study counts it."""
        return self.samples.highest(self._at_samples(harm))

    def exposure(self) -> dict[str, pd.DataFrame]:
        model, pairs, with_risk = self.model, self.pairs, "risk" in self.model.analyses
        exposed = exposure.exposed_buildings(model.sources, pairs, every_hazard=with_risk)
        rows = exposed.index.to_numpy()
        known = self.table.iloc[rows].set_axis(exposed.index)
        exposed = pd.concat([known[["id", "name"]], exposed, known[_REPEATED]], axis=1)
        exposed.insert(2, "lethality", lethality(self.vicinity, self.shapes, self.samples)[rows])
        exposed["risk_per_year"] = self.risk("death")[rows] if with_risk else np.nan
        escalated = self._escalation(exposed) if "domino" in model.analyses else {}
        around = pairs["shape"][pairs["distance"] <= exposure.surroundings(model.listed)[pairs["source"]]]
        return {
            "buildings": exposed.set_axis(self.table.index[rows]),
            "buildings_nearby": self.table.iloc[np.setdiff1d(around, rows)][["id", "name"]],
            **escalated,
            **({"most_at_risk": self._most_at_risk()} if with_risk and len(self.samples.points) else {}),
        }

    def people(self) -> FloatArray:
        """[day and night, level]"""
        return exposure.people_in_zones(self.vicinity, self.shapes, self.table[TIMES].to_numpy(float), self.pairs)

    def _direct(self, harm: Harm) -> FloatArray:
        assert self.vicinity.emitters is not None
        if harm not in self._risks:
            self._risks[harm] = self.model.risk_field(harm).at(
                self.vicinity.emitters, self.samples.points, self.vicinity.frame
            )
        return self._risks[harm]

    @cached_property
    def _added_deaths(self) -> FloatArray:
        return self.model.escalated_risk(self.vicinity.frame, self.samples.points, "death")

    def _at_samples(self, harm: Harm) -> FloatArray:
        if not self.model.settings.domino.in_risk:
            return self._direct(harm)
        if harm == "death":
            return self._direct(harm) + self._added_deaths
        return self._direct(harm) + self.model.escalated_risk(self.vicinity.frame, self.samples.points, harm)

    def _most_at_risk(self) -> pd.DataFrame:
        risk = self._at_samples("death")
        at = int(risk.argmax())
        lon, lat = self.vicinity.frame.lonlat(self.samples.points[[at]])
        return self.table.iloc[[self.samples.shape[at]]][["id", "name"]].assign(lon=lon, lat=lat, risk=risk[at])

    def _escalation(self, exposed: pd.DataFrame) -> dict[str, pd.DataFrame]:
        """Adds its columns to ``exposed``."""
        model, rows, highest = self.model, exposed.index.to_numpy(), self.samples.highest
        exposed["damage_per_year"] = highest(self._direct("damage"))[rows]
        pairs = self.pairs.assign(building=exposed.index.get_indexer(self.pairs["shape"]))
        added, table = building_damage(model.sources, model.escalations, self.vicinity.frame, self.shapes[rows], pairs)
        exposed["damage_with_domino_per_year"] = exposed["damage_per_year"] + added
        if "risk" in model.analyses:
            direct = self._direct("death")
            exposed["risk_domino_per_year"] = (highest(direct + self._added_deaths) - highest(direct))[rows]
        table.insert(1, "building_id", exposed["id"].to_numpy()[table.pop("building")])
        return {"domino_buildings": table}
