"""``report.html``: one file that needs no network and prints on A4."""

import jinja2

from gisrisk.outputs.report.charts import embedded
from gisrisk.outputs.report.document import Document

TEMPLATES = jinja2.Environment(
    loader=jinja2.PackageLoader("gisrisk.outputs.report"),
    autoescape=True,
    trim_blocks=True,
    lstrip_blocks=True,
    undefined=jinja2.StrictUndefined,
)
TEMPLATES.filters |= {"embedded": embedded, "kind": lambda block: type(block).__name__}


def as_page(document: Document) -> str:
    wording = document.wording
    return TEMPLATES.get_template("page.html").render(document=document, say=wording.say, word=wording.word)
