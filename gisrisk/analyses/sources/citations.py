"""The models and constants that a study rests on, with their origins, checks and references."""

from typing import Any

from gisrisk.analyses.sources import inputs, stages
from gisrisk.analyses.sources.settings import SourceSettings
from gisrisk.engine.stages import Context
from gisrisk.hazards.registry import HAZARDS
from gisrisk.physics.constants import CONSTANTS
from gisrisk.physics.references import MODELS, ORIGINS, REFERENCES, Origin, models_in_use, references_of
from gisrisk.results.summary import Citation, ConstantRecord, ReferenceRecord


def computed(context: Context) -> set[str]:
    """The hazards that are drawn and the analyses that run."""
    on = (each.name for each in context.analyses if each.name and context.is_on(each.name))
    return {*inputs.method(context).hazards, *on}


def names_in_use(context: Context) -> set[str]:
    """What the ``used_by`` of models and constants is matched against."""
    method, settings, sources = inputs.method(context), context.settings(SourceSettings), stages.sources(context)
    applies = {
        "vessel": sources.inventory.any() or "vessel_bursts" in settings.constants,
        "records": settings.failure_records is not None,
        "scaled": any(name.endswith("_scale") for name in settings.constants),
        "wind": not method.weather.is_still,
        "hydrogen": any(each.gas.hydrogen for each in sources.footprints),
    }
    conditions = (name for name, holds in applies.items() if holds)
    return computed(context).union(method.models.model_dump().values(), conditions, *context.gather(stages.IN_USE))


def _traced(origin: Origin) -> tuple[list[str], list[str], str]:
    return list(origin.origins), list(origin.checked_against), origin.check.en


def constants_used(context: Context) -> dict[str, ConstantRecord]:
    """The constants that these results rest on. One that the study sets has lost the default's origin."""
    own, names = context.settings(SourceSettings).constants, names_in_use(context)
    return {
        name: ConstantRecord(own[name], "set in the study", each.meaning, *_traced(ORIGINS["set_in_study"]))
        if name in own
        else ConstantRecord(each.value, each.status, each.meaning, *_traced(ORIGINS[each.origin]))
        for name, each in CONSTANTS.items()
        if not each.used_by or names.intersection(each.used_by)
    }


def models_cited(context: Context) -> list[Citation]:
    """Those of the table, and then whatever else the hazards that are drawn give as their references."""
    named = dict.fromkeys(each for hazard in inputs.method(context).hazards for each in HAZARDS[hazard].references)
    used = {key: MODELS[key] for key in models_in_use(names_in_use(context), named)}
    return [
        *(Citation(model.name.en, key, model.status, *_traced(model)) for key, model in used.items()),
        *(Citation(text) for text in named if text not in MODELS),
    ]


def figures(context: Context) -> dict[str, Any]:
    """For the summary."""
    constants, citations = constants_used(context), models_cited(context)
    traced: list[Citation | ConstantRecord] = [*citations, *constants.values()]
    keys = references_of(key for each in traced for key in each.origins + each.checked_against)
    works = {key: REFERENCES[key] for key in keys}
    references = {key: ReferenceRecord(work.citation.en, work.seen, work.through) for key, work in works.items()}
    return {"constants": constants, "citations": citations, "references": references}
