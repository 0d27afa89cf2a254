"""The page, styles and fields of the Word file. Those that python-docx has no names for are written as XML."""

from typing import Any

import docx
from docx.document import Document as WordFile
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_TAB_ALIGNMENT
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Mm, Pt, RGBColor
from docx.text.paragraph import Paragraph

WIDTH_MM = 178
_LOCALES = {"en": "en-GB", "uk": "uk-UA"}
_INK, _GREY = "14213D", "444444"
_NUMBERING = 90  # an id that the template does not use
# The size of the type, the space before and after in points, whether it is bold, and its colour.
_STYLES = {
    "Normal": (9.5, 0, 5, False, "000000"),
    "Title": (18, 0, 4, True, "000000"),
    "Subtitle": (9, 0, 1, False, _GREY),
    "Heading 1": (13, 14, 6, True, _INK),
    "Heading 2": (10.5, 10, 4, True, "000000"),
    "Caption": (8.5, 6, 3, False, "000000"),
    "Footer": (8, 0, 0, False, _GREY),
    "Question": (10, 5, 1, True, _INK),
    "Details": (9, 0, 2, False, "000000"),
    "List Bullet": (9, 0, 1, False, "000000"),
    "Verdict": (11.5, 4, 4, True, "000000"),
    "Callout": (9, 2, 4, False, "000000"),
    "Note": (8, 3, 7, False, _GREY),
    "Figure": (9.5, 6, 2, False, "000000"),
    "Legend": (7.5, 0, 0, False, "000000"),
    "Formula": (11, 0, 4, False, "000000"),
    "Table Text": (7.5, 1, 1, False, "000000"),
    "Table Heading": (7, 1, 1, True, "000000"),
    "TOC Heading": (13, 10, 6, True, _INK),
    "toc 1": (9, 0, 1, False, "000000"),
}


def element(tag: str, *children: Any, **attributes: object) -> Any:
    made = OxmlElement(f"w:{tag}", {qn(f"w:{name}"): str(value) for name, value in attributes.items()})
    made.extend(children)
    return made


def shading(colour: str) -> Any:
    return element("shd", val="clear", color="auto", fill=colour)


def shade(properties: Any, colour: str) -> None:
    """A paragraph's or a style's. Word refuses properties that are out of their order."""
    properties.insert_element_before(shading(colour), "w:tabs", "w:spacing", "w:ind", "w:jc", "w:outlineLvl", "w:rPr")


def add_field(paragraph: Paragraph, code: str, shown: str | None) -> None:
    """One that Word keeps up to date. With None it stays open, for `end_field`."""
    paragraph.add_run()._r.append(element("fldChar", fldCharType="begin"))
    instruction = element("instrText")
    instruction.text = code
    paragraph.add_run()._r.append(instruction)
    paragraph.add_run()._r.append(element("fldChar", fldCharType="separate"))
    if shown is not None:
        paragraph.add_run(shown)
        end_field(paragraph)


def end_field(paragraph: Paragraph) -> None:
    paragraph.add_run()._r.append(element("fldChar", fldCharType="end"))


def new_file(language: str) -> WordFile:
    file = docx.Document()
    page = file.sections[0]
    page.page_width, page.page_height, page.footer_distance = Mm(210), Mm(297), Mm(8)
    page.left_margin, page.right_margin, page.top_margin, page.bottom_margin = Mm(18), Mm(14), Mm(15), Mm(16)
    for name, look in _STYLES.items():
        _set_style(file, name, *look)
    file.styles["Subtitle"].element.pPr._remove_numPr()
    for name in ("Question", "Figure", "Legend"):
        file.styles[name].paragraph_format.keep_with_next = True
    for name in ("Details", "Footer", "Formula"):
        tabs = file.styles[name].paragraph_format.tab_stops
        tabs.clear_all()
        tabs.add_tab_stop(Mm(WIDTH_MM), WD_TAB_ALIGNMENT.RIGHT)
    file.styles["Formula"].font.name = "Times New Roman"
    file.styles["Formula"].paragraph_format.left_indent = Mm(8)
    file.styles["Formula"].paragraph_format.keep_together = True
    shade(file.styles["Callout"].element.get_or_add_pPr(), "FDF6E6")
    file.styles.add_style("Code", WD_STYLE_TYPE.CHARACTER).font.name = "Courier New"
    file.styles["Code"].font.no_proof = True
    file.styles.add_style("Hyperlink", WD_STYLE_TYPE.CHARACTER, builtin=True).font.color.rgb = RGBColor(11, 79, 134)
    _number_headings(file)
    _add_table_style(file)
    for each in file.styles.element.xpath("//w:lang"):
        each.set(qn("w:val"), _LOCALES[language])
    for setting in file.settings.element.xpath("//w:compatSetting[@w:name='compatibilityMode']"):
        setting.set(qn("w:val"), "15")
    properties = file.core_properties._element
    properties[:] = []  # the template's own author and dates
    return file


def _set_style(file: WordFile, name: str, size: float, before: float, after: float, bold: bool, colour: str) -> None:
    if name not in file.styles:
        file.styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH, builtin=name == "toc 1").base_style = file.styles["Normal"]
    style = file.styles[name]
    for inherited in style.element.xpath("w:rPr | w:pPr/w:pBdr | w:pPr/w:contextualSpacing"):
        inherited.getparent().remove(inherited)
    font, form = style.font, style.paragraph_format
    font.name, font.size, font.bold, font.color.rgb = "Arial", Pt(size), bold, RGBColor.from_string(colour)
    form.space_before, form.space_after, form.line_spacing, form.widow_control = Pt(before), Pt(after), 1.0, True


def _number_headings(file: WordFile) -> None:
    """By Word itself, so that a section that the engineer adds renumbers the rest."""
    level = element(
        "lvl",
        element("start", val=1),
        element("numFmt", val="decimal"),
        element("pStyle", val=file.styles["Heading 1"].style_id),
        element("suff", val="space"),
        element("lvlText", val="%1."),
        ilvl=0,
    )
    numbering = file.part.numbering_part.element
    numbering.insert(0, element("abstractNum", level, abstractNumId=_NUMBERING))
    for name, number in (("Heading 1", numbering.add_num(_NUMBERING).numId), ("TOC Heading", 0)):
        file.styles[name].element.get_or_add_pPr().get_or_add_numPr().get_or_add_numId().val = number


def _add_table_style(file: WordFile) -> None:
    rules = (element(side, val="single", sz=4, space=0, color="DFE2E7") for side in ("bottom", "insideH"))
    margins = (element(side, w=50, type="dxa") for side in ("left", "right"))
    style = file.styles.add_style("Report Table", WD_STYLE_TYPE.TABLE)
    style.element.append(element("tblPr", element("tblBorders", *rules), element("tblCellMar", *margins)))
