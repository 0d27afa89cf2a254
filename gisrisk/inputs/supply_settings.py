"""The study's tables for the supply analysis."""

from typing import Annotated

from pydantic import Field, model_validator

from gisrisk.inputs import units
from gisrisk.inputs.schema import LayerSpec, quantity

Amount = Annotated[float, Field(ge=0)]


class SupplySpec(LayerSpec):
    tolerance: Annotated[float, *quantity(units.length("5 m", 0.001, 10e3))] = 5.0


class RepairsSpec(LayerSpec):
    """The objective is ``supply_weight`` times the supply risk plus ``deaths_weight`` times the deaths a year."""

    budget: Amount | None = None
    supply_weight: Amount = 1.0
    deaths_weight: Amount = 0.0

    @model_validator(mode="after")
    def _has_an_objective(self) -> "RepairsSpec":
        if not (self.supply_weight or self.deaths_weight):
            raise ValueError("Both weights are 0, so there is nothing to minimise. Raise one.")
        return self
