"""The parts of a page that holds all it needs: Leaflet, our styles, the data and the scripts."""

import html
import json
import re
from collections.abc import Iterable
from importlib.resources import files
from typing import Any, NamedTuple

_ASSETS = files(__package__) / "assets"


class Script(NamedTuple):
    name: str
    body: str
    data: str = "data"  # the expression that it is given as its data


def frame_scripts(*names: str) -> list[Script]:
    return [Script(name, (_ASSETS / f"{name}.js").read_text("utf-8")) for name in names]


def program(scripts: Iterable[Script], leaflet_map: str) -> str:
    """Each script in a function of its own, which is given the map, its data and what the earlier ones returned."""
    calls = [
        f"scripts[{json.dumps(name)}] = (function (map, data, scripts) {{\n{body}}})(map, {data}, scripts);"
        for name, body, data in scripts
    ]
    start = 'const data = JSON.parse(document.getElementById("gisrisk-data").textContent), scripts = {};'
    return "\n".join(["(function (map) {", '"use strict";', start, *calls, f"}})({leaflet_map});"])


def head(title: str, more_styles: str) -> str:
    leaflet = files("xstatic.pkg.leaflet") / "data"
    library = re.sub(r"//# sourceMappingURL=.*", "", (leaflet / "leaflet.js").read_text("utf-8"))
    styles = (leaflet / "leaflet.css").read_text("utf-8") + (_ASSETS / "map.css").read_text("utf-8") + more_styles
    named = f'<title>{html.escape(title)}</title><link rel="icon" href="data:,">'
    return f"{named}<style>{styles}</style><script>{library}</script>"


def data_element(data: dict[str, Any]) -> str:
    # With every "<" escaped, no text can close the script that holds it.
    text = json.dumps(data, ensure_ascii=False, separators=(",", ":"), allow_nan=False).replace("<", r"\u003c")
    return f'<script type="application/json" id="gisrisk-data">{text}</script>'
