"""The commands. They parse arguments and call the layers below, which they import late so that help is quick."""

import atexit
import gc
import io
import os
import sys

from gisrisk.cli.app import app
from gisrisk.cli.pipe import spelled_out
from gisrisk.errors import InputError, OutputError


def main() -> None:
    # The libraries make many objects and little garbage. Searching it often, and again at exit, costs half a second.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a Windows code page may lack a letter of somebody's name
            stream.reconfigure(errors="replace")
    if "--json" in sys.argv:
        _reserve_standard_output()
    try:
        app(spelled_out(sys.argv[1:]), prog_name="gisrisk")
    except (InputError, OutputError) as error:
        for problem in error.problems if isinstance(error, InputError) else [str(error)]:
            print("error:", "".join(c if c.isprintable() else "?" for c in problem), file=sys.stderr)
        sys.exit(2)


def _reserve_standard_output() -> None:
    """Compiled libraries, such as the solver of repair plans, print past Python. Send that to standard error.

    It is never undone, because C holds their text back until the process ends.
    """
    if sys.stdout is sys.__stdout__ and sys.stdout is not None and sys.stderr is not None:
        sys.stdout.flush()
        sys.stdout = os.fdopen(os.dup(1), "w", buffering=1, encoding=sys.stdout.encoding, errors="replace")
        os.dup2(2, 1)
