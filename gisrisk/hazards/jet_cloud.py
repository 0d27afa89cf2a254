"""The flammable gas of a level jet that has not ignited."""

from gisrisk.hazards.base.footprints import Footprints
from gisrisk.hazards.base.method import Words
from gisrisk.hazards.base.model import HazardModel, Level, Look, Zone, ZoneOnly


def _zones(footprints: Footprints) -> dict[str, Zone]:
    # The trench aims a buried pipe's jets along it. Above ground they may point anywhere.
    reach, lel = footprints.jet_cloud_length, 100 * footprints.gas.lel
    return {"jet_lel": Zone(reach, "chen_rodi", lel, "% vol", is_jet=footprints.pipe.buried)}


JET_CLOUD = HazardModel(
    name="jet_cloud",
    words=Words("Flammable level jet", "Горючий струмінь"),
    references=("jet_cloud",),
    effects=ZoneOnly("It is the farthest that flammable gas can get. How often a jet gets so far is not known."),
    levels=(Level("jet_lel", Words("Above LEL", "Понад НКМП"), Look("#009e9e", "6 3 2 3"), rank=11.5),),
    zones=_zones,
    models={"chen_rodi": Words("Chen and Rodi's jet", "струмінь за Ченом і Роді")},
    caveat=lambda log: log.note(
        "jet_cloud_is_bound",
        "The jet cloud is that of an unobstructed level jet. Buoyancy and crosswind are left out: both shorten it, and "
        "a crosswind also moves it aside. At a corner it follows the two directions that are drawn. It adds nothing "
        "to risk, whose flash fire is that of the LEL zone.",
    ),
    shown_at_first=True,
)
