"""``map.html``: a folium map that holds all it needs, so it opens with no network."""

from gisrisk.outputs.webmap.page import build_map

__all__ = ["build_map"]
