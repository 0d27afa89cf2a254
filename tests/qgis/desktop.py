"""A QGIS without a screen, with the plug-in started. It runs on QGIS's own Python."""

import os
import sys
from pathlib import Path

import qgis.utils
from qgis.core import (
    QgsApplication,
    QgsFeature,
    QgsGeometry,
    QgsMapRendererSequentialJob,
    QgsMapSettings,
    QgsProcessingAlgRunnerTask,
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProject,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QEventLoop, QSize

PROFILE = Path(os.environ["QGIS_CUSTOM_CONFIG_PATH"], "profiles/default")
APP = QgsApplication([], True, str(PROFILE))
APP.initQgis()
PROJECT = QgsProject.instance()
sys.path += [str(PROFILE / "python/plugins"), str(Path(APP.pkgDataPath(), "python/plugins"))]


def start_plugin():
    from processing.core.ProcessingConfig import ProcessingConfig

    ProcessingConfig.initialize()
    qgis.utils.plugin_paths = [str(PROFILE / "python/plugins")]
    qgis.utils.updateAvailablePlugins()
    assert qgis.utils.loadPlugin("gisrisk_processing")
    assert qgis.utils.startProcessingPlugin("gisrisk_processing")


def set_command(path):
    """Only for this process."""
    from processing.core.ProcessingConfig import ProcessingConfig

    ProcessingConfig.settings["GISRISK_COMMAND"].value = str(path)


def scratch_layer(name, definition, rows):
    layer = QgsVectorLayer(definition, name, "memory")
    assert layer.dataProvider().addFeatures([feature(layer, *row) for row in rows])[0]
    return PROJECT.addMapLayer(layer)


def feature(layer, wkt, *values):
    made = QgsFeature(layer.fields())
    made.setGeometry(QgsGeometry.fromWkt(wkt))
    made.setAttributes(list(values))
    return made


class Feedback(QgsProcessingFeedback):
    def __init__(self, cancel_at):
        super().__init__(False)
        self.said, self._cancel_at = {"info": [], "warnings": [], "errors": [], "tasks": []}, cancel_at

    def pushInfo(self, text):
        self.said["info"].append(text)

    def pushWarning(self, text):
        self.said["warnings"].append(text)

    def reportError(self, text, fatalError=False):
        self.said["errors"].append(text)

    def setProgressText(self, text):
        self.said["tasks"].append(text)
        if text == self._cancel_at:
            self.cancel()


def run(tool, cancel_at=None, **values):
    """On another thread, as the tool's dialog does."""
    context, feedback, loop, found = QgsProcessingContext(), Feedback(cancel_at), QEventLoop(), {}
    context.setProject(PROJECT)
    context.setInvalidGeometryCheck(type(context.invalidGeometryCheck())(1))  # skip features that are not valid
    task = QgsProcessingAlgRunnerTask(APP.processingRegistry().algorithmById(tool), values, context, feedback)
    if not task.isCanceled():
        task.executed.connect(lambda _, outputs: (found.update(outputs), loop.quit()))
        APP.taskManager().addTask(task)
        loop.exec()
    return {"outputs": found, **feedback.said}


def groups():
    return [
        {
            "name": group.name(),
            "layers": [
                {"name": node.name(), "shown": node.isVisible(), "source": node.layer().source()}
                for node in group.findLayers()
            ],
        }
        for group in PROJECT.layerTreeRoot().findGroups()
    ]


def render(layers, file, crs, extent):
    settings = QgsMapSettings()
    settings.setLayers(layers)
    settings.setDestinationCrs(crs)
    settings.setOutputSize(QSize(1000, 1000))
    settings.setExtent(extent)
    job = QgsMapRendererSequentialJob(settings)
    job.start()
    job.waitForFinished()
    assert job.renderedImage().save(str(file))
