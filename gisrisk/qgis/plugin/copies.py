"""The record of the layers that a study copied, so that later tools can say what the copies lack."""

from __future__ import annotations

import hashlib
import json
from pathlib import Path
from typing import Any

from qgis.core import NULL, QgsFeatureRequest, QgsProject, QgsVectorLayer, QgsVectorLayerFeatureSource

from .log import Log, failure
from .words import say

_RECORD = "inputs/qgis.json"


class Content:
    """Of a whole layer. Made on QGIS's main thread, and read on the tool's."""

    def __init__(self, layer: QgsVectorLayer) -> None:
        self.name, self._total = layer.name(), layer.featureCount()
        self._source, self._keys = QgsVectorLayerFeatureSource(layer), layer.primaryKeyAttributes()
        self._head = repr([layer.crs().toProj(), layer.fields().names()]).encode()

    def digest(self, log: Log) -> str:
        """It ignores what saving edits may change: keys, order, the form of NULL, and single shapes to multiple."""
        total = _number(self._head)
        for count, feature in enumerate(self._source.getFeatures(QgsFeatureRequest())):
            log.stop_if_cancelled()
            log.step(say("reading", layer=self.name), count, self._total)
            shape = feature.geometry()
            shape.convertToMultiType()
            cells = [cell for place, cell in enumerate(feature.attributes()) if place not in self._keys]
            total += _number(bytes(shape.asWkb()) + repr([None if cell == NULL else cell for cell in cells]).encode())
        return f"{total:x}"


def _number(data: bytes) -> int:
    return int.from_bytes(hashlib.sha256(data).digest(), "big")


def record(folder: Path, copies: dict[str, dict[str, Any]]) -> None:
    """By the paths that the study names."""
    (folder / _RECORD).write_text(json.dumps(copies, indent=1, ensure_ascii=False), "utf-8")


class Copies:
    """Those that a study still reads. Made on QGIS's main thread, and checked on the tool's."""

    def __init__(self, study: Path, project: QgsProject | None, log: Log) -> None:
        self._known: list[tuple[Content, str]] = []
        file = study.parent / _RECORD
        if not (file.is_file() and study.is_file()):
            return
        try:
            text = study.read_text("utf-8", "replace")
            for path, copy in json.loads(file.read_text("utf-8")).items():
                if path in text:
                    log.cautions += [say("when_copied", caution=each) for each in copy["cautions"]]
                    layer = project.mapLayer(copy["layer"]) if project else None
                    if layer is not None and layer.isValid():
                        self._known.append((Content(layer), copy["digest"]))
        except (OSError, ValueError, KeyError, TypeError, AttributeError) as error:
            raise failure(say("not_opened", path=file)) from error
        later = list(study.parent.glob(f"run-*/{_RECORD}"))
        if later:
            last = max(later, key=lambda each: each.stat().st_mtime)
            log.cautions.append(say("later_study", path=last.parents[1] / "study.toml"))

    def check(self, log: Log) -> None:
        changed = [content.name for content, digest in self._known if content.digest(log) != digest]
        log.cautions += [say("copy_is_old", layer=name) for name in changed]
