"""What ``gisrisk qgis`` packed with the code, and its words in QGIS's language."""

import json
from pathlib import Path
from typing import Any

from qgis.core import QgsApplication

FACTS = json.loads(Path(__file__).with_name("facts.json").read_text("utf-8"))


def language() -> str:
    """That of the menus, which a QGIS without a window lacks."""
    code = QgsApplication.instance().translation() or QgsApplication.locale()
    return "uk" if code[:2] == "uk" else "en"


def word(table: str, code: str) -> str:
    """A code with no words stands for itself."""
    return str(FACTS["words"][language()][table].get(code, code))


def say(key: str, **values: Any) -> str:
    return str(FACTS["words"][language()]["qgis"][key]).format(**values)
