"""The report in Chromium, with the network cut off."""

import re
import subprocess
import sys

import matplotlib
import pandas as pd
import pytest
import shapely

import gisrisk
from gisrisk.outputs.geopackage import row_counts
from gisrisk.outputs.report import write_reports
from gisrisk.results import spool
from gisrisk.results.summary import TreeRecord
from tests.outputs.documents import changed, drawn_words, fits_the_page, records, sections, sheets, table
from tests.sites import house, layer, pipes, run, run_all

HOSTILE = ["$\\frac{$ <b>&{0}\x0b東", "</td><script>alert(1)</script>{{ 7*7 }}", '"><img src=x onerror=alert(1)>']


def test_the_report_opens_offline_with_findings_first_and_blank_signatures(open_page, demo_folder):
    page = open_page(demo_folder / "report.html")
    assert page.requests == []
    assert "invented" in page.inner_text("header")
    assert sections(page)[:7] == ["findings", "site", "zones", "exposure", "scenarios", "risk", "planning"]
    assert set(page.locator("#signatures tbody td").all_inner_texts()) == {""}
    assert page.evaluate("[...document.images].every(image => image.naturalWidth > 0)")
    assert fits_the_page(page)
    assert {"N", "500 m"} <= set(drawn_words(demo_folder)[1])


def test_report_workbook_map_and_geopackage_agree_on_every_count(open_page, demo_folder):
    stored, book = gisrisk.Results.load(demo_folder), sheets(demo_folder)
    report, web = open_page(demo_folder / "report.html"), open_page(demo_folder / "map.html")
    buildings, counts = stored.buildings, row_counts(demo_folder / "results.gpkg")

    rows = zip(stored.summary["levels"], table(report, "levels"), records(book["Zones by level"]), strict=True)
    for level, in_report, in_book in rows:
        if level["buildings"] is not None:
            on_map = web.text_content(f"[data-level='{level['hazard']}.{level['level']}'] .count")
            count = (buildings[level["hazard"]] == level["level"]).sum()
            assert int(in_report[6]) == in_book["Buildings"] == int(on_map) == count
            assert float(in_report[8]) == pytest.approx(in_book["People by night"], abs=0.5)
    for in_report, (level, in_book) in zip(table(report, "risk_levels"), book["Buildings by risk"][1:], strict=True):
        assert int(in_report[1]) == in_book == (buildings["risk_per_year"] >= level).sum()
        assert web.text_content(f"[data-risk='{level:.8f}'] td:last-child") == str(in_book)

    headline = web.text_content(".headline")
    assert headline.startswith(f"{counts['buildings']} of ")
    assert headline in report.inner_text("#findings").replace("\u00a0", " ")
    assert report.inner_text("#extent") in web.text_content("#panel")
    assert f"Rupture points: {counts['ruptures']}." in report.inner_text("#extent")
    assert f"Notices in all: {counts['notices']}." in report.inner_text("#notices")
    for name in ("buildings", "domino_links", "risk_shares"):
        assert f"of {counts[name]:,}. tables.xlsx holds them all." in report.inner_text(f"[data-table={name}]")
    listed = {name: (title, here, total) for title, name, here, total, _ in book["Contents"] if name in stored.layers}
    assert {name: total for name, (*_, total) in listed.items()} == {name: counts[name] for name in stored.layers}
    assert all(len(book[title]) - 1 == here == total for title, here, total in listed.values() if here)


@pytest.mark.parametrize("language", ["en", "uk"])
def test_the_answers_fit_the_first_page_and_nothing_unbreakable_is_over_half_a_page(open_page, request, language):
    folder = request.getfixturevalue("demo_folder" if language == "en" else "uk_demo_folder")
    page = open_page(next(folder.rglob("report.html")))
    page.emulate_media(media="print")
    a_page = 266 * 96 / 25.4  # pixels between the margins of A4
    assert page.evaluate("findings.getBoundingClientRect().bottom") < a_page
    heights = page.locator("figure, .short, tr, nav").evaluate_all("all => all.map(each => each.offsetHeight)")
    assert max(heights) < a_page / 2


def test_damage_factors_match_table_3_1_of_the_krasyliv_paper(open_page, demo_folder):
    page = open_page(demo_folder / "report.html")
    column = page.locator("[data-table=factors] thead th").all_inner_texts().index("tie-in")
    found = {row[0]: row[column] for row in table(page, "factors")}
    assert found["Gas in the cloud, kg"] == "2,232"
    assert found["Release rate, kg/s"] == "1,504"
    assert found["Jet fire: Flame, 100\u00a0kW/m²; radius, m"] == "233"
    assert found["Flame width, m"] == "35"


def test_the_drawn_event_trees_give_the_probabilities_of_the_scenarios_layer(demo):
    trees = [tree for tree in demo.summary["trees"] if tree["kind"] == "event"]
    assert len(trees) == 3
    for tree in trees:
        rows = demo.scenarios[demo.scenarios["source_id"] == tree["source_id"]]
        rows = rows[rows["scenario"].str.startswith("vessel") == ("vessel" in tree["name"])]
        expected = dict(zip(rows["scenario"], rows["probability"] / rows["probability"].sum(), strict=True))
        assert TreeRecord(**tree).tree().sequence_probabilities(tree["given"]) == pytest.approx(expected)


def test_loaded_results_give_the_same_report_and_workbook(demo_folder, tmp_path):
    gisrisk.Results.load(demo_folder).save(tmp_path)
    assert drawn_words(tmp_path) == drawn_words(demo_folder)
    first, second = ((folder / "report.html").read_text("utf-8") for folder in (demo_folder, tmp_path))
    assert [line for line in first.splitlines() if "base64" not in line] == [
        line for line in second.splitlines() if "base64" not in line
    ]
    assert sheets(tmp_path) == sheets(demo_folder)


def test_a_plain_route_has_only_its_sections_and_lists_what_was_changed(open_page, tmp_path):
    run(hazards=["lel"], spacing="25 m", constants={"flow_decay_factor": 0.4}, rupture_zones="worst").save(tmp_path)
    page = open_page(tmp_path / "report.html")
    assert [name for name in sections(page) if name != "notices"] == [
        "findings",
        "site",
        "zones",
        "method",
        "factors",
        "basis",
        "references",
    ]
    assert "Buildings were not assessed." in page.inner_text("header")
    assert dict(table(page, "settings")) == {
        "hazards": '["lel"]',
        "constants.flow_decay_factor": "0.4",
        "spacing": "25 m",
        "analyses": '["zones"]',
    }
    constants = {row[0]: row[2:] for row in table(page, "constants")}
    assert constants["flow_decay_factor"] == ["0.4", "set in the study"]
    assert constants["class_energy_divisor"] == ["16.534", "provisional"]


@pytest.mark.parametrize(
    "study",
    [
        lambda: {"buildings": layer(house(0, 5000))},
        lambda: {"pipelines": pipes(rupture_rate="0 /km/yr"), "buildings": layer(house(0, 50))},
        lambda: {"equipment": pipes(shapely.Point(0, 0), kind="vessel"), "buildings": layer(shapely.Point(30, 0))},
        lambda: {"pipelines": pipes([shapely.LineString([(0, y), (100, y)]) for y in (0, 3000)])},
    ],
    ids=["nobody near", "only leaks", "points only", "no domino links"],
)
def test_studies_with_little_to_show_get_a_whole_report(study, open_page, tmp_path):
    run_all(**study(), outputs=["report", "workbook"], cell_size="50 m").save(tmp_path)
    page = open_page(tmp_path / "report.html")
    assert "risk" in sections(page)
    assert not re.search(r"\bnan\b|<NA>|None(?! of)", page.inner_text("body"))


def test_hostile_names_stay_text(open_page, tmp_path):
    homes = layer([house(0, 20), house(50, 20), house(100, 20)], name=HOSTILE)
    results = run_all(pipes(id=HOSTILE[:1]), buildings=homes, name=HOSTILE[1], description=HOSTILE[2], cell_size="50 m")
    with matplotlib.rc_context({"text.usetex": True}):  # nor does the user's own style reach the report
        results.save(tmp_path)
    page = open_page(tmp_path / "report.html")
    assert page.title() == page.inner_text("h1") == HOSTILE[1]
    assert {row[1] for row in table(page, "buildings")} >= set(HOSTILE[1:])
    assert page.locator("script, td b, li b, img:not([src^='data:'])").count() == 0
    assert any(text.startswith("$\\frac{$ <b>&{0}") for text in drawn_words(tmp_path)[0])


def test_a_wide_study_shows_its_network_and_its_worst_place_and_says_what_it_cut(open_page, tmp_path, monkeypatch):
    monkeypatch.setattr("gisrisk.analyses.exposure.view.styles.MOST_FEATURES", 10)
    homes = layer([house(40_000 + 12 * step, 30) for step in range(20)])
    line = pipes(shapely.LineString([(0, 0), (60_000, 0)]))
    run(line, buildings=homes, spacing="100 m", outputs=["report"]).save(tmp_path)
    text = open_page(tmp_path / "report.html").inner_text("body")
    assert "The whole network." in text
    assert "only the place of the worst rupture: “f1” at 40," in text
    assert "the 10 nearest the middle are drawn, of 20 in view" in text
    assert 'Shown: 15 of 20. To get them all, add "geopackage"' in text
    assert "10 km" in drawn_words(tmp_path)[0]


def test_warnings_are_among_the_findings_and_first_among_the_notices(open_page, tmp_path):
    rows = [("study", None, f"Note {number}.", "note") for number in range(50)]
    rows += [("buildings", f"b{number}", "Look here.", "warning") for number in range(7)]
    notices = pd.DataFrame(rows, columns=["layer", "feature_id", "message", "severity"])
    changed(run(), {"notices": notices}).save(tmp_path)
    page = open_page(tmp_path / "report.html")
    assert "1\u00a0warning says that a result may be wrong" in page.inner_text("#findings")
    assert table(page, "notices")[0] == ["Warning", "buildings", "Look here.", "b0, b1, b2, b3, b4 and 2 more"]
    assert "Shown: 46 of 57." in page.inner_text("#notices")


def test_layers_that_come_in_parts_give_the_same_rows(demo, monkeypatch, tmp_path):
    def tables(outcome):
        write_reports(outcome, [file := tmp_path / "report.html"])
        return [line for line in file.read_text("utf-8").splitlines() if "base64" not in line]

    monkeypatch.setattr(spool, "MOST_ROWS", 100)
    (outcome := changed(demo)._outcome).layers.spill()
    assert isinstance(outcome.layers.held["buildings"], spool.Spool)
    assert tables(outcome) == tables(demo._outcome)


def test_matplotlib_is_imported_only_for_the_report(tmp_path, pytestconfig):
    script = "import sys; from tests.sites import run; run(outputs=['workbook']).save(sys.argv[1]); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script, tmp_path], cwd=pytestconfig.rootpath, text=True)
    assert not {"matplotlib", "folium"} & set(loaded.split())
