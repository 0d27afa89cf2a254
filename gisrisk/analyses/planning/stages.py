"""The rules of a study, and what both a run and a single verdict need of them."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from pydantic import Field

from gisrisk.analyses.exposure.analysis import MOST_NAMED
from gisrisk.analyses.exposure.stages import building_layer, has_people
from gisrisk.analyses.planning.figures import RuleText
from gisrisk.analyses.planning.rules import BUILT_IN, VERDICTS, LandUse, Rule, RuleFile, Text, read_rules
from gisrisk.analyses.planning.verdicts import Plan
from gisrisk.analyses.planning.work import Checked
from gisrisk.analyses.risk.analysis import routes
from gisrisk.analyses.risk.kilometres import Route
from gisrisk.analyses.sources import inputs
from gisrisk.analyses.sources.stages import sources
from gisrisk.engine.settings import Settings
from gisrisk.engine.stages import Context, Stage, ValueStage
from gisrisk.errors import listing
from gisrisk.inputs.schema import LayerSpec
from gisrisk.inputs.ukraine import is_in_ukraine
from gisrisk.inputs.uses import USE_CLASSES

DISCLAIMER = Text(
    en="This is an engineering screen, not a legal ruling.",
    uk="Це попередня інженерна оцінка, а не юридичний висновок.",
)
NO_RULE = Text(en="No rule of this set applies at this place.", uk="У цьому місці не діє жодне з цих правил.")


class PlanningSettings(Settings):
    parcels: LayerSpec | None = None
    landuse: LandUse = Field(default_factory=LandUse)


@ValueStage
def rule_file(context: Context) -> RuleFile | None:
    """None if planning is off, or the file has a problem."""
    if not context.is_on("landuse"):
        return None
    landuse = context.settings(PlanningSettings).landuse
    is_built_in = landuse.rules.as_posix().strip().casefold() in BUILT_IN
    return read_rules(landuse.rules, context.folder(None if is_built_in else landuse.rules), context.log)


def flag_unchosen_rules(context: Context) -> None:
    settings = context.settings(PlanningSettings)
    placed = [layer.geometry for layer in inputs.source_layers(context).present if layer.is_placed]
    if not context.is_on("landuse"):
        if settings.parcels is not None:
            context.log.warn("parcels_not_assessed", 'The parcels were not assessed. Add "landuse" to analyses.')
    elif "rules" not in settings.landuse.model_fields_set and not all(map(is_in_ukraine, placed)):
        context.log.about("landuse", "").warn(
            "rules_not_chosen",
            "The study names no planning rules, so it was judged by those of Ukraine, though it seems to lie "
            'outside it. Choose from {names} or a file, with --rules or rules = "..." under [landuse].',
            names=listing(BUILT_IN),
        )


@ValueStage
def plan(context: Context) -> Plan:
    file, layers = rule_file(context), (inputs.stations(context), inputs.source_layers(context).equipment)
    assert file is not None
    stations, equipment = (None if layer is None else context.logged(layer) for layer in layers)
    return Plan.of(file, sources(context), stations, equipment, context.log.about("landuse", ""))


@Stage
def can_classify(context: Context) -> bool:
    log = context.log.about("landuse", "")
    if plan(context).rules.class_locations is None:
        return False
    if building_layer(context) is None or context.setting("pipelines") is None:
        log.warn(
            "classes_not_found",
            "Class locations and high-consequence areas need [pipelines] and [buildings], and were not found.",
        )
        return False
    log.note(
        "classes_from_buildings",
        "Class locations and high-consequence areas count only the buildings layer. Add playgrounds and other "
        "outdoor places to it. Where a building states no dwellings, they were estimated from its people.",
    )
    return True


@Stage
def fn_routes(context: Context) -> list[Route]:
    """The routes to try the F-N criterion on, with a warning for what it leaves out."""
    log = context.log.about("landuse", "")
    if (sources(context).table["layer"] == "equipment").any():
        log.warn(
            "fn_without_equipment",
            "The F-N criterion is for a kilometre of pipeline. Failures of equipment are not tested against it.",
        )
    if not has_people(context):
        log.warn(
            "fn_without_people",
            "There are no [buildings] and no [population], so the F-N criterion leaves out all who are there now.",
        )
    return routes(context)


def flag_unknown_uses(context: Context, checked: Checked) -> None:
    if (unknown := checked.unknown_uses) is None or (layer := building_layer(context)) is None:
        return
    written = listing(layer.values["use"][unknown.index].fillna("(empty)").value_counts().index, most=5)
    log, names = context.logged(layer).log, listing(USE_CLASSES)
    log.warn(
        "use_decides",
        "Its use is not known ({uses}), so it was judged as housing, and here the rules turn on the use. "
        "Write one of {names}.",
        unknown["id"].head(MOST_NAMED),
        uses=written,
        names=names,
    )
    if len(unknown) > MOST_NAMED:
        log.warn(
            "use_decides_for_many",
            "The rules turn on a use that is not known for {count:,} buildings. Only the first {named:,} are named.",
            count=len(unknown),
            named=MOST_NAMED,
        )


def _rule_text(rule: Rule, language: str) -> RuleText:
    fn_verdict = VERDICTS[max(map(rule.severity, USE_CLASSES))] if rule.fn else None
    overpressure = rule.overpressure_above and rule.overpressure_above / 1e3
    said = rule.text.said_in(language)
    return RuleText(said, rule.status, rule.risk_above, rule.within, overpressure, rule.inside, fn_verdict)


def rule_record(context: Context) -> dict[str, Any]:
    """What figures and verdicts say of the rules, in the study's language."""
    rules, language = plan(context).rules, context.settings(PlanningSettings).language
    return {
        "rules": plan(context).name,
        "title": rules.title.said_in(language),
        "source": rules.source.said_in(language),
        "rule_texts": {key: _rule_text(rule, language) for key, rule in rules.rules.items()},
        "harm": rules.harm,
        "risk_criteria": list(rules.risk_levels),
        "disclaimer": DISCLAIMER.said_in(language),
    }


def class_lengths(layers: Mapping[str, pd.DataFrame]) -> tuple[dict[str, float], float]:
    """The length of pipeline in each class location, and in high-consequence areas [m]."""
    by_class = layers["class_locations"].groupby("class_location")
    return {str(grade): _covered(rows) for grade, rows in by_class}, _covered(layers["high_consequence_areas"])


def _covered(spans: pd.DataFrame) -> float:
    """Of rows with ``source_id``, ``from_m`` and ``to_m``, counting an overlap once."""
    spans = spans.sort_values("from_m")
    before = spans.groupby("source_id")["to_m"].cummax().groupby(spans["source_id"]).shift().fillna(0)
    return round(float((spans["to_m"] - np.maximum(spans["from_m"], before)).clip(lower=0).sum()), 1)
