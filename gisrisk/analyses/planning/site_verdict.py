"""The parts of the verdict on a proposal."""

from dataclasses import dataclass
from typing import TypeVar

from gisrisk.notices import Notice
from gisrisk.results.summary import ConstantRecord, Row

Value = TypeVar("Value")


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


@dataclass(frozen=True)
class FnChange:
    before: GroupRisk
    after: GroupRisk
    criterion: FnTest | None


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
