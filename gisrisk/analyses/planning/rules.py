"""Planning rule sets: the schema of their files, and those that are built in."""

import re
from dataclasses import dataclass, replace
from functools import cache
from itertools import pairwise
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from gisrisk.errors import InputError, listing, suggest
from gisrisk.hazards.registry import HAZARDS
from gisrisk.inputs import files, units
from gisrisk.inputs.log import Log
from gisrisk.inputs.schema import FilePath, Folded, Many, Names, Table, quantity
from gisrisk.inputs.toml_file import read_toml, validated
from gisrisk.inputs.uses import Use

VERDICTS = ("allowed", "conditional", "refused")  # a position here is a `severity`
_NAMES = ("ua", "us", "nl", "uk", "risk", "nl_2023")
BUILT_IN = {name: Path(__file__).with_name("rule_sets") / f"{name}.toml" for name in _NAMES}
PROTECTION_AREAS = ("pipeline_zone", "station_zone", "unclassed_zone")
_OVERPRESSURE = replace(units.PRESSURE, example="10 kPa", possible=(500.0, 500e3))

Status = Annotated[Literal["checked", "provisional", "ours"], Folded]
Uses = Annotated[tuple[Use, ...], Names]
Distance = Annotated[float, *quantity(units.length("250 m", 0.01, 1e4))]
Diameter = Annotated[float, *quantity(units.DIAMETER)]
Pressure = Annotated[float, *quantity(units.PRESSURE)]
Positive = Annotated[float, Field(gt=0)]


class LandUse(Table):
    """The study's ``[landuse]``."""

    rules: FilePath = Path("ua")  # or the name of a built-in set
    parcel_use: Annotated[Use, Folded] = "housing"


class Text(Table):
    en: str
    uk: str | None = None

    def said_in(self, language: str) -> str:
        return getattr(self, language, None) or self.en


class FnLine(Table):
    """F · N**exponent may be at most ``constant`` on any kilometre, from ``from_n`` deaths."""

    constant: Positive
    exponent: Annotated[float, Field(gt=0, le=4)]
    from_n: Annotated[float, Field(ge=1)]


class OtherDistance(Table):
    """Another distance, for natural gas in a range of pressures that includes its bounds."""

    within: Distance
    pressure_from: Pressure
    pressure_to: Pressure


def _area(written: str) -> str:
    """A hazard's zone comes out as ``hazard.level``. A hazard alone stands for all its levels."""
    zones = {f"{name}.{level.name}": level.name for name, hazard in HAZARDS.items() for level in hazard.levels}
    known, name = [*PROTECTION_AREAS, "impact_radius", *HAZARDS, *zones], re.sub(r"\s*[.:/ ]\s*", ".", written)
    if name in known:
        return name
    if len(alike := [zone for zone, level in zones.items() if level == name]) != 1:
        raise ValueError(f"{written!r} is not a zone. {suggest(name, alike or known)}")
    return alike[0]


class Rule(Table):
    """Where something is restricted, and for which uses. A use that it does not name is allowed."""

    inside: Annotated[str, Folded, AfterValidator(_area)] | None = None
    within: Distance | None = None
    except_for: OtherDistance | None = None
    overpressure_above: Annotated[float, *quantity(_OVERPRESSURE)] | None = None
    risk_above: Annotated[float, Field(ge=1e-10, lt=1)] | None = None
    fn: FnLine | None = None
    refused: Uses = ()
    conditional: Uses = ()
    status: Status
    text: Text

    @model_validator(mode="after")
    def _is_plain(self) -> Self:
        tests = self.inside, self.within, self.overpressure_above, self.risk_above, self.fn
        if sum(test is not None for test in tests) != 1:
            raise ValueError("Give exactly one of inside, within, overpressure_above, risk_above and fn.")
        if self.except_for and self.within is None:
            raise ValueError("except_for goes with within. Remove it.")
        if both := sorted(set(self.refused) & set(self.conditional)):
            raise ValueError(f"{listing(both)}: both refused and conditional. Keep one.")
        return self

    def severity(self, use: str) -> int:
        return 2 if use in self.refused else int(use in self.conditional)


class Size(Table):
    """A row of a table of protection zones. One with no ``dn`` takes every larger pipe."""

    dn: Annotated[int, Field(ge=10)] | None = None
    outside: Diameter | None = None
    pipeline: Distance
    compressor: Distance
    distribution: Distance

    @property
    def largest(self) -> float:
        """The largest diameter that the row takes [m]."""
        return float("inf") if self.dn is None else max(self.dn / 1e3, self.outside or 0)


class PipeClass(Table):
    name: str
    pressure_above: Pressure | None = None
    pressure_from: Pressure | None = None
    pressure_status: Status
    sizes: Annotated[tuple[Size, ...], Field(min_length=1)]

    @model_validator(mode="after")
    def _is_in_order(self) -> Self:
        if (self.pressure_above is None) == (self.pressure_from is None):
            raise ValueError(f"Give {self.name!r} exactly one of pressure_above and pressure_from.")
        if any(one.largest >= other.largest for one, other in pairwise(self.sizes)):
            raise ValueError(f"List the sizes of {self.name!r} from the smallest. Only the last may have no dn.")
        return self

    @property
    def least_pressure(self) -> float:
        """A hundredth of a pascal keeps a conversion of units from moving a pipe across the bound."""
        return self.pressure_above + 0.01 if self.pressure_above else (self.pressure_from or 0) - 0.01


class ClassLocations(Table):
    corridor: Distance
    window: Distance
    class_2_from: Positive
    class_3_from: Positive
    crowd: Positive
    crowd_distance: Distance
    tall_storeys: Positive
    tall_share: Annotated[float, Field(gt=0, le=1)]
    consequence_from: Positive
    identified_uses: Uses
    one_dwelling_up_to: Positive
    people_per_dwelling: Positive


class RuleSet(Table):
    format: Literal[1]
    title: Text
    source: Annotated[Text, BeforeValidator(lambda given: {"en": given} if isinstance(given, str) else given)]
    harm: Annotated[Literal["death", "dose"], Folded] = "death"
    rules: Annotated[dict[str, Rule], Field(min_length=1)]
    protection: Annotated[tuple[PipeClass, ...], Many] = ()
    class_locations: ClassLocations | None = None

    @model_validator(mode="after")
    def _fits_together(self) -> Self:
        if odd := [key for key in self.rules if not key.isidentifier()]:
            raise ValueError(f"Name the rule {odd[0]!r} with letters, digits and underscores, from a letter.")
        named = {rule.inside for rule in self.rules.values()} & {*PROTECTION_AREAS}
        if named and not self.protection:
            raise ValueError("A rule is inside a protection zone, but there is no [[protection]] table. Add one.")
        if self.protection and (missing := sorted({"pipeline_zone", "station_zone"} - named)):
            raise ValueError(f'[[protection]] would restrict nothing. Add a rule with inside = "{missing[0]}".')
        if sum(rule.fn is not None for rule in self.rules.values()) > 1:
            raise ValueError("Only one rule may have fn. Remove the others.")
        return self

    @property
    def risk_levels(self) -> tuple[float, ...]:
        """From the highest."""
        return tuple(sorted({rule.risk_above for rule in self.rules.values() if rule.risk_above}, reverse=True))

    @property
    def fn_rule(self) -> tuple[str, FnLine] | None:
        return next(((key, rule.fn) for key, rule in self.rules.items() if rule.fn), None)

    @property
    def needs_risk(self) -> bool:
        return bool(self.risk_levels or self.fn_rule)


@dataclass(frozen=True)
class RuleFile:
    name: str  # of a built-in set, or of the user's file
    content: RuleSet
    path: Path
    origin: dict[str, Any] | None  # for the record, if it is the user's


@cache
def built_in_titles(language: str) -> dict[str, str]:
    """By the name of each set."""
    return {name: validated(RuleSet, read_toml(file, Log())).title.said_in(language) for name, file in BUILT_IN.items()}


def read_rules(named: Path, folder: Path, study_log: Log) -> RuleFile | None:
    """None if the file has a problem, which is then in the log."""
    log, name = study_log.about("landuse", named.as_posix()), named.as_posix().strip().casefold()
    with log.catching():
        if name in BUILT_IN:
            return RuleFile(name, validated(RuleSet, read_toml(BUILT_IN[name], log)), BUILT_IN[name], None)
        if not named.suffix and not (folder / named).is_file():
            raise InputError(f"There is no such rule set. Choose from {listing(BUILT_IN)}, or name a TOML file.")
        path = files.locate(named, folder)
        content = validated(RuleSet, read_toml(path, log))
        log.note(
            "own_rules",
            "The rules come from {file}. Their source and statuses are as that file states them.",
            file=path.name,
        )
        origin = {"role": "landuse", "path": named.as_posix(), "sha256": files.fingerprint(path)}
        return RuleFile(path.name, content, path, origin)
    return None
