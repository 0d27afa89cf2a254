"""``report.docx``, with Word's own headings, tables, captions and cross-references, to be edited and signed."""

import io
import re
from collections.abc import Sequence
from pathlib import Path

from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.shared import Mm, Pt
from docx.table import Table
from docx.text.paragraph import Paragraph
from docx.text.run import Run
from PIL import Image, ImageDraw

from gisrisk.outputs.report.blocks import Block, Formula, Heading, Key, Listing, Picture, Text
from gisrisk.outputs.report.charts import pixels
from gisrisk.outputs.report.document import Document
from gisrisk.outputs.report.word_styles import WIDTH_MM, add_field, element, end_field, new_file, shade, shading
from gisrisk.outputs.report.word_widths import column_widths, text_width

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_TEXT_STYLES = {"plain": "Normal", "note": "Note", "callout": "Callout"}
_VERDICTS = {"allowed": "E3F1E8", "conditional": "FDF0CF", "refused": "F8DED8", "none": "ECEEF1"}
_TALLEST_MM = 235
_LONGEST_PROPERTY = 255


def write_word(document: Document, path: Path) -> None:
    writer = _Writer(document)
    writer.first_page()
    writer.contents()
    for name, chapter in document.chapters.items():
        heading = writer.paragraph("Heading 1", chapter.title)._p
        heading.insert(1, element("bookmarkStart", id=chapter.number, name=_bookmark(name)))
        heading.append(element("bookmarkEnd", id=chapter.number))
        for block in chapter.blocks:
            writer.block(block)
    writer.file.save(str(path))


def _bookmark(section: str) -> str:
    return f"_Ref_{section}"


def _writable(text: str) -> str:
    return _NOT_IN_XML.sub("\ufffd", text)


def _add(paragraph: Paragraph, text: str) -> Run:
    return paragraph.add_run(_writable(text))


class _Writer:
    def __init__(self, document: Document) -> None:
        self.document, self.say, self.word = document, document.wording.say, document.wording.word
        self.file = new_file(document.wording.language)
        self._style_ids = {style.name: style.style_id for style in self.file.styles}  # its own look-up is slow
        properties = self.file.core_properties
        properties.title = _writable(document.name)[:_LONGEST_PROPERTY]
        properties.author = _writable("; ".join(document.authors))[:_LONGEST_PROPERTY]
        footer = self.file.sections[0].footer.paragraphs[0]
        _add(footer, f"{self._number()}\t")
        add_field(footer, "PAGE", "1")

    def _number(self) -> str:
        return self.document.number and self.say("document_number", number=self.document.number)

    def paragraph(self, style: str, text: str = "", within: Paragraph | None = None) -> Paragraph:
        paragraph = within or self.file.add_paragraph()
        paragraph._p.style = self._style_ids[style]
        if text:
            _add(paragraph, text)
        return paragraph

    def first_page(self) -> None:
        document = self.document
        if document.organisation or document.number:
            self.paragraph("Details", f"{document.organisation}\t{self._number()}")
        self.paragraph("Subtitle", self.say("title").upper())
        self.paragraph("Title", document.name)
        if document.description:
            self.paragraph("Callout", document.description)
        self.paragraph("Details", document.extent)
        shade(self.paragraph("Verdict", document.verdict.text)._p.get_or_add_pPr(), _VERDICTS[document.verdict.level])
        for question, answers in document.answers.items():
            self.paragraph("Question", self.word("question", question))
            for answer in answers:
                self._see(self.paragraph("List Bullet", answer.text), [answer.section])
        table = self._table([36, 78, 36, 28])
        headings = ["", *(self.say(key) for key in ("signer", "signature", "date"))]
        for texts in (headings, *([role, name, "", ""] for role, name in document.signers)):
            for cell, text in zip(table.add_row().cells, texts, strict=True):
                form = self.paragraph("Table Text", text, cell.paragraphs[0]).paragraph_format
                form.space_before, form.keep_with_next = Pt(8), True
        self.paragraph("Note", document.small_print)

    def contents(self) -> None:
        """Word adds the pages' numbers when the table is updated."""
        self.paragraph("TOC Heading", self.word("table", "contents")).paragraph_format.page_break_before = True
        for name, chapter in self.document.chapters.items():
            entry = self.paragraph("toc 1")
            if chapter.number == 1:
                add_field(entry, r'TOC \o "1-1" \h', None)
            text = _add(entry, f"{chapter.number}. {chapter.title}")._r
            entry._p.append(element("hyperlink", text, anchor=_bookmark(name)))
        end_field(entry)

    def block(self, block: Block) -> None:
        match block:
            case Heading():
                self.paragraph("Heading 2", block.text)
            case Text():
                paragraph = self.paragraph(_TEXT_STYLES[block.style])
                if block.lead:
                    _add(paragraph, f"{block.lead} ").bold = True
                _add(paragraph, block.text)
            case Formula():
                self._formula(block)
            case Listing():
                self._listing(block)
            case Picture():
                self._picture(block)

    def _see(self, paragraph: Paragraph, sections: Sequence[str]) -> None:
        for at, name in enumerate(name for name in sections if name in self.document.chapters):
            first = len(paragraph.runs)
            _add(paragraph, f"{',' * bool(at)} §\u00a0")
            add_field(paragraph, rf"REF {_bookmark(name)} \n \h", str(self.document.chapters[name].number))
            for run in paragraph.runs[first:]:
                run._r.style = self._style_ids["Hyperlink"]

    def _caption(self, block: Listing | Picture, text: str) -> Paragraph:
        label = self.document.label(block)
        caption = self.paragraph("Caption", f"{label} ")
        add_field(caption, rf"SEQ {label} \* ARABIC", str(block.number))
        _add(caption, ". ")
        for run in caption.runs:
            run.bold = True
        _add(caption, text)
        return caption

    def _formula(self, block: Formula) -> None:
        self.file.paragraphs[-1].paragraph_format.keep_with_next = True
        paragraph = self.paragraph("Formula")
        for at, line in enumerate(block.runs()):
            _add(paragraph, "\n" * bool(at))
            for text, place in line:
                font = _add(paragraph, text).font
                if place:
                    setattr(font, "subscript" if place == "sub" else "superscript", True)
        _add(paragraph, "\t(")
        add_field(paragraph, r"SEQ Formula \* ARABIC", str(block.number))
        _add(paragraph, ")")

    def _table(self, widths: Sequence[float]) -> Table:
        table: Table = self.file.add_table(0, len(widths), "Report Table")
        table.autofit = False
        for column, width in zip(table.columns, widths, strict=True):
            column.width = Mm(width)
        return table

    def _listing(self, block: Listing) -> None:
        self._caption(block, block.title).paragraph_format.keep_with_next = True
        table, numeric, last = self._table(column_widths(block)), block.numeric, len(block.rows)
        for at, cells in enumerate([None, *block.rows]):
            row = table.add_row()
            row._tr.get_or_add_trPr().extend([element("cantSplit"), *([] if at else [element("tblHeader")])])
            for column, place in enumerate(row.cells):
                paragraph = self.paragraph("Table Text" if cells else "Table Heading", within=place.paragraphs[0])
                run = _add(paragraph, cells[column].text if cells else block.headings[column])
                if cells is None:
                    place._tc.get_or_add_tcPr().extend([shading("E8EEF4"), element("vAlign", val="bottom")])
                elif cells[column].kind == "code":
                    run._r.style = self._style_ids["Code"]
                self._see(paragraph, cells[column].see if cells else ())
                if numeric[column]:
                    paragraph.alignment = WD_ALIGN_PARAGRAPH.RIGHT
                if (at < last and (at < 3 or at == last - 1 or block.is_short)) or (at == last and block.note):
                    paragraph.paragraph_format.keep_with_next = True
        if block.note:
            self.paragraph("Note", block.note)
        else:
            self.paragraph("Table Text")

    def _picture(self, block: Picture) -> None:
        wide, high = block.drawing.get_size_inches()
        image, width = io.BytesIO(pixels(block.drawing)[1]), min(WIDTH_MM, _TALLEST_MM * wide / high)
        _add_image(self.paragraph("Figure"), image, width, block.caption)
        for line in block.legend_lines:
            paragraph, used = self.paragraph("Legend"), 0.0
            for key in line:
                if (
                    used := used + (needed := 10 + text_width(key.label))
                ) > WIDTH_MM:  # or a swatch would lose its label
                    paragraph, used = self.paragraph("Legend"), needed
                if key.is_heading:
                    _add(paragraph, f"{key.label}:  ").bold = True
                else:
                    _add_image(paragraph, _swatch(key), 5, key.label)
                    _add(paragraph, f" {key.label}   ")
        self._caption(block, block.caption).paragraph_format.keep_with_next = bool(block.note)
        if block.note:
            self.paragraph("Note", block.note)


def _add_image(paragraph: Paragraph, image: io.BytesIO, width: float, description: str) -> None:
    placed = paragraph.add_run().add_picture(image, Mm(width))._inline
    placed.attrib.update(dict.fromkeys(("distL", "distR"), "0"))  # LibreOffice would add margins of its own
    placed.docPr.set("descr", _writable(description))


def _swatch(key: Key) -> io.BytesIO:
    image, file = Image.new("RGB", (60, 28), "white"), io.BytesIO()
    pen, fill, line = ImageDraw.Draw(image), *(None if each == "none" else each for each in (key.fill, key.line))
    if key.shape == "line":
        pen.line((0, 14, 60, 14), line, 5)
    else:
        draw, box = (pen.ellipse, (17, 1, 43, 27)) if key.shape == "spot" else (pen.rectangle, (1, 1, 58, 26))
        draw(box, fill, line, 3)
    for gap in range(10, 56, 15) if key.dash else ():
        pen.rectangle((gap, 0, gap + 5, 28), fill or "white")
    image.save(file, "png")
    return file
