"""What any choice of measures does to the failure rates and the expected deaths."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import pandas as pd

from gisrisk.analyses.exposure.stages import has_people
from gisrisk.analyses.frequency.rates import FAILURES, Rates, of_ruptures
from gisrisk.analyses.frequency.stages import failure_rates, placed_ruptures
from gisrisk.analyses.risk.given_failure import deaths_given_failure
from gisrisk.analyses.sources import inputs
from gisrisk.analyses.sources.measures import Measure
from gisrisk.analyses.sources.stages import sources
from gisrisk.engine.stages import Context
from gisrisk.inputs.measures import MeasureSpec


def with_measures(context: Context, measures: Iterable[Measure]) -> Context:
    """The study with these in place of its own."""
    return context.variant(measures=tuple(MeasureSpec(**table) for each in measures for table in each.tables()))


@dataclass(frozen=True)
class Appraisal:
    """Of measures that are added to a study. Only a pressure needs a new run: the others reweight its ruptures."""

    before: Context
    _at_pressures: dict[tuple[Measure, ...], Context] = field(default_factory=dict)

    @cached_property
    def has_deaths(self) -> bool:
        return self.before.is_on("risk") and has_people(self.before)

    def _context(self, chosen: Sequence[Measure]) -> Context:
        if not (key := tuple(each for each in chosen if each.kind == "pressure")):
            return self.before
        if key not in self._at_pressures:
            self._at_pressures[key] = with_measures(self.before, [*inputs.measures(self.before), *key])
        return self._at_pressures[key]

    def rates(self, chosen: Sequence[Measure]) -> Rates:
        rates = failure_rates(self._context(chosen))
        return replace(rates, measures=(*rates.measures, *chosen))

    def failures(self, chosen: Sequence[Measure], stretches: pd.DataFrame) -> pd.DataFrame:
        """A year, on rows with a ``source``, the ``chainage_m`` of their middle and a ``length_m``."""
        return of_ruptures(sources(self.before), self.rates(chosen), stretches, in_part=True)[FAILURES]

    def deaths_averted(self, chosen: Sequence[Measure]) -> float:
        """A year."""
        if not self.has_deaths:
            return 0.0
        points = placed_ruptures(self.before)
        points = points[points["source"].isin({span.source for each in chosen for span in each.spans})]
        before, after = (
            self.failures(each, points).to_numpy() * deaths_given_failure(self._context(each))[points.index]
            for each in ((), chosen)
        )
        return float((before - after).sum())
