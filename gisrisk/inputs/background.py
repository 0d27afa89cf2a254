"""The ``[background]`` table of a study: a picture of the ground, a tile server, or both."""

import re
from pathlib import Path
from typing import Annotated, Self
from urllib.parse import urlsplit

from pydantic import AfterValidator, Field, model_validator

from gisrisk.errors import InputError
from gisrisk.inputs import files
from gisrisk.inputs.log import Log
from gisrisk.inputs.pictures import Picture, read_picture
from gisrisk.inputs.schema import Credit, LayerSpec

ROLE = "background"
_EXAMPLE = 'Write it like "https://tiles.example.org/{z}/{x}/{y}.png".'
_PLACEHOLDER = r"\{(z|x|y|-y|s|r)\}"  # those that Leaflet fills
_NEEDS = {"crs": "path", "assume_crs": "path", "credit": "path", "tiles_credit": "tiles", "tiles_max_zoom": "tiles"}


def _tile_address(written: str) -> str:
    """Its errors do not quote it, since it may hold a key."""
    address = written.strip()
    filled = re.sub(_PLACEHOLDER, "a", address)
    try:
        parts = urlsplit(filled)
        is_web = parts.scheme in ("http", "https") and bool(parts.hostname) and parts.port != 0
    except ValueError:
        is_web = False
    if not is_web or not filled.isprintable() or re.search(r'[\s<>"\\]', filled):
        raise ValueError(f"It is not an http or https address. {_EXAMPLE}")
    if parts.username is not None:
        raise ValueError("Browsers fetch no tiles from an address with a user name or password. Leave them out.")
    if unknown := re.search(r"\{[\w-]*\}|[{}]", filled):
        raise ValueError(f"The map cannot fill in {unknown[0]}. Put its value there. {_EXAMPLE}")
    if not {"z", "x", "y"} <= {name.lstrip("-") for name in re.findall(_PLACEHOLDER, address.partition("#")[0])}:
        raise ValueError(f"It needs {{z}}, {{x}} and {{y}}. {_EXAMPLE}")
    return address


class BackgroundSpec(LayerSpec):
    tiles: Annotated[str, AfterValidator(_tile_address)] | None = None
    tiles_credit: Credit | None = None
    tiles_max_zoom: Annotated[int, Field(ge=0, le=21, strict=True)] | None = None

    @model_validator(mode="after")
    def _has_one_origin(self) -> Self:
        if self.data is not None or (self.path is None and self.tiles is None):
            raise ValueError('Name a picture, like path = "orthophoto.tif", or give the address of tiles.')
        for key in [key for key in type(self).model_fields if getattr(self, key) not in (None, (), {})]:
            if key not in (*_NEEDS, *_NEEDS.values()):
                raise ValueError(f"A background takes no {key}. Remove that key.")
            if key in _NEEDS and getattr(self, _NEEDS[key]) is None:
                raise ValueError(f"{key} goes with {_NEEDS[key]}. Give that too, or leave {key} out.")
        return self


def read_background(spec: BackgroundSpec, folder: Path, study_log: Log) -> Picture | None:
    """Check the picture and find its place. None means that there is none, or that a problem went to the log."""
    log = study_log.about(ROLE, str(spec.path or ""))
    if spec.tiles and urlsplit(spec.tiles).query:
        log.warn(
            "tile_address_stored",
            "The address of the tiles is stored in the results, with any key in it. Whoever gets them can read it.",
        )
    if spec.path is not None:
        with log.catching():
            if not (path := files.locate(spec.path, folder)).is_file():
                raise InputError("It is a folder. Name one picture; merge several into one GeoTIFF in a GIS first.")
            return read_picture(path, spec, log)
    return None
