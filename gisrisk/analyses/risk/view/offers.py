"""What later analyses may offer to the section and the plots of risk."""

from collections.abc import Sequence
from dataclasses import dataclass

from gisrisk.outputs.display import Display


@dataclass(frozen=True)
class FnLimit:
    """F · N**exponent may reach the ``constant``."""

    constant: float
    exponent: float
    from_n: float


@dataclass(frozen=True)
class Criteria:
    remark: str  # says what the lines are, or why there are none
    levels: Sequence[float] = ()  # of individual risk, a year
    fn: FnLimit | None = None


@dataclass(frozen=True)
class AddedRisk:
    curve: str  # the layer of its F-N curve


def criteria_of(display: Display) -> Criteria:
    return next(iter(display.offered(Criteria)), Criteria(display.wording.say("no_criteria")))
