"""A layer as QGIS has it, unsaved edits included, in a file that the command reads."""

from __future__ import annotations

import sqlite3
from contextlib import closing, suppress
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFeature,
    QgsFeatureRequest,
    QgsField,
    QgsFields,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingFeatureSource,
    QgsProcessingFeatureSourceDefinition,
    QgsVectorFileWriter,
    QgsWkbTypes,
)
from qgis.PyQt.QtCore import QVariant

from . import hidden
from .copies import Content
from .log import Log, failure
from .words import say


class Export:
    """Made on QGIS's main thread, which owns the layer, and written on the tool's."""

    def __init__(
        self, tool: QgsProcessingAlgorithm, key: str, values: dict[str, Any], context: QgsProcessingContext, log: Log
    ) -> None:
        self._source = tool.parameterAsSource(values, key, context)
        given = values[key]
        whole = given.source if isinstance(given, QgsProcessingFeatureSourceDefinition) else given
        layer = tool.parameterAsVectorLayer({key: whole}, key, context)
        if self._source is None or layer is None or not layer.isValid():
            raise failure(tool.invalidSourceError(values, key))
        self.name, self.layer_id = layer.name(), layer.id()
        self._content = Content(layer)
        self._cautions = hidden.cautions(layer)
        self._total, self._transforms = layer.featureCount() + hidden.other_shapes(layer), context.transformContext()
        if not layer.crs().isValid():
            raise failure(say("no_crs", layer=self.name))
        if layer.subsetString():
            self._cautions.append(say("filtered", layer=self.name, filter=layer.subsetString()))
        if self._transforms.hasTransform(layer.crs(), QgsCoordinateReferenceSystem("EPSG:4326")):
            self._cautions.append(say("own_shift", layer=self.name))
        if layer.isModified():
            log.info(say("edits_used", layer=self.name))

    def write(self, file: Path, log: Log) -> None:
        """Shapes and coordinates stay as they are, for gisrisk to check and repair. QGIS's ids are the file's keys."""
        names = [name.lower() for name in self._source.fields().names()]
        twins = [name for name in names if names.count(name) > 1]
        if twins:
            raise failure(say("twin_fields", layer=self.name, field=twins[0]))
        key, shape = (_free(name, names) for name in ("fid", "geom"))
        fields = QgsFields()
        # The key comes first. Later versions of QGIS move it there, and would shift the other values by a column.
        for field in [QgsField(key, QVariant.LongLong), *self._source.fields()]:
            fields.append(QgsField(field.name(), field.type(), subType=field.subType()))  # with no limit on length
        options = QgsVectorFileWriter.SaveVectorOptions()
        options.driverName, options.fileEncoding, options.layerName = "GPKG", "UTF-8", file.stem
        options.layerOptions = [f"FID={key}", f"GEOMETRY_NAME={shape}", "SPATIAL_INDEX=NO"]
        file.parent.mkdir(exist_ok=True)
        writer = QgsVectorFileWriter.create(
            str(file), fields, QgsWkbTypes.Type.Unknown, self._source.sourceCrs(), self._transforms, options
        )
        # Otherwise a setting of Processing may leave out features whose shape is not valid.
        unchecked, count = QgsProcessingFeatureSource.Flag.FlagSkipGeometryValidityChecks, 0
        try:
            for feature in self._source.getFeatures(QgsFeatureRequest(), unchecked):
                log.stop_if_cancelled()
                log.step(say("exporting", layer=self.name), count, self._total)
                copy = QgsFeature(fields, feature.id())
                copy.setGeometry(feature.geometry())
                copy.setAttributes([feature.id(), *feature.attributes()])
                if writer.hasError() != QgsVectorFileWriter.WriterError.NoError or not writer.addFeature(copy):
                    raise failure(say("not_exported", layer=self.name, reason=writer.errorMessage()))
                count += 1
        finally:
            del writer  # closes the file, and reports no failure in that
        if _rows(file) != count:
            raise failure(say("not_exported", layer=self.name, reason=say("incomplete", path=file)))
        if count < self._total:
            self._cautions.append(say("part_used", layer=self.name, count=count, total=self._total))
        log.cautions += self._cautions

    def record(self, log: Log) -> dict[str, Any]:
        return {"layer": self.layer_id, "digest": self._content.digest(log), "cautions": self._cautions}


def _free(name: str, taken: list[str]) -> str:
    while name in taken:
        name = f"qgis_{name}"
    return name


def _rows(file: Path) -> int | None:
    with suppress(sqlite3.Error), closing(sqlite3.connect(str(file))) as database:
        return int(database.execute(f"SELECT count(*) FROM {file.stem}").fetchone()[0])
    return None
