"""What `site`, `repair`, `sensitivity`, `calc` and `compare` return."""

from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

import pandas as pd

from gisrisk import analyses
from gisrisk.analyses.planning.grounds import Grounds
from gisrisk.analyses.planning.site_verdict import Verdict
from gisrisk.analyses.planning.view.site import site_wording
from gisrisk.analyses.planning.view.site.advice import advice_page, fn_chart
from gisrisk.analyses.planning.view.site.sentences import worded
from gisrisk.analyses.planning.view.site.terminal import print_site
from gisrisk.analyses.sensitivity.figures import SensitivityFigures
from gisrisk.analyses.sensitivity.view.tornado import tornado_chart
from gisrisk.analyses.sources.pipe_figures import PipeFigures
from gisrisk.analyses.sources.view.charts import effect_plots
from gisrisk.analyses.supply.figures import RepairFigures
from gisrisk.analyses.supply.view.report import budget_steps
from gisrisk.api.caveats import Caveat
from gisrisk.api.changes import Changes
from gisrisk.api.printing.calculation import print_calculation
from gisrisk.api.printing.comparison import print_comparison
from gisrisk.api.printing.notebook import as_html
from gisrisk.api.printing.repair import print_plan
from gisrisk.api.printing.sensitivity import print_sensitivity
from gisrisk.errors import InputError
from gisrisk.hazards.base.footprints import Footprints
from gisrisk.notices import Notice
from gisrisk.outputs.report.charts import standalone
from gisrisk.outputs.swap import write_page
from gisrisk.outputs.wording import Wording
from gisrisk.results.summary import Row, plain
from gisrisk.scenarios.curves import all_curves

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, kw_only=True, repr=False)
class SiteVerdict(Verdict):
    """Whether a proposal may be built, and why."""

    @classmethod
    def _with_remedies(cls, verdict: Verdict, grounds: Grounds) -> Self:
        made = cls(**vars(worded(verdict)))
        vars(made)["_grounds"] = grounds  # for the advice; as a field it would be public
        return made

    def to_dict(self) -> dict[str, Any]:
        """What ``gisrisk site --json`` prints."""
        return dict(plain(self))

    def plot(self) -> "Figure":
        """The study's F-N curve, with the proposal and without it."""
        if (figure := standalone(lambda: fn_chart(self, site_wording(self.language)))) is None:
            raise InputError("There is no F-N curve to plot: no accident kills anyone, with the proposal or without.")
        return figure

    def advice(self) -> str:
        """The printable advice, as HTML. It needs a verdict that was given with ``remedies=True``."""
        if "_grounds" not in vars(self):
            raise InputError("The advice holds the remedies. Judge the proposal with remedies=True.")
        return advice_page(self, vars(self)["_grounds"])

    def save(self, file: str | PathLike[str]) -> Path:
        """Write the `advice` to an .html file."""
        write_page(Path(file), self.advice())
        return Path(file)

    def _repr_html_(self) -> str:
        return as_html(print_site, self)

    def __repr__(self) -> str:
        return f"<SiteVerdict: {self.use} is {self.verdict} under {self.rules!r}>"


@dataclass(frozen=True, kw_only=True, repr=False)
class RepairPlan(RepairFigures):
    """The repairs that lower risk the most within a budget."""

    curve: list[Row]  # as the layer repair_curve
    notices: list[Notice]

    _language, _currency = "en", ""  # as fields they would be in the JSON

    def _in_language(self, language: str, currency: str) -> Self:
        vars(self).update(_language=language, _currency=currency)
        return self

    def to_dict(self) -> dict[str, Any]:
        """What ``gisrisk repair --json`` prints."""
        return dict(plain(self))

    def plot(self) -> "Figure":
        """The least risk that each budget buys, with this plan marked."""
        wording = Wording(self._language, analyses.views(), currency=self._currency)
        return standalone(lambda: budget_steps(pd.DataFrame(self.curve), self, wording))

    def _repr_html_(self) -> str:
        return as_html(print_plan, self)

    def __repr__(self) -> str:
        risk = f"risk {self.risk_before:.3g} -> {self.risk_after:.3g}"
        return f"<RepairPlan: {len(self.repairs)} chosen, cost {self.cost:g} of {self.budget:g}, {risk}>"


@dataclass(frozen=True, kw_only=True, repr=False)
class Sensitivity(SensitivityFigures):
    """How far each uncertain input, varied alone, moves the expected deaths and the 1e-6 contour."""

    language: str
    notices: list[Notice]

    def to_dict(self) -> dict[str, Any]:
        """What ``gisrisk sensitivity --json`` prints."""
        return dict(plain(self))

    def plot(self) -> "Figure":
        """The tornado chart."""
        return standalone(lambda: tornado_chart(self, Wording(self.language, analyses.views())))

    def _repr_html_(self) -> str:
        return as_html(print_sensitivity, self)

    def __repr__(self) -> str:
        return f"<Sensitivity to {len(self.inputs)} inputs, most to {self.inputs[0].input}>"


@dataclass(frozen=True, kw_only=True, repr=False)
class Calculation(PipeFigures):
    """One pipe's damage factors, outflow, zone radii and effects at some spots."""

    @classmethod
    def _of(cls, figures: PipeFigures, footprints: Footprints) -> Self:
        made = cls(**vars(figures))
        vars(made)["_footprints"] = footprints  # for the plot; as a field it would be public
        return made

    def to_dict(self) -> dict[str, Any]:
        """What ``gisrisk calc --json`` prints. Its notices are their messages alone."""
        return dict(plain(self), notices=[notice.message for notice in self.notices])

    def plot(self) -> "Figure":
        """Outflow and pressure against time, and loads and harm against the distance across the pipe."""
        return effect_plots(all_curves(vars(self)["_footprints"]))

    def _repr_html_(self) -> str:
        return as_html(print_calculation, self)

    def __repr__(self) -> str:
        reach = max(zone.radius_m for zone in self.zones)
        return f"<Calculation: {self.diameter_mm:g} mm at {self.pressure_mpa:.3g} MPa, zones up to {reach:,.0f} m>"


@dataclass(frozen=True, kw_only=True, repr=False)
class Comparison(Changes):
    """What changed between two results. A part that only one of them computed is None, with a warning."""

    _language = "en"  # as a field it would be in the JSON

    def _in_language(self, language: str, caveats: list[Caveat]) -> Self:
        vars(self).update(_language=language, _caveats=caveats)
        return self

    def _warnings_in(self, wording: Wording) -> list[str]:
        return [each.said(wording) for each in vars(self).get("_caveats", [])] or self.warnings

    def to_dict(self) -> dict[str, Any]:
        """What ``gisrisk compare --json`` prints."""
        return dict(plain(self))

    def _repr_html_(self) -> str:
        return as_html(print_comparison, self)

    def __repr__(self) -> str:
        return f"<Comparison of {self.names.before!r} with {self.names.after!r}>"
