"""The flow of one end of a ruptured pipe, by each model of the outflow."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from gisrisk.hazards.base.method import Method
from gisrisk.physics import friction, outflow
from gisrisk.physics.arrays import FloatArray
from gisrisk.physics.gas import Gas

SCORCH_TIME = 60.0  # s: the latest flow that a zone rests on
_SUSTAINED_FROM = 60.0  # s: equipment takes minutes to fail, and by then the first rush is over


@dataclass(frozen=True)
class Blowdown(ABC):
    """Until the valves shut, it does not matter where they stand."""

    least_resistance: ClassVar[float]  # f L / D of half the isolated length, for which the model holds

    diameter: float
    pressure: float
    gas: Gas
    isolated_length: float
    isolation_time: float
    method: Method
    share: float = 1.0  # that a shared feed leaves

    @abstractmethod
    def rate(self, time: ArrayLike) -> FloatArray:
        """[kg/s]"""

    @abstractmethod
    def released(self, time: float) -> float:
        """The mass that has left by a time [kg]."""

    @property
    @abstractmethod
    def gas_lost(self) -> float:
        """From both ends, if the valves shut in time [kg]."""

    @property
    @abstractmethod
    def duration(self) -> float:
        """Of its fire, if the valves shut in time [s]."""

    @cached_property
    def sustained_rate(self) -> float:
        """Once the first rush is over [kg/s]."""
        return float(self.rate(_SUSTAINED_FROM))

    @cached_property
    def friction(self) -> float:
        return float(outflow.friction_factor(self.diameter, roughness=self.method.constants["pipe_roughness_m"]))

    @property
    def _shut(self) -> float:
        """Valves that may fail to shut take nothing from the fire that zones and harm rest on."""
        return max(self.isolation_time, SCORCH_TIME * (self.method.constants["isolation_fails"] > 0))


class FrictionBlowdown(Blowdown):
    least_resistance = friction.LEAST_RESISTANCE

    def rate(self, time: ArrayLike) -> FloatArray:
        return self.share * self._burning.rate(time)

    def released(self, time: float) -> float:
        return self.share * float(self._burning.released(time))

    @cached_property
    def gas_lost(self) -> float:
        return 2 * float(self._shut_at(self.isolation_time).lost)

    @cached_property
    def duration(self) -> float:
        return float(self._shut_at(self.isolation_time).duration)

    @cached_property
    def _burning(self) -> friction.FrictionOutflow:
        return self._shut_at(self._shut)

    def _shut_at(self, time: float) -> friction.FrictionOutflow:
        line = self.method.constants["open_length_m"] / 2 if "open_length_m" in self.method.stated else None
        valve = self.isolated_length / 2
        return friction.friction_outflow(
            self.diameter, self.pressure, valve, time, gas=self.gas, friction=self.friction, line_length=line
        )


class BellBlowdown(Blowdown):
    """Once the valves have shut, the flow is no more than that of the isolated section, taken as still full."""

    least_resistance = outflow.LONG_PIPE

    def rate(self, time: ArrayLike) -> FloatArray:
        since_shut = np.maximum(np.asarray(time) - self._shut, 0)
        return self.share * np.minimum(self._open_line.rate(time), self._section.rate(since_shut))

    def released(self, time: float) -> float:
        shut = min(time, self._shut)
        later = shut + (time - shut) * np.linspace(0, 1, 400) ** 3  # closest where the flow falls fastest
        return float(self.share * self._open_line.released(shut) + np.trapezoid(self.rate(later), later))

    @cached_property
    def gas_lost(self) -> float:
        section = self.diameter, self.pressure, self.isolated_length, self.isolation_time
        return float(outflow.gas_lost(*section, gas=self.gas, friction=self.friction))

    @property
    def duration(self) -> float:
        return self.isolation_time + float(self._section.time_constant)

    @cached_property
    def sustained_rate(self) -> float:
        """Bell's flow dies away though the valves are open, so it is at least the steady feed."""
        feed = outflow.feed_rate(
            self.diameter, self.pressure, self.isolated_length / 2, gas=self.gas, friction=self.friction
        )
        return max(self.share * float(feed), super().sustained_rate)

    @cached_property
    def _open_line(self) -> outflow.Outflow:
        return self._of(self.method.constants["open_length_m"])

    @cached_property
    def _section(self) -> outflow.Outflow:
        return self._of(self.isolated_length)

    def _of(self, length: float) -> outflow.Outflow:
        return outflow.bell_outflow(self.diameter, self.pressure, length / 2, gas=self.gas, friction=self.friction)


BLOWDOWNS: Mapping[str, type[FrictionBlowdown | BellBlowdown]] = {"friction": FrictionBlowdown, "bell": BellBlowdown}
