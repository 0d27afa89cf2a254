"""``report.html``: one file that needs no network and prints on A4."""

from gisrisk.outputs.report.page import render_report

__all__ = ["render_report"]
