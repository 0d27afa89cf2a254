"""What the three tools share: their common parameters, their folder, and the order of their work."""

from __future__ import annotations

import shutil
import time
from contextlib import suppress
from itertools import count
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsApplication,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsProcessingOutputNumber,
    QgsProcessingParameterBoolean,
    QgsProcessingParameterDefinition,
    QgsProcessingParameterEnum,
    QgsProcessingParameterFile,
    QgsProcessingParameterFolderDestination,
    QgsProject,
    QgsProviderRegistry,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QThread

from . import command
from .copies import Copies
from .log import CancelledError, Log, failure
from .words import say, word

# Models and scripts store a choice by its position, so lists of choices grow only at their end.
RULES = ("", "ua", "us", "nl", "uk", "risk", "nl_2023")


class Tool(QgsProcessingAlgorithm):
    """``read`` and ``show`` may use the project. ``compute`` runs on a thread of its own, and may not."""

    key: str

    def read(self, values: dict[str, Any], context: QgsProcessingContext, log: Log) -> None:
        raise NotImplementedError

    def compute(self, folder: Path, log: Log) -> dict[str, Any]:
        raise NotImplementedError

    def show(self, project: QgsProject, folder: Path) -> None:
        raise NotImplementedError

    def may_use(self, folder: Path, context: QgsProcessingContext) -> bool:
        return _is_empty(folder)

    def name(self) -> str:
        return self.key

    def displayName(self) -> str:
        return say(self.key)

    def shortHelpString(self) -> str:
        return f"{say(f'{self.key}_help')}\n{say('common_help')}"

    def createInstance(self) -> Tool:
        return type(self)()

    def add(self, kind: Any, key: str, *arguments: Any, advanced: bool = False, **options: Any) -> None:
        parameter = kind(key, say(key), *arguments, **options)
        if advanced:
            parameter.setFlags(parameter.flags() | QgsProcessingParameterDefinition.Flag.FlagAdvanced)
        self.addParameter(parameter)

    def add_study(self) -> None:
        self.add(QgsProcessingParameterFile, "STUDY", extension="toml")

    def add_rules(self, otherwise: str) -> None:
        titles = [word("rules", name) if name else say(otherwise) for name in RULES]
        self.add(QgsProcessingParameterEnum, "RULES", titles, defaultValue=0)

    def add_folder(self) -> None:
        self.add(QgsProcessingParameterBoolean, "LOAD", defaultValue=True)
        self.add(QgsProcessingParameterFolderDestination, "OUTPUT")
        self.addOutput(QgsProcessingOutputNumber("WARNINGS", say("WARNINGS")))

    def study_arguments(
        self, values: dict[str, Any], context: QgsProcessingContext, log: Log, exported: str = ""
    ) -> list[str]:
        """The study file, and the rules that replace its own. Only the ``exported`` layer's edits reach the command."""
        study = Path(self.parameterAsFile(values, "STUDY", context)).absolute()
        if study.suffix.lower() != ".toml":
            raise failure(say("not_a_study", path=study))
        for layer in files_in(context):
            if isinstance(layer, QgsVectorLayer) and layer.isModified() and layer.id() != exported:
                log.cautions.append(say("edits_unseen", layer=layer.name()))
        self._copies = Copies(study, context.project(), log)
        rules = RULES[self.parameterAsEnum(values, "RULES", context)]
        return [str(study), *(["--rules", rules] if rules else [])]

    def gisrisk(self, arguments: list[str], log: Log) -> str:
        return command.call([self._command, *arguments], log)

    def titled(self, text: str) -> str:
        """With the time, which tells the groups of several runs apart."""
        return f"{text} ({time.strftime('%Y-%m-%d %H:%M:%S')})"

    def prepareAlgorithm(
        self, values: dict[str, Any], context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> bool:
        self._outputs: dict[str, Any] = {}
        self._cautions: list[str] = []
        self._command, self._loads = command.find(), self.parameterAsBoolean(values, "LOAD", context)
        self._folder = self._asked = Path(self.parameterAsFileOutput(values, "OUTPUT", context)).absolute()
        self.read(values, context, Log(feedback, self._cautions))
        if not self.may_use(self._asked, context):
            self._folder = next(each for each in (self._asked / f"run-{n}" for n in count(2)) if not each.exists())
        return True

    def processAlgorithm(
        self, values: dict[str, Any], context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> dict[str, Any]:
        log, was_there, was_empty = Log(feedback, self._cautions), self._folder.exists(), _is_empty(self._folder)
        try:
            self._folder.mkdir(parents=True, exist_ok=True)
            self._outputs = {"OUTPUT": str(self._folder), **self.compute(self._folder, log)}
            if self._folder != self._asked:
                log.warning(say("other_folder", asked=self._asked, folder=self._folder))
        except CancelledError:
            log.warning(say("cancelled"))
        except OSError as error:
            raise failure(say("not_written", path=self._folder, reason=error.strerror or error)) from error
        except QgsProcessingException:
            log.notices([])  # what was said of the inputs may be the cause
            raise
        finally:
            if was_empty and not self._outputs:
                self._clear(was_there)
        return self._outputs

    def postProcessAlgorithm(self, context: QgsProcessingContext, feedback: QgsProcessingFeedback) -> dict[str, Any]:
        if self._outputs and self._loads and context.project():
            if QThread.currentThread() == QgsApplication.instance().thread():
                self.show(context.project(), self._folder)
            else:  # within a model
                Log(feedback, []).warning(say("not_loaded", folder=self._folder))
        return self._outputs

    def _clear(self, was_there: bool) -> None:
        """Takes back what an unfinished run wrote, and nothing else."""
        shutil.rmtree(self._folder / "inputs", ignore_errors=True)
        with suppress(OSError):
            (self._folder / "study.toml").unlink()
        for folder in [self._folder / "results", *[self._folder] * (not was_there)]:
            with suppress(OSError):
                folder.rmdir()


def _is_empty(folder: Path) -> bool:
    return not (folder.is_dir() and any(folder.iterdir()))


def files_in(context: QgsProcessingContext) -> dict[Any, Path]:
    """The project's layers that are files, with their paths."""
    layers = context.project().mapLayers().values() if context.project() else ()
    decode = QgsProviderRegistry.instance().decodeUri
    paths = {layer: decode(layer.providerType(), layer.source()).get("path") for layer in layers}
    return {layer: Path(path) for layer, path in paths.items() if path}
