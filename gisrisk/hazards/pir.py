"""The US potential impact radius."""

from gisrisk.hazards.base.method import Words
from gisrisk.hazards.base.model import HazardModel, Level, Look, Zone, ZoneOnly

PIR = HazardModel(
    name="pir",
    words=Words("US potential impact radius", "Радіус потенційного впливу (США)"),
    references=("pir",),
    effects=ZoneOnly("It is a legal distance. The fire that it stands for is that of the thermal hazard."),
    levels=(Level("pir", Words("PIR", "PIR"), Look("#000000", "14 4"), rank=13),),
    zones=lambda footprints: {"pir": Zone(footprints.impact_radius, "49cfr192")},
    models={"49cfr192": Words("49 CFR 192.903", "49 CFR 192.903")},
)
