"""The two pages: one to start a study on, and one to work on it. They share the map's scripts and styles."""

from contextlib import suppress
from importlib.resources import files
from pathlib import Path
from typing import Any

from gisrisk._version import __version__
from gisrisk.api import Study
from gisrisk.errors import InputError
from gisrisk.inputs.measures import KINDS, VALUES
from gisrisk.outputs.theme import COLOURS
from gisrisk.outputs.webmap.bundle import Script, data_element, frame_scripts, head, program
from gisrisk.outputs.webmap.packing import SCALE
from gisrisk.workbench.uploads import MOST_MEGABYTES
from gisrisk.workbench.wording import wording_in

_ASSETS = files(__package__) / "assets"
_SHARED = ("shell", "requests", "forms", "drawing")


def start_page(language: str) -> str:
    data = {
        "most_megabytes": MOST_MEGABYTES,
        # What the map's scripts need of a study.
        "scale": SCALE,
        "middle": 0,
        "bounds": [[-90, -180], [90, 180]],
        "tables": {},
        "background": {"pictures": [], "server": None, "credits": []},
    }
    scripts = [*frame_scripts("shapes", "coordinates", "base_maps"), *_own(*_SHARED, "sketch", "start")]
    return _page("gisrisk", language, data, scripts, 'L.map("maps", { center: [48.5, 20], zoom: 4, maxZoom: 21 })')


def study_page(key: str, file: Path, language: str | None) -> str:
    with suppress(InputError):  # the page will tell of it
        language = language or Study.from_file(file)._settings.language
    data = {
        "study": key,
        "file": str(file),
        "stem": file.stem,
        "measures": {kind: kind in VALUES for kind in KINDS},
        "frame_styles": _read("frame.css"),
    }
    own = _own(*_SHARED, "frames", "state", "outline", "plot", "comparison", "what_if", "files", "open")
    return _page(f"{file.name} · gisrisk", language or "en", data, own, "null")


def _page(title: str, language: str, data: dict[str, Any], scripts: list[Script], leaflet_map: str) -> str:
    data |= {"language": language, "words": wording_in(language).text, "colours": COLOURS, "gisrisk": __version__}
    return _read("page.html").format(
        head=head(title, _read("workbench.css")),
        data=data_element(data),
        program=program([*frame_scripts("text", "core"), *scripts], leaflet_map),
    )


def _own(*names: str) -> list[Script]:
    return [Script(name, _read(f"{name}.js")) for name in names]


def _read(name: str) -> str:
    return (_ASSETS / name).read_text("utf-8")
