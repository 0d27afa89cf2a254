"""Prints the comparisons of docs/validation.md. Run with `make validate`."""

import os
import sys
from pathlib import Path

from tests.validation import fireballs, hydrogen, incidents, jet_fires, krasyliv, outflow, rupture_fires


def main(data):
    for group in (outflow, incidents, jet_fires, fireballs, rupture_fires, hydrogen, krasyliv):
        for title, table in group.report(data):
            print(f"{title}\n{table.round(3).to_string()}\n", flush=True)


if __name__ == "__main__":
    main(Path(os.environ.get("GISRISK_REFERENCE_DATA") or sys.exit("Set GISRISK_REFERENCE_DATA.")))
