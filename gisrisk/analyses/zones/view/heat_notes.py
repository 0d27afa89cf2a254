"""What a reader must be told wherever the zones of heat are shown."""

from gisrisk.outputs.display import Display


def heat_notes(display: Display) -> list[str]:
    models = display.summary.models
    keys = ["heat_envelope", *["two_tens"] * (models.get("jet_fire") == "dstu" and "jet_fire" in display.hazards)]
    return [display.wording.word("map", key) for key in keys if "thermal" in models]
