"""Runs the benchmarks: all of them, or those named on the command line. docs/performance.md has the figures."""

import os
import sys
import tempfile
from importlib import import_module
from pathlib import Path

NAMES = [file.stem.removeprefix("bench_") for file in sorted(Path(__file__).parent.glob("bench_*.py"))]

if __name__ == "__main__":
    if "GISRISK_REFERENCE_DATA" not in os.environ:
        sys.exit("Set GISRISK_REFERENCE_DATA to the folder of reference data.")
    for name in sys.argv[1:] or NAMES:
        print(f"\n== {name}", flush=True)
        with tempfile.TemporaryDirectory() as scratch:
            import_module(f"tests.benchmarks.bench_{name}").main(
                Path(os.environ["GISRISK_REFERENCE_DATA"]), Path(scratch)
            )
