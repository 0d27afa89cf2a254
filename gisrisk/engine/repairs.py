"""The repair plan alone: a run of only the analyses that its objective needs."""

from copy import copy
from typing import Any

from gisrisk.analyses.supply.settings import RepairsSpec
from gisrisk.engine.run import Progress, run_study
from gisrisk.errors import InputError
from gisrisk.inputs.study import Study
from gisrisk.inputs.toml_file import validated
from gisrisk.results.summary import records


def plan_repairs(study: Study, changes: dict[str, float | None], progress: Progress) -> dict[str, Any]:
    """``changes`` are keys of ``[repairs]``; those that are None stay as the study has them."""
    settings = study._settings
    if settings.repairs is None:
        raise InputError(f"{study._file} has no [repairs]. Add that table, with the path of the candidates.")
    given = {key: value for key, value in changes.items() if value is not None}
    validated(RepairsSpec, {"path": "candidates", **given})
    spec = settings.repairs.model_copy(update=given)
    if spec.budget is None:
        raise InputError("There is no budget. Give --budget, or set budget under [repairs].")
    deaths = spec.weights(has_supply=settings.supply is not None)[1] > 0
    narrowed = copy(study)
    needed = {"analyses": ("supply", "risk")} if deaths else {"analyses": ("supply",), "hazards": ("pir",)}
    narrowed._settings = settings.model_copy(update={"repairs": spec, "parcels": None, "outputs": (), **needed})
    outcome = run_study(narrowed, progress)
    notices = [row for row in outcome.record["notices"] if row["layer"] in ("supply", "repairs")]
    return dict(outcome.record["repair"]) | {"curve": records(outcome.layers["repair_curve"]), "notices": notices}
