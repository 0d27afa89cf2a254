"""What command-line flags make of a study."""

from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any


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


def _present(**values: Any) -> dict[str, Any]:
    return {key: value for key, value in values.items() if value is not None}
