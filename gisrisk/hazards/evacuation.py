"""The distance to which US responders evacuate."""

from gisrisk.hazards.base.footprints import Footprints
from gisrisk.hazards.base.method import Words
from gisrisk.hazards.base.model import HazardModel, Level, Look, Zone, ZoneOnly
from gisrisk.physics.release import evacuation_distance


def _zones(footprints: Footprints) -> dict[str, Zone]:
    pipe = footprints.pipe
    return {"evacuation": Zone(float(evacuation_distance(pipe.outside_diameter, pipe.pressure)), "papa")}


EVACUATION = HazardModel(
    name="evacuation",
    words=Words("US evacuation distance", "Відстань евакуації (США)"),
    references=("evacuation",),
    effects=ZoneOnly("It is advice to responders. The fire that it stands for is that of the thermal hazard."),
    levels=(Level("evacuation", Words("Evacuation", "Евакуація"), Look("#555555", "14 4 2 4"), rank=19, faint=True),),
    zones=_zones,
    models={"papa": Words("Pipeline Association for Public Awareness", "Pipeline Association for Public Awareness")},
)
