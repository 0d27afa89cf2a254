"""The whole demo, with every analysis and output."""

from tests.benchmarks.measure import process, target


def main(data, scratch):
    whole = process("-m", "gisrisk", "demo", "--out", scratch / "demo")
    target(f"the demo in 15 s: {whole}", whole.seconds <= 15)
