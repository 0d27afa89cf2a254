"""``gisrisk failures``."""

import json
import sys
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from gisrisk.cli import options
from gisrisk.errors import InputError

_FIELDS = "id, date, kind, age, installed, failed, censored"


def failures(
    records: Annotated[Path, Argument(metavar="RECORDS_FILE", help="A table with a row for each failure or element.")],
    where: Annotated[str | None, Option(metavar="SQL", help="Which rows to use, like \"cause = 'corrosion'\".")] = None,
    layer: Annotated[str | None, Option(metavar="NAME", help="Sheet or layer, if the file has several.")] = None,
    column: Annotated[list[str] | None, Option(metavar="FIELD=NAME", help=f"The column for: {_FIELDS}.")] = None,
    unit: Annotated[list[str] | None, Option(metavar="FIELD=UNIT", help="Of bare numbers, like age=yr.")] = None,
    decimal: Annotated[str | None, Option(metavar="MARK", help="The decimal mark of the tables: . or ,")] = None,
    period: Annotated[str | None, Option(metavar="YEARS", help="First and last year watched, like 2010-2021.")] = None,
    exposure: Annotated[str | None, Option(metavar="Q", help='Length times time, like "5000 km*yr".')] = None,
    length: Annotated[str | None, Option(metavar="Q", help='Watched through the period, like "250 km".')] = None,
    exposure_table: Annotated[Path | None, Option(metavar="FILE", help="The length in service, by year.")] = None,
    exposure_column: Annotated[
        list[str] | None, Option(metavar="FIELD=NAME", help="That table's column for: year, length.")
    ] = None,
    exposure_unit: Annotated[str | None, Option(metavar="UNIT", help="Of that table's lengths, like mi.")] = None,
    interval: Annotated[int | None, Option(metavar="YEARS", min=1, max=1000, help="Of the failure flow.")] = None,
    confidence: Annotated[float, Option(metavar="SHARE", help="Of the intervals.")] = 0.95,
    line_length: Annotated[str | None, Option(metavar="Q", help="Time to first failure of a line this long.")] = None,
    elements: Annotated[
        int | None, Option(metavar="N", min=1, max=10**8, help="Time to first failure of a line of N new elements.")
    ] = None,
    plot: Annotated[Path | None, Option(metavar="[FILE]", help="Draw flow and fits. Default: failures.png.")] = None,
    as_json: options.Json = False,
) -> None:
    """Failure rates, their trend and lifetimes, from failure records."""
    from rich.console import Console

    from gisrisk.analyses.frequency.failures import Questions, failure_statistics
    from gisrisk.cli.printing.failures import failure_plots, print_failures

    if not 0.5 <= confidence <= 0.9999:
        raise InputError(f"--confidence {confidence:g} must be from 0.5 to 0.9999, like 0.95.")
    keys: dict[str, Any] = {"path": records, "where": where, "layer": layer or (), "decimal": decimal}
    keys |= {"columns": _pairs("--column", column), "units": _pairs("--unit", unit)}
    keys |= {"period": period, "exposure": exposure, "length": length}
    if exposure_table:
        keys["exposure_table"] = {
            "path": exposure_table,
            "decimal": decimal,
            "columns": _pairs("--exposure-column", exposure_column),
            "units": {"length": exposure_unit} if exposure_unit else {},
        }
    elif exposure_column or exposure_unit:
        raise InputError("--exposure-column and --exposure-unit describe a table. Name it with --exposure-table.")
    result = failure_statistics(keys, Questions(confidence, interval, elements, line_length))
    if plot:
        from gisrisk.outputs.plots import save_figure

        save_figure(failure_plots(result), plot)
        print(f"Wrote {plot}.", file=sys.stderr)
    if as_json:
        print(json.dumps(result, indent=1))
    else:
        print_failures(Console(), result)


def _pairs(flag: str, arguments: list[str] | None) -> dict[str, str]:
    if bad := [text for text in arguments or () if "=" not in text]:
        raise InputError(f"{flag} {bad[0]!r} needs a field, like --column date=Day or --unit age=yr.")
    return dict(text.partition("=")[::2] for text in arguments or ())
