"""Puts Leaflet, our scripts and the data inside a folium map."""

import html
import json
import re
from importlib.resources import files
from typing import Any

import folium
from branca.element import Element, MacroElement

from gisrisk.outputs.display import Display
from gisrisk.outputs.webmap.payload import payload
from gisrisk.results.outcome import Outcome

_ASSETS = files(__package__) / "assets"
# In order: each may use those before it, and the scripts of the analyses may use them all.
_FRAME = (
    *("text", "core", "shapes", "panel", "layers", "views", "legends"),
    *("selection", "features", "values", "controls", "labels", "coordinates", "search", "notices"),
)


def _code(display: Display) -> str:
    """Each script in a function of its own, which is given the map, its data and what the earlier ones returned."""

    def ours(*names: str) -> list[tuple[str, str, str]]:
        return [(name, (_ASSETS / f"{name}.js").read_text("utf-8"), "data") for name in names]

    theirs = [
        (name, package.read(f"{name}.js"), f"data.views[{position}]")
        for position, package in enumerate(display.packages)
        for name in package.view.scripts
    ]
    calls = [
        f"scripts[{json.dumps(name)}] = (function (map, data, scripts) {{\n{body}}})(map, {data}, scripts);"
        for name, body, data in (*ours(*_FRAME), *theirs, *ours("plain", "base_maps", "finish"))
    ]
    start = 'const data = JSON.parse(document.getElementById("gisrisk-data").textContent), scripts = {};'
    return "\n".join(['"use strict";', start, *calls])


class _Verbatim(Element):
    """folium renders its elements as Jinja templates, which would run a ``{{ }}`` in a building's name."""

    def __init__(self, text: str) -> None:
        super().__init__()
        self.text = text

    def render(self, **kwargs: Any) -> str:
        return self.text


class _Viewer(MacroElement):
    def __init__(self, data: dict[str, Any], display: Display) -> None:
        super().__init__()  # type: ignore[no-untyped-call]
        self.data, self.code = data, _code(display)
        self.styles = "".join(package.read("map.css") for package in display.packages if package.has("map.css"))

    def render(self, **kwargs: Any) -> None:  # type: ignore[override]
        leaflet = files("xstatic.pkg.leaflet") / "data"
        library = re.sub(r"//# sourceMappingURL=.*", "", (leaflet / "leaflet.js").read_text("utf-8"))
        styles = (leaflet / "leaflet.css").read_text("utf-8") + (_ASSETS / "map.css").read_text("utf-8") + self.styles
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
        page.script.add_child(_Verbatim(f"(function (map) {{\n{self.code}\n}})({name});"), name="gisrisk")


def folium_map(outcome: Outcome) -> folium.Map:
    display = Display(outcome)
    data = payload(display)
    (south, west), (north, east) = data["bounds"]
    centre = [(south + north) / 2, (west + east) / 2]
    leaflet_map = folium.Map(centre, tiles=None, font_size="13px", zoomSnap=0.25, maxZoom=21)
    leaflet_map.default_js, leaflet_map.default_css = [], []
    leaflet_map.add_child(_Viewer(data, display))
    return leaflet_map
