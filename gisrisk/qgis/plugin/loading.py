"""Puts results into the project, as a group of styled layers."""

from __future__ import annotations

from pathlib import Path

from qgis.core import (
    Qgis,
    QgsLayerTreeGroup,
    QgsProject,
    QgsProviderRegistry,
    QgsProviderSublayerDetails,
    QgsVectorLayer,
)
from qgis.PyQt.QtGui import QColor

from .log import failure
from .words import FACTS, say, word

# From the top of the map down. Other layers with shapes lie above these, switched off.
_ORDER = (
    *("pipelines", "equipment", "stations", "planning_breaches", "buildings", "buildings_nearby", "parcels"),
    *("context", "rupture_zones", "risk_contours", "planning", "zones", "ignition_grid", "notices"),
)
# Not risk as well: over the zones, its colours would match neither legend.
_SHOWN = ("pipelines", "equipment", "stations", "buildings", "buildings_nearby", "zones", "proposal")


def load_results(project: QgsProject, title: str, file: Path) -> None:
    """Their styles are in the GeoPackage. Of the plain tables, only the notices are loaded."""
    parts = [each for each in _parts(file) if each.geometryColumnName() or each.name() == "notices"]
    parts.sort(key=lambda each: _ORDER.index(each.name()) if each.name() in _ORDER else -1)
    layers = [(each.name(), _opened(each, project)) for each in parts]
    for name, layer in layers:
        layer.setName(word("layer", name))
    _add_group(project, title, [(name, layer) for name, layer in layers if layer.featureCount()])


def load_proposal(project: QgsProject, title: str, file: Path, verdict: str) -> None:
    layers = [(each.name(), _opened(each, project)) for each in _parts(file)]
    for _, layer in layers:
        layer.setName(word("verdict", verdict))
        layer.setReadOnly(True)  # moved or redrawn, it would keep the verdict of its old place
        if layer.renderer():
            layer.renderer().symbol().setColor(QColor(FACTS["colours"][verdict]))
    _add_group(project, title, layers)


def _parts(file: Path) -> list[QgsProviderSublayerDetails]:
    """A layer that mixes points, lines and areas has a part for each."""
    ogr = QgsProviderRegistry.instance().providerMetadata("ogr")
    parts = list(ogr.querySublayers(str(file), Qgis.SublayerQueryFlag.ResolveGeometryType))
    if not parts:
        raise failure(say("not_opened", path=file))
    return parts


def _opened(part: QgsProviderSublayerDetails, project: QgsProject) -> QgsVectorLayer:
    layer = QgsVectorLayer(part.uri(), part.name(), "ogr", QgsVectorLayer.LayerOptions(project.transformContext()))
    if not layer.isValid():
        raise failure(say("not_opened", path=part.uri()))
    return layer


def _add_group(project: QgsProject, title: str, layers: list[tuple[str, QgsVectorLayer]]) -> None:
    group = QgsLayerTreeGroup(title)
    for name, layer in layers:
        project.addMapLayer(layer, False)
        node = group.addLayer(layer)
        node.setItemVisibilityChecked(name in _SHOWN)
        node.setExpanded(name in ("zones", "risk_contours"))
    project.layerTreeRoot().insertChildNode(0, group)
