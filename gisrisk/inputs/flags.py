"""What command-line flags make of a study."""

from copy import copy
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from gisrisk.analyses.planning.rules import BUILT_IN, LandUse
from gisrisk.inputs.study import Study
from gisrisk.inputs.toml_file import validated


@dataclass(frozen=True)
class RouteFlags:
    diameter: str | None = None
    pressure: str | None = None
    buildings: Path | None = None
    crs: str | None = None
    layer: str | None = None
    where: str | None = None
    buildings_layer: str | None = None

    def given(self) -> list[str]:
        return [f"--{name.replace('_', '-')}" for name, value in asdict(self).items() if value is not None]

    def settings(self, route: Path) -> dict[str, Any]:
        """The keys of the study. One ``--crs`` serves both files, so it yields to a file's own system."""
        defaults = _present(diameter=self.diameter, pressure=self.pressure)
        pipelines = _present(path=route, layer=self.layer, where=self.where, assume_crs=self.crs, defaults=defaults)
        buildings = self.buildings and _present(path=self.buildings, layer=self.buildings_layer, assume_crs=self.crs)
        return _present(name=route.stem, pipelines=pipelines, buildings=buildings)


def with_rules(study: Study, rules: str | None) -> Study:
    """``rules`` replace the study's, and turn planning on. A file of them is found from the current folder."""
    if rules is None:
        return study
    settings, changed = study._settings, copy(study)
    is_name = rules.strip().casefold() in BUILT_IN or not (Path(rules).suffix or Path(rules).is_file())
    keys = settings.landuse.model_dump(exclude_unset=True) | {"rules": rules if is_name else Path(rules).absolute()}
    analyses = settings.analyses if settings.wants("landuse") else (*(settings.analyses or ()), "landuse")
    changed._settings = settings.model_copy(update={"landuse": validated(LandUse, keys), "analyses": analyses})
    return changed


def _present(**values: Any) -> dict[str, Any]:
    return {key: value for key, value in values.items() if value is not None}
