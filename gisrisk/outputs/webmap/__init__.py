"""``map.html``: a folium map that holds all it needs, so it opens with no network."""

from typing import TYPE_CHECKING

from gisrisk.results.outcome import Outcome

if TYPE_CHECKING:
    import folium


def build_map(outcome: Outcome) -> "folium.Map":
    from gisrisk.outputs.webmap.page import folium_map  # views import this package, and must not load folium

    return folium_map(outcome)
