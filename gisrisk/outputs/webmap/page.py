"""Puts Leaflet, our scripts and the data inside a folium map."""

from typing import Any

import folium
from branca.element import Element, MacroElement

from gisrisk.outputs.display import Display
from gisrisk.outputs.webmap.bundle import Script, data_element, frame_scripts, head, program
from gisrisk.outputs.webmap.payload import payload
from gisrisk.results.outcome import Outcome

# In order: each may use those before it, and the scripts of the analyses may use them all.
_FRAME = (
    *("text", "core", "shapes", "panel", "layers", "views", "legends"),
    *("selection", "features", "values", "controls", "labels", "coordinates", "search", "notices"),
)


def _scripts(display: Display) -> list[Script]:
    theirs = [
        Script(name, package.read(f"{name}.js"), f"data.views[{position}]")
        for position, package in enumerate(display.packages)
        for name in package.view.scripts
    ]
    return [*frame_scripts(*_FRAME), *theirs, *frame_scripts("plain", "base_maps", "finish")]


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
        self.data, self.scripts = data, _scripts(display)
        self.styles = "".join(package.read("map.css") for package in display.packages if package.has("map.css"))

    def render(self, **kwargs: Any) -> None:  # type: ignore[override]
        assert self._parent is not None
        page: Any = self.get_root()
        page.header.add_child(_Verbatim(head(self.data["name"], self.styles)), name="gisrisk")
        page.html.add_child(_Verbatim(data_element(self.data)), name="gisrisk")
        page.script.add_child(_Verbatim(program(self.scripts, self._parent.get_name())), name="gisrisk")


def folium_map(outcome: Outcome) -> folium.Map:
    display = Display(outcome)
    data = payload(display)
    (south, west), (north, east) = data["bounds"]
    centre = [(south + north) / 2, (west + east) / 2]
    leaflet_map = folium.Map(centre, tiles=None, font_size="13px", zoomSnap=0.25, maxZoom=21)
    leaflet_map.default_js, leaflet_map.default_css = [], []
    vars(leaflet_map)["glyphicons_css"] = ""  # since folium 1.0 it names a font on the network
    leaflet_map.add_child(_Viewer(data, display))
    return leaflet_map
