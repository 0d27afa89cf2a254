"""What a reader must be told wherever the zones of heat or of flammable gas are shown."""

from gisrisk.outputs.display import Display


def zone_notes(display: Display) -> list[str]:
    models = display.summary.models
    keys = ["heat_envelope", *["two_tens"] * (models.get("jet_fire") == "dstu" and "jet_fire" in display.hazards)]
    keys = [*keys * ("thermal" in models), *["lel_is_no_bound"] * ("lel" in display.hazards)]
    return [display.wording.word("map", key) for key in keys]
