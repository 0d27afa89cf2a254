"""A layer as QGIS has it, unsaved edits included, in a file that the command reads."""

from __future__ import annotations

import shutil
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
    QgsProviderRegistry,
    QgsVectorFileWriter,
    QgsVectorLayer,
    QgsWkbTypes,
)
from qgis.PyQt.QtCore import QVariant

from . import hidden
from .copies import Content
from .log import Log, failure
from .words import say

_PARTS = (".shp", ".shx", ".dbf", ".prj", ".cpg")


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
        # gisrisk knows pressure_m for a name that was cut short only in a shapefile, so that is copied as one.
        cut = _cut_names(layer)
        self._parts = _shapefile(layer) if cut and self._source.featureCount() == self._total else []
        self.suffix = ".shp" if self._parts else ".gpkg"
        if cut and not self._parts:
            self._cautions.append(say("names_cut", layer=self.name, fields=", ".join(cut)))

    def write(self, file: Path, log: Log) -> None:
        """``file`` ends in ``suffix``."""
        file.parent.mkdir(exist_ok=True)
        for part in self._parts:
            shutil.copyfile(part, file.with_suffix(part.suffix.lower()))
        if not self._parts:
            self._write_geopackage(file, log)
        log.cautions += self._cautions

    def _write_geopackage(self, file: Path, log: Log) -> None:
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

    def record(self, log: Log) -> dict[str, Any]:
        return {"layer": self.layer_id, "digest": self._content.digest(log), "cautions": self._cautions}


def _cut_names(layer: QgsVectorLayer) -> list[str]:
    """A shapefile has ten bytes for a name, and nine where the next letter needs two."""
    names = layer.dataProvider().fields().names() if layer.storageType() == "ESRI Shapefile" else []
    return [name for name in names if len(name) == 10 or (not name.isascii() and len(name.encode()) in (9, 10))]


def _shapefile(layer: QgsVectorLayer) -> list[Path]:
    """Its files, if they alone say all that QGIS shows."""
    path, stored = Path(QgsProviderRegistry.instance().decodeUri("ogr", layer.source())["path"]), layer.dataProvider()
    is_changed = layer.isModified() or layer.subsetString() or layer.fields().names() != stored.fields().names()
    if is_changed or layer.crs() != stored.crs() or not path.is_file():
        return []
    parts = [each for each in path.parent.iterdir() if each.stem == path.stem and each.suffix.lower() in _PARTS]
    return parts if path in parts and any(each.suffix.lower() == ".prj" for each in parts) else []


def _free(name: str, taken: list[str]) -> str:
    while name in taken:
        name = f"qgis_{name}"
    return name


def _rows(file: Path) -> int | None:
    with suppress(sqlite3.Error), closing(sqlite3.connect(str(file))) as database:
        return int(database.execute(f"SELECT count(*) FROM {file.stem}").fetchone()[0])
    return None
