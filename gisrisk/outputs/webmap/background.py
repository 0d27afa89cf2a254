"""What lies under the map: the study's own picture and tile server, and whom to credit."""

import base64
from typing import Any

from gisrisk.inputs.longitudes import turned
from gisrisk.outputs.display import Display
from gisrisk.results.background import Tile
from gisrisk.spatial.warping import from_mercator

_USUAL_MAX_ZOOM = 18


def background_data(display: Display) -> dict[str, Any]:
    outcome, keys = display.outcome, display.summary.settings.get("background", {})
    server = keys.get("tiles") and {
        "address": keys["tiles"],
        "credit": keys.get("tiles_credit", ""),
        "max_zoom": keys.get("tiles_max_zoom", _USUAL_MAX_ZOOM),
    }
    return {
        "pictures": [_picture(tile, outcome.middle) for tile in outcome.background],
        "server": server,
        "credits": [display.wording.word("credit", credit) for credit in display.summary.credits],
    }


def _picture(tile: Tile, middle: float) -> dict[str, Any]:
    (west, south), (east, north) = from_mercator(tile.west, tile.south), from_mercator(tile.east, tile.north)
    laps = 360 * round((turned(west, middle) - west) / 360)
    return {
        "bounds": [[south, west + laps], [north, east + laps]],
        "image": "data:image/webp;base64," + base64.b64encode(tile.webp).decode(),
    }
