"""The tool that makes a study of the project's layers, and runs it."""

from __future__ import annotations

import json
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsProcessing,
    QgsProcessingContext,
    QgsProcessingOutputFile,
    QgsProcessingParameterEnum,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterField,
    QgsProcessingParameterString,
)

from .copies import record
from .export import Export
from .log import Log
from .study_tool import RunStudy
from .tool import RULES, Tool
from .words import language, say

_SHAPES = QgsProcessing.SourceType
_LAYERS = ("PIPELINES", "BUILDINGS", "EQUIPMENT", "STATIONS")
_UNITS = {"DIAMETER": ("", "mm", "cm", "m", "in"), "PRESSURE": ("", "MPa", "bar", "kPa", "kgf/cm2", "psi")}
_FIELDS = {"PIPELINES": ("DIAMETER", "PRESSURE"), "BUILDINGS": ("USE", "PEOPLE")}


class ZonesAndRisk(RunStudy):
    key = "zones"

    def initAlgorithm(self, config: object = None) -> None:
        source, field = QgsProcessingParameterFeatureSource, QgsProcessingParameterField
        self.add(source, "PIPELINES", [_SHAPES.TypeVectorLine])
        for key, units in _UNITS.items():
            self.add(field, f"{key}_FIELD", parentLayerParameterName="PIPELINES", optional=True)
            labels = [unit or say("unit_in_data") for unit in units]
            self.add(QgsProcessingParameterEnum, f"{key}_UNIT", labels, defaultValue=0)
            self.add(QgsProcessingParameterString, key, optional=True)
        self.add(source, "BUILDINGS", [_SHAPES.TypeVectorPolygon, _SHAPES.TypeVectorPoint], optional=True)
        for key in _FIELDS["BUILDINGS"]:
            self.add(field, f"{key}_FIELD", parentLayerParameterName="BUILDINGS", optional=True, advanced=True)
        self.add(source, "EQUIPMENT", [_SHAPES.TypeVectorAnyGeometry], optional=True, advanced=True)
        self.add(source, "STATIONS", [_SHAPES.TypeVectorPolygon], optional=True, advanced=True)
        self.add_rules("rules_not_chosen")
        self.add_results()
        self.addOutput(QgsProcessingOutputFile("STUDY", say("STUDY")))

    def read(self, values: dict[str, Any], context: QgsProcessingContext, log: Log) -> None:
        def text(key: str) -> str:
            return str(self.parameterAsString(values, key, context))

        def choice(key: str, among: tuple[str, ...]) -> str:
            return among[int(self.parameterAsEnum(values, key, context))]

        # A layer that was named but cannot be opened is an error, and not a study without it.
        given = [key for key in _LAYERS if values.get(key) is not None and str(values[key]) not in ("", "NULL")]
        self._exports = {key.lower(): Export(self, key, values, context, log) for key in given}
        self._study: dict[str, Any] = {"format": 1, "name": self._exports["pipelines"].name, "language": language()}
        for key in given:
            columns = {each.lower(): text(f"{each}_FIELD") for each in _FIELDS.get(key, ())}
            role = key.lower()
            self._study[role] = {"path": f"inputs/{role}{self._exports[role].suffix}", "columns": columns}
        self._study["pipelines"]["units"] = {key.lower(): choice(f"{key}_UNIT", _UNITS[key]) for key in _UNITS}
        self._study["pipelines"]["defaults"] = {key.lower(): text(key).strip() for key in _UNITS}
        self._study["landuse"] = {"rules": choice("RULES", RULES)}

    def may_use(self, folder: Path, context: QgsProcessingContext) -> bool:
        return Tool.may_use(self, folder, context)

    def compute(self, folder: Path, log: Log) -> dict[str, Any]:
        for role, export in self._exports.items():
            export.write(folder / self._study[role]["path"], log)
        record(folder, {self._study[role]["path"]: export.record(log) for role, export in self._exports.items()})
        study = folder / "study.toml"
        # The description is on the map and in the report, which outlive the log.
        study.write_text("".join(_lines({"description": " ".join(log.cautions), **self._study})), "utf-8")
        return {"STUDY": str(study), **self.run_study([str(study)], folder / "results", log)}


def _lines(study: dict[str, Any]) -> list[str]:
    """As TOML, without what is empty. Plain keys must come before the tables."""
    lines = []
    for key, value in _filled(study).items():
        if isinstance(value, dict):
            lines += [f"\n[{key}]\n", *(f"{name} = {_toml(each)}\n" for name, each in value.items())]
        else:
            lines.append(f"{key} = {_toml(value)}\n")
    return lines


def _filled(table: dict[str, Any]) -> dict[str, Any]:
    inner = {key: _filled(value) if isinstance(value, dict) else value for key, value in table.items()}
    return {key: value for key, value in inner.items() if value}


def _toml(value: Any) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{key} = {_toml(each)}" for key, each in value.items()) + " }"
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")
