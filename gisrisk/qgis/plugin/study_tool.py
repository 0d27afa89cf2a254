"""The tool for ``gisrisk run``."""

from __future__ import annotations

import json
from pathlib import Path
from typing import Any

from qgis.core import QgsProcessingContext, QgsProcessingOutputFile, QgsProcessingOutputHtml, QgsProject

from .loading import load_results
from .log import Log
from .tool import Tool, files_in
from .words import say

_FILES = {"GEOPACKAGE": "results.gpkg", "RISK": "risk.tif", "REPORT": "report.html", "MAP": "map.html"}


class RunStudy(Tool):
    key = "run"

    def initAlgorithm(self, config: object = None) -> None:
        self.add_study()
        self.add_rules("rules_of_study")
        self.add_results()

    def add_results(self) -> None:
        self.add_folder()
        for key, name in _FILES.items():
            kind = QgsProcessingOutputHtml if name.endswith(".html") else QgsProcessingOutputFile
            self.addOutput(kind(key, say(key)))

    def read(self, values: dict[str, Any], context: QgsProcessingContext, log: Log) -> None:
        self._arguments = self.study_arguments(values, context, log)

    def may_use(self, folder: Path, context: QgsProcessingContext) -> bool:
        """Windows cannot replace an open file, and elsewhere its layers would go on showing the old results."""
        results = [folder / name for name in _FILES.values() if (folder / name).exists()]
        loaded = [path for path in files_in(context).values() if path.name in _FILES.values() and path.exists()]
        return not any(path.samefile(each) for path in loaded for each in results)

    def compute(self, folder: Path, log: Log) -> dict[str, Any]:
        self._copies.check(log)
        return self.run_study(self._arguments, folder, log)

    def run_study(self, arguments: list[str], folder: Path, log: Log) -> dict[str, Any]:
        log.console(self.gisrisk(["run", *arguments, "--out", str(folder)], log))
        summary = json.loads((folder / "summary.json").read_text("utf-8"))
        self._title = summary["name"]
        self._files = {key: folder / name for key, name in _FILES.items() if name in summary["files"]}
        if "GEOPACKAGE" not in self._files:
            log.warning(say("no_geopackage"))
        return {"WARNINGS": log.notices(summary["notices"]), **{key: str(file) for key, file in self._files.items()}}

    def show(self, project: QgsProject, folder: Path) -> None:
        if "GEOPACKAGE" in self._files:
            load_results(project, self.titled(self._title), self._files["GEOPACKAGE"])
