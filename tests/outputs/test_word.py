"""The Word file has the page's content in Word's own structures."""

import re
import zipfile

import docx
import pytest
from docx.table import Table

import gisrisk
from tests.outputs.test_report import HOSTILE
from tests.sites import house, layer, pipes, run

FIELD = '{ INCLUDETEXT "x" } </w:t><w:fldSimple w:instr="DATE"/> =1+1'


def words_in(text):
    return re.findall(r"[^\W_]+", text)


def text_of(file):
    parts = (
        " ".join(cell.text for row in part.rows for cell in row.cells) if isinstance(part, Table) else part.text
        for part in file.iter_inner_content()
    )
    return " ".join(parts)


def styled(file, style):
    return [paragraph.text for paragraph in file.paragraphs if paragraph.style.name == style]


@pytest.fixture(params=["en", "uk"])
def folder(request):
    if request.param == "en":
        return request.getfixturevalue("demo_folder")
    return request.getfixturevalue("uk_demo_folder") / "results"


def test_the_word_file_and_the_page_say_the_same_word_for_word(open_page, folder):
    page, file = open_page(folder / "report.html"), docx.Document(folder / "report.docx")
    titles = page.locator("nav a").all_inner_texts()
    assert styled(file, "Heading 1") == titles
    numbered = [f"{number}. {title}" for number, title in enumerate(titles, 1)]
    assert styled(file, "toc 1") == numbered
    for paragraph in file.paragraphs:  # the page writes these numbers out, and its list makes those of the contents
        if paragraph.style.name in ("Heading 1", "toc 1"):
            is_heading = paragraph.style.name == "Heading 1"
            paragraph.text = (numbered if is_heading else titles)[
                (titles if is_heading else numbered).index(paragraph.text)
            ]
    assert words_in(text_of(file)) == words_in(page.inner_text("body"))
    images = page.locator("figure img").count()
    assert len(styled(file, "Figure")) == images > 15


def test_tables_and_figures_are_numbered_by_fields_and_headings_repeat(demo_folder):
    file = docx.Document(demo_folder / "report.docx")
    captions, fields = styled(file, "Caption"), file.element.xpath("//w:instrText/text()")
    for label in ("Table", "Figure"):
        numbers = [int(each.split()[1].rstrip(".")) for each in captions if each.startswith(label)]
        assert numbers == list(range(1, fields.count(rf"SEQ {label} \* ARABIC") + 1))
    assert len(file.element.xpath("//w:tblHeader")) == len(file.tables) - 1  # the first is for the signatures
    targets = {each.split()[1] for each in fields if each.startswith("REF")}
    assert len(targets) > 5
    assert targets <= set(file.element.xpath("//w:bookmarkStart/@w:name"))
    assert all(sum(column.width.mm for column in table.columns) == pytest.approx(178, abs=0.5) for table in file.tables)


def test_users_text_stays_text(tmp_path):
    homes = layer([house(50 * at, 20) for at in range(4)], name=[*HOSTILE, FIELD], use="school")
    stated = {
        "organisation": FIELD,
        "number": HOSTILE[1],
        "authors": ["x" * 300, HOSTILE[0]],
        "past_emergencies": "_[a]^[b]",
    }
    run(
        pipes(id=[FIELD]), buildings=homes, name=HOSTILE[0] * 30, document=stated, currency="{0}", outputs=["word"]
    ).save(tmp_path)
    file = docx.Document(tmp_path / "report.docx")
    assert all(each.replace("\x0b", "\ufffd") in text_of(file) for each in (*HOSTILE, FIELD, "_[a]^[b]"))
    assert {each.split()[0] for each in file.element.xpath("//w:instrText/text()")} == {"TOC", "REF", "SEQ"}
    assert file.element.xpath("//w:fldSimple") == []
    with zipfile.ZipFile(tmp_path / "report.docx") as archive:
        assert not any(b'"External"' in archive.read(name) for name in archive.namelist() if name.endswith(".rels"))


def test_it_is_written_only_where_it_is_named(tmp_path):
    assert "report.docx" not in [file.name for file in run().save(tmp_path / "usual")]
    assert [file.name for file in run(outputs=["word"]).save(tmp_path / "alone")] == ["report.docx", "summary.json"]
    assert "The method, worked through" in styled(docx.Document(tmp_path / "alone" / "report.docx"), "Heading 1")


def test_an_edited_report_is_never_replaced_or_removed(tmp_path):
    results, path = run(outputs=["word"]), tmp_path / "report.docx"
    results.save(tmp_path)
    results.save(tmp_path)
    file = docx.Document(path)
    file.add_paragraph("Checked on site.")
    file.save(path)
    for later in (results, run(outputs=["workbook"])):
        with pytest.raises(gisrisk.OutputError, match=r"report\.docx has been edited"):
            later.save(tmp_path)
    assert docx.Document(path).paragraphs[-1].text == "Checked on site."
    path.rename(tmp_path / "signed.docx")
    assert path in results.save(tmp_path)
