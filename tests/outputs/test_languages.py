"""English and Ukrainian say the same things."""

import re
from pathlib import Path

import pandas as pd
import pytest

import gisrisk
from gisrisk.analyses.domino.view.report import chains_in_words
from gisrisk.analyses.frequency.view.report import origins_in_words
from gisrisk.outputs.display import Display
from gisrisk.outputs.text import words
from gisrisk.outputs.wording import Wording
from gisrisk.physics.constants import CONSTANTS
from gisrisk.results.summary import TreeRecord
from tests.outputs.documents import VIEWS, changed, drawn_words, fits_the_page, records, sheets, table
from tests.sites import refusal, run

ENGLISH, UKRAINIAN = words("en", VIEWS), words("uk", VIEWS)


@pytest.fixture(scope="module")
def ukrainian(demo, tmp_path_factory):
    folder = tmp_path_factory.mktemp("uk")
    changed(demo, language="uk").save(folder)
    return folder


def placeholders(text):
    return {
        (name, key): set(re.findall(r"\{(\w*)(?::[^{}]*)?\}", phrase))
        for name, phrases in text.items()
        for key, phrase in phrases.items()
        if name != "constant" and phrase
    }


def test_no_string_or_placeholder_is_missing_in_either_language():
    assert placeholders(UKRAINIAN) == placeholders(ENGLISH)


def test_every_constant_has_a_meaning_in_both_languages():
    assert all(constant.meaning for constant in CONSTANTS.values())
    assert set(UKRAINIAN["constant"]) == set(CONSTANTS)


def test_every_sentence_that_the_code_asks_for_exists():
    package = Path(gisrisk.__file__).parent
    files = [*package.glob("outputs/**/*"), *package.glob("analyses/*/view/*")]
    files = [file for file in files if file.suffix in (".py", ".html")]
    asked = {key for file in files for key in re.findall(r'\bsay\(\s*"(\w+)"', file.read_text("utf-8"))}
    assert len(asked) > 50
    assert asked <= set(ENGLISH["report"])


@pytest.mark.parametrize("language", ["en", "uk"])
def test_every_layer_and_column_has_words(demo, language):
    wording, schema = Wording(language, VIEWS), Display(demo._outcome).schema
    assert set(schema.layers) <= {*wording.text["table"], *wording.text["layer"]}
    columns = [column for columns in schema.columns.values() for column in columns.values()]
    assert [column.name for column in columns if wording.heading(column.name) == column.name] == []
    assert {column.words for column in columns} - {"", "rule"} <= set(wording.text)


def test_the_built_in_event_trees_have_ukrainian_words(demo):
    for model in (TreeRecord(**tree).tree() for tree in demo.summary["trees"] if tree["kind"] == "event"):
        assert {model.name, *(event.label for event in model.events.values())} <= set(UKRAINIAN["tree"])
        assert set(model.sequences) <= set(UKRAINIAN["scenario"])


@pytest.mark.parametrize(
    ("value", "written"),
    [
        (2232, "2\u00a0232"),
        (5.5, "5,5"),
        (-0.0123, "−0,0123"),
        (2.6e-5, "2,6·10⁻⁵"),
        (9.999e-7, "10⁻⁶"),
        (99.99, "100"),
    ],
)
def test_ukrainian_numbers_have_a_decimal_comma_and_spaced_thousands(value, written):
    assert Wording("uk").number(value) == written


def test_a_study_chooses_its_language():
    assert run(language="UK").summary["settings"]["language"] == "uk"
    assert "uk" in refusal(language="ua")


def test_the_ukrainian_report_uses_the_papers_terms_and_words_its_notices(open_page, ukrainian):
    page = open_page(ukrainian / "report.html")
    text = page.inner_text("body")
    assert all(term in text for term in ("Зона руйнувань", "НКМП", "Факельне горіння", "Категорія небезпеки"))
    assert "Прийнято штиль" in page.inner_text("#notices")
    assert ["Робочий тиск, МПа", "5,5", "5,5"] in [row[:3] for row in table(page, "factors")]
    assert not re.search(r"\d\.\d", page.inner_text("#drivers"))
    drawn = [text for drawing in drawn_words(ukrainian) for text in drawing]
    assert {"Пн", "Миттєве займання", "0,4"} <= set(drawn)
    assert not [text for text in drawn if re.search(r"\d\.\d|\de-", text)]
    assert fits_the_page(page)


def test_no_english_is_left_in_the_ukrainian_report_or_workbook(open_page, uk_demo_folder):
    """The Word file has the page's words. Keys, formulas and the titles of foreign works stand as they are."""
    folder = uk_demo_folder / "results"
    page = open_page(folder / "report.html")
    assert "мовна модель" in page.inner_text("#findings")
    mistaken = "Відстань віддалення|опередні сталі|еперевірені сталі|Сталі|Рівень: Станції"
    assert not re.search(mistaken, page.inner_text("body"))
    page.locator(".code, [data-table=references] tbody").evaluate_all("all => all.forEach(each => each.remove())")
    drawn = [text for drawing in drawn_words(folder) for text in drawing]
    assert english_in(" ".join([page.inner_text("body"), *drawn])) == set()
    book = sheets(folder)
    assert english_in(" ".join([*book, *(str(cell) for rows in book.values() for cell in rows[0] if cell)])) == set()


def english_in(text):
    """Words of three Latin letters or more, but for files, keys to type, abbreviations and the names of programs."""
    text = re.sub(
        r"\S+\.[a-z]{3,7}\b|«[a-z_,= ]+»|\[[a-z_]+\]|\b[a-z]+(_[a-z0-9]+)+|gisrisk|HyRAM|Open-PSA|pyaga8", "", text
    )
    return {word for word in re.findall("[A-Za-z]{3,}", text) if not word.isupper()}


def test_the_ukrainian_workbook_translates_words_and_keeps_numbers(ukrainian, demo_folder):
    book, english = sheets(ukrainian), sheets(demo_folder)
    assert all(re.search("[а-я]", title) for title in book)
    assert records(book["Будівлі, від найуразливіших"])[0]["Зона руйнувань"] == "Повні"
    assert all(len(title) <= 31 for text in (ENGLISH, UKRAINIAN) for title in text["table"].values())

    def numbers(sheets):
        return [[cell for row in rows for cell in row if isinstance(cell, int | float)] for rows in sheets.values()]

    assert numbers(book) == numbers(english)


def test_the_ukrainian_map_works(open_page, demo, ukrainian):
    page = open_page(ukrainian / "map.html")
    assert page.get_attribute("html", "lang") == "uk"
    assert page.text_content(".headline").startswith(f"Будівель у зонах ураження: {len(demo.buildings)} із ")
    minor = page.locator("[data-level='destruction.minor'] > *").all_text_contents()
    assert minor[:3] == ["Малі", "2\u00a0кПа", "60–406\u00a0м"]
    assert "2,89 км" in page.text_content("#panel")
    assert "undefined" not in page.text_content("#panel")


def test_results_that_were_stored_without_codes_are_translated():
    wording = Wording("uk", VIEWS)
    origins = pd.DataFrame({"rate_origin": ["fault tree", "defect a b; leaks: default", None]})
    tree, defect, leaks, usual = (wording.word("rate_origin", w) for w in ("fault tree", "defect", "leaks", "default"))
    assert origins_in_words(origins, wording) == [tree, f"{defect} a b; {leaks}: {usual}", None]
    chains = pd.DataFrame({"chain": ["unit 1, a, dispersal -> hall -> tank", None]})
    told = f"unit 1, a ({wording.text['scenario']['dispersal']}) → hall → tank"
    assert chains_in_words(chains, wording) == [told, None]
