"""The parts of the verdict on a proposal."""

from dataclasses import dataclass, field
from typing import Any

from gisrisk.notices import Notice
from gisrisk.results.summary import ConstantRecord, Row


@dataclass(frozen=True)
class Finding:
    """A rule that the proposal meets, at the feature that meets it worst."""

    rule: str
    verdict: str
    text: str
    status: str
    feature_id: str | None = None
    source_id: str | None = None
    distance_m: float | None = None
    radius_m: float | None = None
    risk_per_year: float | None = None
    risk_above: float | None = None


@dataclass(frozen=True)
class ZoneEntered:
    hazard: str
    level: str
    source_id: str
    distance_m: float
    radius_m: float


@dataclass(frozen=True)
class GroupRisk:
    deaths_per_year: float
    curve: list[Row]  # as the layer fn_curve


@dataclass(frozen=True)
class FnTest:
    """The highest F · N**exponent of the kilometres that can harm the proposal, against the ``constant``."""

    constant: float
    exponent: float
    from_n: float
    before: float
    after: float
    met: bool
    adds_to_excess: bool = False  # at some N the proposal raises a curve that is then above the line


@dataclass(frozen=True)
class FnChange:
    before: GroupRisk
    after: GroupRisk
    criterion: FnTest | None
    # Of the kilometre that the criterion was tested on; with none, of the ruptures that can harm the proposal.
    near_before: GroupRisk | None = None
    near_after: GroupRisk | None = None


@dataclass(frozen=True)
class ClassLengths:
    class_lengths_m: dict[str, float]
    high_consequence_m: float


@dataclass(frozen=True)
class ClassChange:
    before: ClassLengths
    after: ClassLengths


@dataclass(frozen=True)
class AllowedPlace:
    lon: float
    lat: float
    distance_m: float
    azimuth_deg: float


@dataclass(frozen=True, kw_only=True)
class Remedy:
    """One change that alone gives a better verdict. It was judged again with that change, and with a step less."""

    kind: str  # that of its measures, "people", "move", "move_clear" (of lethal zones too) or "part"
    text: str = ""
    verdict: str
    measures: list[dict[str, Any]] | None = None  # to add to the study's [[measures]]
    people: float | None = None
    move_to: tuple[float, float] | None = None  # longitude and latitude of its middle
    area: dict[str, Any] | None = None  # the part of the plot, as a GeoJSON geometry
    length_m: float | None = None  # of the measures' stretches
    distance_m: float | None = None  # of the move; or of the part, from the nearest source
    azimuth_deg: float | None = None
    area_m2: float | None = None
    risk_per_year: float  # the highest on it afterwards, of the rule set's harm
    lethal_zones: list[ZoneEntered]  # that it still lies in
    lethality: float


@dataclass(frozen=True, kw_only=True)
class Obstacle:
    """Why some kinds of remedy cannot help."""

    kinds: list[str]
    reason: str
    text: str = ""
    finding: Finding | None = None  # the rule that it still meets with the most of them
    most: str | None = None  # the value of that measure
    defects: list[str] = field(default_factory=list)  # the ids of those that no measure changes


@dataclass(frozen=True)
class Turn:
    """An end of an input's range at which the verdict is another."""

    input: str
    value: str
    verdict: str


@dataclass(frozen=True, kw_only=True)
class Firmness:
    holds: bool  # at both ends of the range of each of the `inputs`, varied alone
    text: str = ""
    inputs: list[str]  # none where a fixed distance decides
    turned_by: list[Turn]


@dataclass(frozen=True, kw_only=True)
class Verdict:
    verdict: str  # "allowed", "conditional" or "refused"
    reasons: list[str]
    findings: list[Finding]
    use: str
    features: int
    people_day: float
    people_night: float
    zones: list[ZoneEntered]
    risk: dict[str, float]  # the highest on it: `death_per_year`, and `dose_per_year` if the rules go by that
    fn: FnChange
    class_locations: ClassChange | None
    nearest_allowed: AllowedPlace | None
    rules: str
    title: str
    source: str
    harm: str
    risk_criteria: list[float]
    disclaimer: str
    constants: dict[str, ConstantRecord]
    notices: list[Notice]
    lethal_zones: list[ZoneEntered] = field(default_factory=list)  # whether or not the study draws them
    lethality: float = 0.0  # the highest chance of death outdoors on it, given the worst rupture
    language: str = "en"
    remedies: list[Remedy] | None = None  # this and the next two are None unless remedies were asked for
    obstacles: list[Obstacle] | None = None
    firmness: Firmness | None = None
