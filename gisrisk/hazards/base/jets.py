"""The jets of a rupture, by each model of the jet fire."""

from collections.abc import Callable, Mapping

from numpy.typing import ArrayLike

from gisrisk.hazards.base.fires import Fire
from gisrisk.physics import sector_jet
from gisrisk.physics.arrays import FloatArray


class SectorJets:
    """The jets of the Ukrainian method, at the pipe's own release rate or the design one."""

    flame_flux = sector_jet.FLAME_FLUX

    def __init__(self, fire: Fire, stated_rate: float | None, design_rate: float) -> None:
        self.rate = stated_rate or design_rate
        self.length = float(sector_jet.jet_length(self.rate))

    def flux(self, along: ArrayLike, across: ArrayLike) -> FloatArray:
        return sector_jet.sector_flux(self.rate, along, across)

    def radiation_reach(self) -> float:
        return sector_jet.RADIATION_RATIO * self.length


class MultipointJets:
    """The jets as rows of point sources, at the pipe's own release rate if it states one."""

    flame_flux = 0.0  # it has no one value

    def __init__(self, fire: Fire, stated_rate: float | None, design_rate: float) -> None:
        self.fire, self.rate = fire, stated_rate
        self.length = self.fire.length("jets", self.rate)

    def flux(self, along: ArrayLike, across: ArrayLike) -> FloatArray:
        return self.fire.flux("jets", along, across, self.rate)

    def radiation_reach(self) -> float:
        return max(self.length, self.fire.profile("jets", rate=self.rate).reach(sector_jet.RADIATION_FLUX))


JET_MODELS: Mapping[str, Callable[[Fire, float | None, float], SectorJets | MultipointJets]] = {
    "dstu": SectorJets,
    "multipoint": MultipointJets,
}
