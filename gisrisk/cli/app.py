"""The command line's table of contents."""

from typing import Annotated

import typer

from gisrisk._version import __version__
from gisrisk.cli import failures, pipe, planning, qgis, repair, sensitivity, serve, studies, trees

app = typer.Typer(
    help="Maps what a gas pipeline or compressor-station rupture would do.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)
for command in (
    *(studies.demo, studies.init, studies.check, studies.run, serve.serve, pipe.calc),
    *(planning.site, planning.compare, planning.rules),
    *(sensitivity.sensitivity, repair.repair, trees.tree, failures.failures),
    qgis.qgis,
):
    app.command()(command)


def _print_version(asked: bool) -> None:
    if asked:
        print(f"gisrisk {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    pass
