"""The commands. They parse arguments and call the layers below, which they import late so that help is quick."""

import atexit
import gc
import sys

from gisrisk.cli import streams
from gisrisk.cli.app import app
from gisrisk.cli.pipe import spelled_out
from gisrisk.errors import InputError, OutputError


def main() -> None:
    # The libraries make many objects and little garbage. Searching it often, and again at exit, costs half a second.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    streams.keep_every_character()
    if "--json" in sys.argv:
        streams.reserve_standard_output()
    try:
        app(spelled_out(sys.argv[1:]), prog_name="gisrisk")
    except (InputError, OutputError) as error:
        for problem in error.problems if isinstance(error, InputError) else [str(error)]:
            print("error:", "".join(c if c.isprintable() else "?" for c in problem), file=sys.stderr)
        sys.exit(2)
