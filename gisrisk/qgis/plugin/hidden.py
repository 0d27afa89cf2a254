"""What QGIS leaves out of a layer, or shows otherwise than it is stored. The copy no longer tells gisrisk of it."""

from __future__ import annotations

import re
from typing import Any

from qgis.core import QgsApplication, QgsField, QgsProviderRegistry, QgsVectorLayer

from .words import say

_NULL_IN_MAPS = "{2839923C-8B7D-419E-B84B-CA2FE9B80EC7}"


def cautions(layer: QgsVectorLayer) -> list[str]:
    found = []
    if layer.providerType() == "delimitedtext":
        complaints = _complaints(layer)
        if complaints:
            found.append(say("rows_unread", layer=layer.name(), reason="; ".join(complaints)))
        nameless = [name for name in layer.fields().names() if re.fullmatch(r"field_\d+", name)]
        if nameless and "useheader=no" not in layer.source().lower():
            found.append(say("extra_cells", layer=layer.name(), fields=", ".join(nameless)))
    coded = [field.name() for field in layer.fields() if _is_coded(field)]
    if coded:
        found.append(say("codes_read", layer=layer.name(), fields=", ".join(coded)))
    return found


def other_shapes(layer: QgsVectorLayer) -> int:
    """Of a file that mixes kinds of shapes, a layer holds one kind. This counts the features of the others."""
    registry = QgsProviderRegistry.instance()
    parts = registry.decodeUri("ogr", layer.source()) if layer.providerType() == "ogr" else {}
    if not parts.pop("geometryType", None):
        return 0
    whole = _opened(registry.encodeUri("ogr", parts), "ogr")
    return max(int(whole.featureCount() - layer.dataProvider().featureCount()), 0)


def _opened(source: str, provider: str) -> QgsVectorLayer:
    options = QgsVectorLayer.LayerOptions(False)
    options.skipCrsValidation = True
    return QgsVectorLayer(source, "", provider, options)


def _complaints(layer: QgsVectorLayer) -> list[str]:
    """QGIS drops a row that it cannot read, and tells only its message log, when it opens the file."""
    said = []

    def hear(message: str, tag: str, level: object) -> None:
        if tag == "DelimitedText":
            said.append(message)

    signal = QgsApplication.messageLog().messageReceived
    signal.connect(hear)
    try:
        _opened(layer.source(), "delimitedtext")
    finally:
        signal.disconnect(hear)
    return said[1:9]  # the first gives only the file's path


def _is_coded(field: QgsField) -> bool:
    setup = field.editorWidgetSetup()
    if setup.type() != "ValueMap":
        return setup.type() in ("ValueRelation", "RelationReference")
    maps: Any = setup.config().get("map") or []
    pairs = [pair for each in ([maps] if isinstance(maps, dict) else maps) for pair in each.items()]
    return any(str(stored).casefold() != shown.casefold() for shown, stored in pairs if stored != _NULL_IN_MAPS)
