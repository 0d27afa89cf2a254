"""What somebody proposes to build, and the study cut down to what judging it needs."""

from copy import copy
from dataclasses import dataclass, replace
from pathlib import Path

import shapely

from gisrisk.errors import InputError, suggest
from gisrisk.inputs import fields
from gisrisk.inputs.flags import with_rules
from gisrisk.inputs.layers import Layer, read_layer
from gisrisk.inputs.overlap import check_overlap
from gisrisk.inputs.placing import centred
from gisrisk.inputs.schema import LayerSpec
from gisrisk.inputs.site import Site
from gisrisk.inputs.study import Study
from gisrisk.inputs.toml_file import validated
from gisrisk.inputs.uses import USE_CLASSES, use_of

_ROLE = replace(fields.BUILDINGS, name="proposal", essential=True, keeps_ids=False)
_WIDEST = 0.3  # degrees: one local projection has to hold it


@dataclass(frozen=True)
class Proposal:
    path: Path
    use: str
    people: float | None = None  # of all its features together
    layer: str | None = None
    crs: str | None = None

    @property
    def use_class(self) -> str:
        if (found := use_of(self.use)) is None:
            raise InputError(f"--use: {self.use!r} is not a known use. {suggest(self.use, USE_CLASSES)}")
        return found


def for_siting(study: Study, rules: str | None) -> Study:
    narrowed = copy(with_rules(study, rules))
    settings = narrowed._settings
    domino = ["domino"] * (settings.domino.in_risk and settings.wants("domino"))
    narrowed._settings = settings.model_copy(
        update={"analyses": ("zones", "risk", "landuse", *domino), "parcels": None}
    )
    return narrowed


def read_proposal(proposal: Proposal, site: Site) -> Layer | None:
    """Every feature gets the proposal's use. Problems go to the site's log."""
    if proposal.people is not None and not 0 <= proposal.people <= 1e7:
        site.log.about("proposal", "").problem(f"--people must be from 0 to 10,000,000, not {proposal.people:g}.")
    keys = {"path": proposal.path, "layer": proposal.layer or (), "assume_crs": proposal.crs, "columns": {"use": ""}}
    layer = read_layer(_ROLE, validated(LayerSpec, keys), Path.cwd(), site.log)
    if layer is None or not layer.is_placed:
        return None
    layer = centred(layer, site.middle)
    west, south, east, north = shapely.total_bounds(layer.geometry)
    if max(east - west, north - south) > _WIDEST:
        layer.log.problem("Its features lie too far apart for one site. Give each site a file of its own.")
    if (sources := site.pipelines or site.equipment) is not None:
        check_overlap(layer, sources)
    return replace(layer, values=layer.values.assign(use=proposal.use_class))
