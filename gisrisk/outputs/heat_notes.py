"""What a reader must be told wherever the zones of heat are shown."""

from collections.abc import Mapping
from typing import Any

from gisrisk.outputs.wording import Wording


def heat_notes(summary: Mapping[str, Any], wording: Wording) -> list[str]:
    models = summary["models"]
    keys = [
        "heat_envelope",
        *["two_tens"] * (models.get("jet_fire") == "dstu" and "jet_fire" in summary["settings"]["hazards"]),
    ]
    return [wording.word("map", key) for key in keys if "thermal" in models]
