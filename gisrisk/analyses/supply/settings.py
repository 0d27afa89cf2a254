"""The study's tables for the supply analysis."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from gisrisk.analyses.sources.settings import SourceSettings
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

    @property
    def has_candidates(self) -> bool:
        return self.path is not None or self.data is not None

    @model_validator(mode="after")
    def _has_one_origin(self) -> Self:
        """It may have none, and so choose among the measures alone."""
        if self.has_candidates:
            LayerSpec(path=self.path, data=self.data)
        return self

    def weights(self, *, has_supply: bool) -> tuple[float, float]:
        """Of supply risk and of deaths. A study that states neither minimises the first if it can."""
        supply = float(has_supply) if self.supply_weight is None else self.supply_weight
        return supply, float(not supply) if self.deaths_weight is None else self.deaths_weight


class SupplySettings(SourceSettings):
    supply: SupplySpec | None = None
    repairs: RepairsSpec | None = None

    @model_validator(mode="after")
    def _has_a_network(self) -> Self:
        if self.supply is not None and self.pipelines is None:
            raise ValueError("[supply] needs [pipelines] to carry the gas. Add them.")
        if self.repairs is not None and not (self.repairs.has_candidates or self.measures):
            raise ValueError('[repairs] has nothing to choose from. Name the file to read, like path = "repairs.csv".')
        if self.names("supply") and self.supply is None and self.repairs is None:
            raise ValueError("The supply analysis needs [supply] or [repairs]. Add one, or take it out of analyses.")
        return self
