"""A layer as QGIS has it, unsaved edits included, in a file that the command reads."""

from __future__ import annotations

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
        self._total, self._transforms = layer.featureCount(), context.transformContext()
        if not layer.crs().isValid():
            raise failure(say("no_crs", layer=self.name))
        if layer.subsetString():
            log.warn(say("filtered", layer=self.name, filter=layer.subsetString()))
        if self._transforms.hasTransform(layer.crs(), QgsCoordinateReferenceSystem("EPSG:4326")):
            log.warn(say("own_shift", layer=self.name))
        if layer.isModified():
            log.info(say("edits_used", layer=self.name))

    def write(self, file: Path, log: Log) -> None:
        """Shapes and coordinates stay as they are, for gisrisk to check and repair. QGIS's ids are the file's keys."""
        file.parent.mkdir(exist_ok=True)
        fields = QgsFields(self._source.fields())
        key, shape = (_free(name, fields) for name in ("fid", "geom"))
        fields.append(QgsField(key, QVariant.LongLong))
        options = QgsVectorFileWriter.SaveVectorOptions()
        options.driverName, options.fileEncoding, options.layerName = "GPKG", "UTF-8", file.stem
        options.layerOptions = [f"FID={key}", f"GEOMETRY_NAME={shape}", "SPATIAL_INDEX=NO"]
        writer = QgsVectorFileWriter.create(
            str(file), fields, QgsWkbTypes.Type.Unknown, self._source.sourceCrs(), self._transforms, options
        )
        # Otherwise a setting of Processing may leave out features whose shape is not valid.
        unchecked, count = QgsProcessingFeatureSource.Flag.FlagSkipGeometryValidityChecks, 0
        try:
            is_whole = writer.hasError() == QgsVectorFileWriter.WriterError.NoError
            for feature in self._source.getFeatures(QgsFeatureRequest(), unchecked) if is_whole else ():
                log.stop_if_cancelled()
                log.step(say("exporting", layer=self.name), count, self._total)
                copy = QgsFeature(fields, feature.id())
                copy.setGeometry(feature.geometry())
                copy.setAttributes([*feature.attributes(), feature.id()])
                is_whole = writer.addFeature(copy)
                if not is_whole:
                    break
                count += 1
            if not is_whole:
                raise failure(say("not_exported", layer=self.name, reason=writer.errorMessage()))
        finally:
            del writer  # closes the file
        if count < self._total:
            log.warn(say("part_used", layer=self.name, count=count, total=self._total))


def _free(name: str, fields: QgsFields) -> str:
    while name in (each.lower() for each in fields.names()):
        name = f"qgis_{name}"
    return name
