"""What QGIS registers: the provider, its tools and its one setting."""

from processing.core.ProcessingConfig import ProcessingConfig, Setting
from qgis.core import QgsApplication, QgsProcessingProvider

from .command import SETTING
from .proposal_tool import JudgeProposal
from .study_tool import RunStudy
from .words import say
from .zones_tool import ZonesAndRisk


class Provider(QgsProcessingProvider):
    def id(self) -> str:
        return "gisrisk"

    def name(self) -> str:
        return "gisrisk"

    def load(self) -> bool:
        ProcessingConfig.settingIcons[self.name()] = self.icon()
        ProcessingConfig.addSetting(Setting(self.name(), SETTING, say("setting"), "", valuetype=Setting.FILE))
        ProcessingConfig.readSettings()
        self.refreshAlgorithms()
        return True

    def unload(self) -> None:
        ProcessingConfig.removeSetting(SETTING)

    def loadAlgorithms(self) -> None:
        for tool in (ZonesAndRisk, RunStudy, JudgeProposal):
            self.addAlgorithm(tool())


class Plugin:
    def initProcessing(self) -> None:
        self._provider = Provider()
        QgsApplication.processingRegistry().addProvider(self._provider)

    def initGui(self) -> None:
        self.initProcessing()

    def unload(self) -> None:
        QgsApplication.processingRegistry().removeProvider("gisrisk")
