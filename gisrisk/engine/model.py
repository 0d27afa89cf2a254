"""A study that has been read and checked, in the form that every piece of work needs."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd

from gisrisk.analyses.domino.escalations import Escalations
from gisrisk.analyses.exposure import loads as exposure
from gisrisk.analyses.frequency import rates as frequency
from gisrisk.analyses.frequency.harm_field import HarmField
from gisrisk.analyses.frequency.rates import RELEASES, Rates
from gisrisk.analyses.planning.verdicts import Plan
from gisrisk.analyses.risk import kilometres
from gisrisk.analyses.sources.route_checks import check_routes
from gisrisk.analyses.sources.sources import Sources
from gisrisk.engine.limits import check_limits
from gisrisk.engine.supply_checks import check_supply
from gisrisk.errors import suggest
from gisrisk.hazards.base.method import Method
from gisrisk.hazards.registry import HAZARDS, note_caveats
from gisrisk.inputs.defects import assess_defects
from gisrisk.inputs.ignition_sources import IgnitionKind
from gisrisk.inputs.kinds import context_kind, station_kind
from gisrisk.inputs.population import Population
from gisrisk.inputs.read_back import flag_lost_rates
from gisrisk.inputs.settings import Settings
from gisrisk.inputs.site import Site, read_site
from gisrisk.inputs.sources import is_complete, is_source
from gisrisk.inputs.study import Study
from gisrisk.physics.arrays import FloatArray
from gisrisk.scenarios.effects import Harm
from gisrisk.scenarios.outcomes import warn_of_zones_without_risk
from gisrisk.spatial.frames import Frame, Geometries, Indices

_DOMINO_UP_TO = 1e6  # m of pipeline, in a study with no station that does not ask for it


@dataclass(frozen=True)
class Model:
    """It holds no buildings, so it is small enough to send to every worker."""

    settings: Settings
    analyses: list[str]
    sources: Sources
    rates: Rates
    ignition: list[IgnitionKind]
    population: Population | None
    plan: Plan | None = None  # if the study wants planning
    escalations: Escalations | None = None  # once the domino analysis has run
    _fields: dict[Harm, HarmField] = field(default_factory=dict, repr=False)

    @property
    def needs_emitters(self) -> bool:
        return bool({"exposure", "risk", "domino"}.intersection(self.analyses))

    @cached_property
    def mapped_escalations(self) -> Escalations | None:
        """The chains that individual risk is summed over."""
        has_any = self.escalations is not None and self.escalations.chains["frequency"].any()
        return self.escalations.thinned() if self.escalations is not None and has_any else None

    @property
    def reach(self) -> FloatArray:
        """How far each source matters to any analysis [m]."""
        reach = self.sources.full_reach if self.needs_emitters else self.sources.reach
        return reach if self.plan is None else np.maximum(reach, self.plan.reach)

    @property
    def listed(self) -> FloatArray:
        """How far from each source a building is in the results [m]."""
        return exposure.listed_reach(self.sources, every_hazard="risk" in self.analyses)

    @property
    def margin(self) -> FloatArray:
        """How far from each source any building is looked at [m]."""
        return np.maximum(self.reach, exposure.surroundings(self.listed))

    def risk_field(self, harm: Harm = "death") -> HarmField:
        return self._fields.setdefault(harm, HarmField(self.sources, harm))

    def escalated_risk(self, frame: Frame, points: FloatArray, harm: Harm) -> FloatArray:
        """What escalation adds to individual risk at points in a frame, whether or not the study counts it."""
        chains = self.mapped_escalations
        return chains.added(self.sources, frame, points, harm) if chains else np.zeros(len(points))

    def risk_at(self, emitters: pd.DataFrame, frame: Frame, points: FloatArray, harm: Harm = "death") -> FloatArray:
        """Individual risk at points in a frame, with escalation if the study counts it."""
        risk = self.risk_field(harm).at(emitters, points, frame)
        return risk + self.escalated_risk(frame, points, harm) if self.settings.domino.in_risk else risk


def prepare(study: Study) -> tuple[Site, Model | None]:
    """Read and check a study. There is no model if problems in the site's log prevent one."""
    site = read_site(study)
    settings, log = site.settings, site.log
    layers = [layer for layer in (site.pipelines, site.equipment) if layer is not None]
    if not (all(map(is_complete, layers)) and any(is_source(layer).any() for layer in layers)):
        return site, None
    sources = Sources.of(layers, Method.of(settings), site.event_trees)
    for layer, name, pipe in zip(sources.table["layer"], sources.ids, sources.pipe, strict=True):
        sources.footprints[pipe].warn_of_doubts(log.about(layer, ""), [name])
    note_caveats(sources.method, log)
    warn_of_zones_without_risk(sources.scenarios, log)
    analyses = _analyses(site, sources)
    ids = [name for layer in layers for name in layer.ids]
    for name in settings.domino.protected.keys() - set(ids):
        log.problem(f"domino.protected: nothing has the id {name!r}. {suggest(name, ids)}")
    check_limits(sources, settings, analyses, site.middle, log)
    check_supply(site, sources, analyses)
    for transect in settings.transects:
        _check_on_line(site, sources, pd.Series([transect.source]), np.array([transect.chainage]), "transects")
    defects = _defects(site, sources)
    if log.problems:
        return site, None
    marks = frequency.find_marks(sources, _compressor_stations(site), _crossed(site))
    rates = Rates.of(sources, marks, settings.factors.model_dump(), defects)
    for source, defect in (
        frequency.dominant_defects(sources, rates).drop_duplicates("source")[["source", "id"]].to_numpy()
    ):
        log.about(sources.table["layer"][source], "").warn(
            "todo",
            f"Corrosion defects, above all {defect!r}, give it more ruptures or leaks than all its other causes "
            "together. Its risk rests on that defect's figures: check them.",
            [sources.ids[source]],
        )
    for layer in layers:
        flag_lost_rates(layer, frequency.totals(sources, rates).set_axis(sources.ids))
    plan = Plan.of(site, sources)
    check_routes(sources, _windows(site, analyses), log.about("pipelines", ""))
    return site, Model(settings.without_layers(), analyses, sources, rates, site.ignition, site.population, plan)


def _analyses(site: Site, sources: Sources) -> list[str]:
    items = sum(len(layer) for layer in (site.pipelines, site.equipment) if layer is not None)
    unasked = site.settings.analyses is None and site.equipment is None and sources.lengths.sum() > _DOMINO_UP_TO
    if unasked and items > 1:
        site.log.note(
            "todo", 'Craters between the pipelines of so long a network were not followed. Add "domino" to analyses.'
        )
    allowed = {
        "exposure": site.buildings is not None or site.population is not None,
        "risk": True,
        "domino": (items > 1 and not unasked) or "domino" in (site.settings.analyses or ()),
        "landuse": True,
        "supply": site.supply is not None or site.repairs is not None,
    }
    wanted = {name for name in allowed if site.settings.wants(name)}
    if site.rules is not None and site.rules.content.needs_risk and "risk" not in wanted:
        site.log.note("todo", f"Risk was computed too, because the planning rules ({site.rules.name}) rest on it.")
        wanted.add("risk")
    if "exposure" in wanted and site.buildings is not None and len(site.settings.hazards) < len(HAZARDS):
        site.log.note(
            "todo",
            "Risk does not stop at the zones that are drawn, so buildings in the others are counted too."
            if "risk" in wanted
            else "Only the buildings in the zones that are drawn are listed and counted. Others can be harmed too.",
        )
    return ["zones", *(name for name, possible in allowed.items() if possible and name in wanted)]


def _windows(site: Site, analyses: list[str]) -> list[float]:
    """The lengths that will slide along the pipelines [m]."""
    rules, has_people = site.rules and site.rules.content, site.buildings is not None or site.population is not None
    windows = [kilometres.WINDOW] * bool(("risk" in analyses and has_people) or (rules and rules.fn_rule))
    return windows + ([rules.class_locations.window] if rules and rules.class_locations and site.buildings else [])


def _compressor_stations(site: Site) -> Geometries:
    """Their fences, or where the study has none, the compressors themselves."""
    if site.stations is not None:
        return np.asarray(site.stations.geometry[station_kind(site.stations.values["kind"]) != "distribution"])
    if site.equipment is not None:
        return np.asarray(site.equipment.geometry[site.equipment.values["kind"] == "compressor"])
    return np.array([], dtype=object)


def _crossed(site: Site) -> dict[str, Geometries]:
    if not site.context:
        return {}
    kind = pd.concat([context_kind(layer.values["kind"]).fillna("road") for layer in site.context]).to_numpy()
    lines = np.concatenate([layer.geometry for layer in site.context])
    return {name: lines[kind == name] for name in ("road", "rail", "water")}


def _check_on_line(site: Site, sources: Sources, names: pd.Series, chainage: FloatArray, key: str) -> Indices:
    """The position of each named source, once it is certain that the chainage lies on it."""
    source = pd.Index(sources.ids).get_indexer(names)
    log = site.log.about(key, site.log.file)
    log.problem("No source has this id. Correct it.", names[source < 0].fillna("(none)").unique())
    length = np.where(source < 0, np.inf, sources.lengths[source])
    beyond = (chainage > length * 1.001) | (length == 0)
    log.problem("A chainage lies beyond the end of this line. Check it and its unit.", names[beyond].unique())
    return np.asarray(source)


def _defects(site: Site, sources: Sources) -> pd.DataFrame:
    layer, spec = site.defects, site.settings.defects
    if layer is not None and spec is not None:
        names, chainage = layer.values["source"], layer.values["chainage"].to_numpy(float)
        if (sources.table["layer"] == "pipelines").sum() == 1:
            names = names.fillna(sources.ids[0])
        source = _check_on_line(site, sources, names, chainage, "defects")
        if not site.log.problems:
            pipes = sources.table.iloc[source]
            found = assess_defects(layer, spec, pipes["diameter"].to_numpy(float), pipes["pressure"].to_numpy(float))
            places = {"id": layer.ids, "source": source, "chainage": np.minimum(chainage, sources.lengths[source])}
            return pd.concat([pd.DataFrame(places), found.reset_index(drop=True)], axis=1)
    return pd.DataFrame(columns=["id", "source", "chainage", *RELEASES])
