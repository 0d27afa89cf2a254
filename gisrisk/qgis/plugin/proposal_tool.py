"""The tool for ``gisrisk site``."""

from __future__ import annotations

import json
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsProcessing,
    QgsProcessingContext,
    QgsProcessingOutputHtml,
    QgsProcessingOutputString,
    QgsProcessingParameterBoolean,
    QgsProcessingParameterEnum,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterNumber,
    QgsProject,
)

from .export import Export
from .loading import load_proposal
from .log import Log
from .tool import Tool
from .words import say, word

_USES = ("housing", "school", "hospital", "workplace", "gathering", "unoccupied")


class JudgeProposal(Tool):
    key = "site"

    def initAlgorithm(self, config: object = None) -> None:
        shapes, number = QgsProcessing.SourceType, QgsProcessingParameterNumber
        self.add_study()
        self.add(QgsProcessingParameterFeatureSource, "PROPOSAL", [shapes.TypeVectorPolygon, shapes.TypeVectorPoint])
        self.add(QgsProcessingParameterEnum, "USE", [word("use", each) for each in _USES])
        self.add(number, "PEOPLE", number.Type.Integer, optional=True, minValue=0)
        self.add_rules("rules_of_study")
        self.add(QgsProcessingParameterBoolean, "REMEDIES", defaultValue=True)
        self.add_folder()
        self.addOutput(QgsProcessingOutputString("VERDICT", say("VERDICT")))
        self.addOutput(QgsProcessingOutputHtml("ADVICE", say("ADVICE")))

    def read(self, values: dict[str, Any], context: QgsProcessingContext, log: Log) -> None:
        self._export = Export(self, "PROPOSAL", values, context, log)
        self._copy = f"inputs/proposal{self._export.suffix}"
        self._advises = self.parameterAsBoolean(values, "REMEDIES", context)
        people = self.parameterAsString(values, "PEOPLE", context)  # as a number, "not set" would be nobody
        use = _USES[self.parameterAsEnum(values, "USE", context)]
        self._arguments = self.study_arguments(values, context, log, self._export.layer_id)
        self._arguments += ["--use", use, *(["--people", people] if people else [])]

    def compute(self, folder: Path, log: Log) -> dict[str, Any]:
        self._export.write(folder / self._copy, log)
        self._copies.check(log)
        advice = str(folder / "advice.html")
        flags = ["--json", *(["--out", advice] if self._advises else [])]
        printed = self.gisrisk(["site", *self._arguments, str(folder / self._copy), *flags], log)
        (folder / "verdict.json").write_text(printed, "utf-8")
        self._site = site = json.loads(printed)
        if site["use"] != "unoccupied" and not (site["people_day"] or site["people_night"]):
            log.cautions.append(say("nobody"))
        outputs = {"VERDICT": site["verdict"], "WARNINGS": log.notices(site["notices"])}
        _tell(site, log)
        return {**outputs, "ADVICE": advice} if self._advises else outputs

    def show(self, project: QgsProject, folder: Path) -> None:
        title = self.titled(f"{word('use', self._site['use'])}: {self._export.name}")
        load_proposal(project, title, folder / self._copy, self._site["verdict"])


def _tell(site: dict[str, Any], log: Log) -> None:
    verdict, use = word("verdict", site["verdict"]).upper(), word("use", site["use"])
    people = {"day": site["people_day"], "night": site["people_night"]}
    (log.info if site["verdict"] == "allowed" else log.warning)(say("verdict", verdict=verdict, use=use, **people))
    for line in (site["title"], *site["reasons"], say("risk", risk=site["risk"]["death_per_year"])):
        log.info(line)
    measures = [str(each["feature_id"]) for each in site["notices"] if each["code"] == "measure_in_force"]
    if measures:
        log.warning(say("site_measures", names=", ".join(measures)))
    if site["lethal_zones"]:
        zones = ", ".join(word("lethal_zone", each["hazard"]) for each in site["lethal_zones"])
        log.warning(say("site_lethal" if site["verdict"] == "refused" else "site_lethal_yet", zones=zones))
    percent = round(100 * site["lethality"])
    if percent:
        log.warning(say("site_lethality", percent=percent))
    for number, remedy in enumerate(site["remedies"] or (), 1):
        log.info(f"{number}. {remedy['text']}")
    if site["remedies"]:
        log.info(say("site_no_margin"))
    for each in filter(None, [*(site["obstacles"] or ()), site["firmness"]]):
        log.info(each["text"])
    log.info(site["disclaimer"])
