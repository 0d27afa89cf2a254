"""What ``gisrisk tree`` reports about a model."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from gisrisk.errors import InputError, listing
from gisrisk.inputs import units
from gisrisk.notices import Notice, grouped
from gisrisk.reliability.node_tables import TooBigError
from gisrisk.reliability.trees import TreeModel

_MOST_CUT_SETS = 20
_ROUNDING = 1e-9
_SIZES = {"mb": 1e6, "gb": 1e9, "mib": 2**20, "gib": 2**30, "мб": 1e6, "гб": 1e9}
_MEMORY = units.Measure({name: units.Unit(size) for name, size in _SIZES.items()}, "2 GB", (1e6, 1e12))


def adjusted(
    model: TreeModel, given: Sequence[str], top: str | None, memory: str | None, steps: int | None
) -> TreeModel:
    """The model with the command's options applied. Each of ``given`` is ``NAME=P``."""
    values: dict[str, float] = {}
    for setting in given:
        name, _, text = (part.strip() for part in setting.rpartition("="))
        if not name or name in values:
            raise InputError(f"--set {setting!r}: Name each event once with its probability, like --set ignition=0.6.")
        values[name] = _parsed(units.SHARE, text, f"--set {name}")
    limit = model.memory if memory is None else _parsed(_MEMORY, memory, "--memory")
    return replace(model.with_given(values), top=top or model.top, memory=limit, most_steps=steps or model.most_steps)


def _parsed(measure: units.Measure, text: str, option: str) -> float:
    try:
        return measure.parse(text)
    except InputError as error:
        raise InputError(f"{option}: {error}") from None


def analyse(model: TreeModel, notices: Sequence[Notice] = ()) -> dict[str, Any]:
    """The results, ready for JSON. Those of the fault tree are null if an event tree has no single top gate."""
    result: dict[str, Any] = {
        "name": model.name,
        "description": model.description,
        "mission_time_h": model.mission_time / 3600,
        "top": None,
        "probability": None,
        "cut_set_count": None,
        "cut_sets": [],
        "importance": [],
        "sequences": model.sequence_probabilities() if model.sequences else {},
        "given": {name: value for name, value in model.event_probabilities().items() if model.events[name].given},
        "notices": [
            f"{listing(group.feature_ids)}: {group.message}" if group.feature_ids else group.message
            for group in grouped(notices)
        ],
    }
    if len(model.tops) == 1 or not model.sequences:
        _add_fault_tree(model, result)
    elif model.tops:
        result["notices"].append("Several gates are tops. Choose one with --top to see its cut sets and importance.")
    if model.sequences and abs((total := sum(result["sequences"].values())) - 1) > _ROUNDING:
        result["notices"].append(f"The sequences add up to {total:.6g}, not to 1.")
    return result


def _add_fault_tree(model: TreeModel, result: dict[str, Any]) -> None:
    result["probability"] = model.top_probability()
    result["top"] = model.tops[0]
    chances = model.event_probabilities()
    ranked = sorted(model.importance().items(), key=lambda item: -item[1].fussell_vesely)
    result["importance"] = [
        {"event": name, "label": model.label(name), "probability": chances[name], **importance._asdict()}
        for name, importance in ranked
    ]
    try:
        result["cut_set_count"] = model.cut_set_count()
    except TooBigError as error:
        result["notices"].append(f"The probability is exact, but the cut sets were not found. {error}")
    else:
        result["cut_sets"] = [
            {"events": list(events), "probability": probability}
            for events, probability in model.likeliest_cut_sets(_MOST_CUT_SETS)
        ]
