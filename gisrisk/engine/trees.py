"""What ``gisrisk tree`` reports about a model."""

from typing import Any

from gisrisk.reliability.diagrams import TooBigError
from gisrisk.reliability.trees import TreeModel

_MOST_CUT_SETS = 20
_ROUNDING = 1e-9


def analyse(model: TreeModel) -> dict[str, Any]:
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
        "notices": [],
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
