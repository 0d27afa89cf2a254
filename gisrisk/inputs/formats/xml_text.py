"""XML documents as GDAL takes them."""

import re

from gisrisk.errors import InputError
from gisrisk.inputs.formats.raw import Request
from gisrisk.inputs.text import decode, overruled

_DECLARED = re.compile(rb"(?i)<\?xml[^>]*encoding=.(windows-\d+|cp\d+|koi8-.|iso-8859-\d+)")
_ROOT = re.compile(r"(?s)\s*(?:(?><!--.*?-->|<\?.*?\?>)\s*)*+<(?:[\w.-]+:)?([\w.-]+)[\s>]")


def as_utf8(data: bytes, kind: str, request: Request, *, any_root: bool = False) -> bytes:
    """The document in UTF-8. One with a DOCTYPE, which could name other files, is refused."""
    encoding = request.spec.encoding
    if encoding is None and (declared := _DECLARED.match(data)):
        encoding = overruled(data, declared[1].decode(), request.log) or declared[1].decode()
    text = re.sub(r"^\s*<\?xml[^>]*>", "", decode(data, encoding, request.log))
    if not (root := _ROOT.match(text)) or not (any_root or root[1] == kind):
        raise InputError(f"This is not a {kind.upper()} file, whatever its name. Export it again.")
    return f'<?xml version="1.0" encoding="UTF-8"?>{text}'.encode()
