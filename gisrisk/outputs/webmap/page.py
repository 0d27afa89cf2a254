"""Puts Leaflet, our scripts and the data inside a folium map."""

import html
import json
import re
from importlib.resources import files
from typing import Any

import folium
from branca.element import Element, MacroElement

from gisrisk.outputs.webmap.payload import payload
from gisrisk.results.outcome import Outcome

# In the order they run: each adds its layers to the map and its section to the panel.
_SCRIPTS = [
    "core",
    "strokes",
    "zones",
    "site",
    "buildings",
    "ignition",
    "ruptures",
    "risk",
    "domino",
    "planning",
    "supply",
    "spot",
    "finish",
]


class _Verbatim(Element):
    """folium renders its elements as Jinja templates, which would run a ``{{ }}`` in a building's name."""

    def __init__(self, text: str) -> None:
        super().__init__()
        self.text = text

    def render(self, **kwargs: Any) -> str:
        return self.text


class _Viewer(MacroElement):
    def __init__(self, data: dict[str, Any]) -> None:
        super().__init__()  # type: ignore[no-untyped-call]
        self.data = data

    def render(self, **kwargs: Any) -> None:  # type: ignore[override]
        leaflet, assets = files("xstatic.pkg.leaflet") / "data", files(__package__) / "assets"
        library = re.sub(r"//# sourceMappingURL=.*", "", (leaflet / "leaflet.js").read_text("utf-8"))
        styles = (leaflet / "leaflet.css").read_text("utf-8") + (assets / "map.css").read_text("utf-8")
        code = "\n".join((assets / f"{name}.js").read_text("utf-8") for name in _SCRIPTS)
        # With every "<" escaped, no text can close the script that holds it.
        data = json.dumps(self.data, ensure_ascii=False, separators=(",", ":"), allow_nan=False).replace("<", r"\u003c")
        assert self._parent is not None
        name = self._parent.get_name()
        page: Any = self.get_root()
        head = f'<title>{html.escape(self.data["name"])}</title><link rel="icon" href="data:,">'
        page.header.add_child(_Verbatim(f"{head}<style>{styles}</style><script>{library}</script>"), name="gisrisk")
        page.html.add_child(
            _Verbatim(f'<script type="application/json" id="gisrisk-data">{data}</script>'), name="gisrisk"
        )
        page.script.add_child(_Verbatim(f"(function (map) {{\n{code}\n}})({name});"), name="gisrisk")


def build_map(outcome: Outcome) -> folium.Map:
    data = payload(outcome)
    (south, west), (north, east) = data["bounds"]
    centre = [(south + north) / 2, (west + east) / 2]
    leaflet_map = folium.Map(centre, tiles=None, font_size="13px", zoomSnap=0.25, maxZoom=21)
    leaflet_map.default_js, leaflet_map.default_css = [], []
    leaflet_map.add_child(_Viewer(data))
    return leaflet_map
