from gisrisk.outputs.view import View
from gisrisk.results.schema import ResultLayer, real, text

from ..analysis import SirenFigures

VIEW = View([ResultLayer("listeners", "building", [text("id"), real("sound_db", "dB")], "Point")], SirenFigures)
