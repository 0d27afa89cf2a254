"""The report: one `Document` of blocks, written as a page and as a Word file."""

from collections.abc import Sequence
from pathlib import Path

from gisrisk.results.outcome import Outcome


def write_reports(outcome: Outcome, paths: Sequence[Path]) -> None:
    """Each in the format that its name ends in, from the same content."""
    from gisrisk.outputs.report.charts import plain_style  # views import this package, so it loads nothing early
    from gisrisk.outputs.report.document import assembled
    from gisrisk.outputs.report.page import as_page

    with plain_style():
        document = assembled(outcome)
        for path in paths:
            if path.suffix == ".docx":
                from gisrisk.outputs.report.word import write_word

                write_word(document, path)
            else:
                path.write_text(as_page(document), encoding="utf-8")
