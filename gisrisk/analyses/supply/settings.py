"""The study's tables for the supply analysis."""

from typing import Annotated

from pydantic import Field

from gisrisk.inputs import units
from gisrisk.inputs.schema import LayerSpec, quantity

Amount = Annotated[float, Field(ge=0, allow_inf_nan=False)]


class SupplySpec(LayerSpec):
    tolerance: Annotated[float, *quantity(units.length("5 m", 0.001, 10e3))] = 5.0


class RepairsSpec(LayerSpec):
    """The objective is ``supply_weight`` times the supply risk plus ``deaths_weight`` times the deaths a year."""

    budget: Amount | None = None
    supply_weight: Amount | None = None
    deaths_weight: Amount | None = None

    def weights(self, *, has_supply: bool) -> tuple[float, float]:
        """Of supply risk and of deaths. A study that states neither minimises the first if it can."""
        supply = float(has_supply) if self.supply_weight is None else self.supply_weight
        return supply, float(not supply) if self.deaths_weight is None else self.deaths_weight
