"""``gisrisk site``, ``gisrisk compare`` and ``gisrisk rules``."""

import json
import sys
from pathlib import Path
from typing import Annotated

from typer import Argument, Context, Option

from gisrisk.cli import options
from gisrisk.errors import InputError, OutputError, suggest

_USE_HELP = "housing, school, hospital, workplace, gathering or unoccupied."
_NO_FILE = "--at"  # stands for the proposal's file


def _in_place_of_file(context: Context, at: str | None) -> str | None:
    if at is not None:
        context.default_map = {"proposal": _NO_FILE}
    return at


def _point(at: str, file: Path, *of_file: str | None) -> tuple[float, float]:
    if str(file) != _NO_FILE or any(of_file):
        raise InputError("--at is a place in degrees of WGS 84. Give it with no PROPOSAL_FILE, --layer or --crs.")
    try:
        lon, lat = map(float, at.replace(";", ",").split(","))
    except ValueError:
        raise InputError(f"--at: {at!r} is not a place. Give longitude and latitude, like 26.97,49.65.") from None
    return lon, lat


def site(
    study: options.StudyFile,
    proposal: Annotated[
        Path, Argument(metavar="PROPOSAL_FILE", help="Points or footprints of what is to be built; or --at.")
    ],
    use: Annotated[str, Option("--use", metavar="USE", help=_USE_HELP)],
    people: Annotated[float | None, Option(metavar="N", help="In all. Default: from use and floor area.")] = None,
    rules: options.Rules = None,
    layer: Annotated[str | None, Option(metavar="NAME", help="Layer of the proposal file, if it has several.")] = None,
    crs: options.Crs = None,
    as_json: options.Json = False,
    at: Annotated[
        str | None,
        Option(metavar="LON,LAT", help="A place, in place of the file.", is_eager=True, callback=_in_place_of_file),
    ] = None,
    remedies: Annotated[bool, Option("--remedies", help="Find what would pass, and how firm the verdict is.")] = False,
    out: Annotated[Path | None, Option(metavar="FILE.html", help="Write printable advice, with the remedies.")] = None,
) -> None:
    """Say whether something may be built at a place, and why."""
    from rich.console import Console

    from gisrisk import api
    from gisrisk.analyses.planning.view.site.terminal import print_site
    from gisrisk.cli.progress import progress_bars
    from gisrisk.outputs.swap import check_page_file

    place = proposal if at is None else _point(at, proposal, layer, crs)
    if out is not None:
        check_page_file(out)
    opened = api.Study.from_file(study)
    with progress_bars(opened._settings.language) as progress:
        result = api.site(
            opened,
            place,
            use=use,
            people=people,
            rules=rules,
            layer=layer,
            crs=crs,
            remedies=remedies or out is not None,
            progress=progress,
        )
    if out is not None:
        print(f"Wrote {result.save(out)}.", file=sys.stderr)
    if as_json:
        print(json.dumps(result.to_dict(), indent=1, allow_nan=False))
    else:
        print_site(Console(), result)


def compare(
    before: Annotated[Path, Argument(metavar="BEFORE_DIR", help="A folder of results.")],
    after: Annotated[Path, Argument(metavar="AFTER_DIR", help="Another.")],
    as_json: options.Json = False,
) -> None:
    """Show what changed in zones, buildings, risk and planning between two results."""
    from rich.console import Console

    from gisrisk import api
    from gisrisk.api.printing.comparison import print_comparison

    result = api.compare(before, after)
    if as_json:
        print(json.dumps(result.to_dict(), indent=1, allow_nan=False))
    else:
        print_comparison(Console(), result)


def rules(
    name: Annotated[str, Argument(metavar="NAME", help="ua, us, nl, uk, risk or nl_2023.")],
    out: Annotated[Path | None, Option(metavar="FILE", help="Write it to a new file instead.")] = None,
) -> None:
    """Print a built-in set of planning rules, to read or to copy."""
    from gisrisk.analyses.planning.rules import BUILT_IN

    if name.casefold() not in BUILT_IN:
        raise InputError(f"There is no rule set {name!r}. {suggest(name, BUILT_IN)}")
    content = BUILT_IN[name.casefold()].read_bytes()
    if out is None:
        sys.stdout.buffer.write(content)  # UTF-8, whatever the console's code page
    else:
        _write_new(out, content)
        print(f"Wrote {out}.", file=sys.stderr)


def _write_new(file: Path, content: bytes) -> None:
    try:
        if file.exists():
            raise OutputError(f"{file} already exists, and is kept. Give --out the name of a new file.")
        file.parent.mkdir(parents=True, exist_ok=True)
        with file.open("xb") as opened:
            opened.write(content)
    except OutputError:
        raise
    except OSError as error:
        raise OutputError(f"{file} cannot be written: {error.strerror}. Choose another with --out.") from error
