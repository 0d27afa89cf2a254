"""Reading a report and a workbook as their users see them."""

import base64
import re
from copy import deepcopy
from dataclasses import replace
from xml.etree import ElementTree

import openpyxl

import gisrisk
from gisrisk import analyses
from gisrisk.outputs.report.blocks import Listing, Text
from gisrisk.outputs.report.charts import plain_style
from gisrisk.outputs.report.document import assembled
from gisrisk.results.spool import Layers

VIEWS = sorted(analyses.views())


def changed(results, layers=None, summary=None, **settings):
    """The same results with other layers, entries of the summary, or settings."""
    outcome = results._outcome
    layers = Layers(outcome.layers.held | (layers or {}))
    record = deepcopy(outcome.record) | (summary or {}) | {"layers": list(layers)}
    record["settings"] |= settings
    return gisrisk.Results(replace(outcome, layers=layers, record=record))


def sheets(folder):
    book = openpyxl.load_workbook(folder / "tables.xlsx")
    return {sheet.title: list(sheet.values) for sheet in book}


def records(rows):
    return [dict(zip(rows[0], row, strict=True)) for row in rows[1:]]


def table(page, name):
    rows = page.locator(f"[data-table={name}] tbody tr")
    return rows.evaluate_all("rows => rows.map(row => [...row.cells].map(cell => cell.textContent))")


def sections(page):
    return page.locator("section").evaluate_all("all => all.map(section => section.id)")


def drawn_words(folder):
    """The texts of each drawing in a report."""
    images = re.findall(r'base64,([^"]+)"', (folder / "report.html").read_text("utf-8"))
    drawings = [ElementTree.fromstring(base64.b64decode(image)) for image in images]
    return [["".join(text.itertext()) for text in drawing.findall(".//{*}text")] for drawing in drawings]


def fits_the_page(page):
    page.emulate_media(media="print")
    return page.evaluate("document.body.scrollWidth <= document.body.clientWidth + 1")


def document_of(results):
    """The report's content, with nothing drawn."""
    with plain_style():
        return assembled(results._outcome)


def blocks(document, kind, name=None):
    every = (block for chapter in document.chapters.values() for block in chapter.blocks)
    return [block for block in every if isinstance(block, kind) and name in (None, getattr(block, "name", None))]


def rows(document, name):
    return [[cell.text for cell in row] for listing in blocks(document, Listing, name) for row in listing.rows]


def answer(document, question):
    return " ".join(each.text for each in document.answers[question]).replace("\u00a0", " ")


def told(document, section):
    texts = (block for block in document.chapters[section].blocks if isinstance(block, Text))
    return " ".join(f"{each.lead} {each.text}" for each in texts).replace("\u00a0", " ")


def written_on(picture):
    return [text.get_text().replace("\u00a0", " ") for text in picture.drawing.axes[0].texts]
