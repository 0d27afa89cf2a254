"""The report's first page gives a verdict, and says who is exposed, why, what to do and how firm that is."""

import json
import re

import pandas as pd
import pytest
import shapely

from gisrisk.analyses.risk.view.drivers import by_scenario
from gisrisk.outputs.display import Display
from gisrisk.outputs.report.blocks import Listing
from tests.outputs.documents import answer, blocks, changed, document_of, records, rows, sheets, table, told
from tests.sites import house, layer, pipes, refusal, run, run_all

RULES = """
format = 1
title.en = "Test"
source = "Invented."
[rules.near]
within = "100 m"
refused = ["housing"]
status = "ours"
text.en = "Near."
[rules.band]
within = "200 m"
conditional = ["housing"]
status = "ours"
text.en = "Band."
[rules.groups]
fn = {{ constant = {constant}, exponent = 2, from_n = 1 }}
{fn} = ["housing"]
status = "ours"
text.en = "Groups."
"""
CORNERS = [house(x, y) for x in (-2000, 2000) for y in (-2000, 2000)]  # so that the layer covers the zones


def judged(folder, distances, constant=1, fn="refused", **more):
    (folder / "rules.toml").write_text(RULES.format(constant=constant, fn=fn))
    homes = distances and layer([house(0, each) for each in distances] + CORNERS, use="housing", people=30)
    settings = {"landuse": {"rules": folder / "rules.toml"}, "cell_size": "15 m", "outputs": ["report"]} | more
    line = pipes(shapely.LineString([(-50, 0), (50, 0)]), buried=True)
    return run_all(line, buildings=homes, analyses=["zones", "landuse", *["exposure"] * bool(distances)], **settings)


@pytest.mark.parametrize(
    ("distances", "rules", "level", "said"),
    [
        ([50, 70, 150], {}, "refused", "Not acceptable: 2 buildings stand where the rules refuse them."),
        ([150], {}, "conditional", "Acceptable only on conditions: 1 building stands where the rules set conditions."),
        ([250], {}, "allowed", "Acceptable: no existing building breaks the rules."),
        ([250], {"constant": 1e-9}, "refused", "Not acceptable: societal risk is above the F-N line."),
        ([250], {"constant": 1e-9, "fn": "conditional"}, "conditional", "on conditions: societal risk is above"),
        (None, {}, "none", "No verdict: the study has no buildings"),
    ],
)
def test_the_verdict_is_the_strictest_of_the_buildings_and_the_groups(tmp_path, warm, distances, rules, level, said):
    verdict = document_of(judged(tmp_path, distances, **rules)).verdict
    assert verdict.level == level
    assert said in verdict.text.replace("\u00a0", " ")


def test_a_warning_stands_beside_a_verdict_that_it_could_worsen(tmp_path, warm):
    results = judged(tmp_path, [250])
    notice = {"layer": "buildings", "feature_id": None, "message": "Look."}
    tables = (pd.DataFrame([notice | {"severity": each}]) for each in ("note", "warning"))
    sure, doubted = (document_of(changed(results, {"notices": each})).verdict for each in tables)
    assert doubted.text == f"{sure.text} The warnings may change this."


def test_escalation_that_the_verdict_leaves_out_is_said_with_it(demo, demo_document):
    buildings = demo.buildings
    doubled = buildings["risk_domino_per_year"] > buildings["risk_per_year"].clip(lower=1e-8)
    assert f"more than doubles it at {doubled.sum()} buildings: at “School” it adds" in answer(
        demo_document, "acceptable"
    )
    passed = demo.summary["landuse"] | {"breaches": {"refused": 0, "conditional": 0}}
    assert "Escalation is left out" in document_of(changed(demo, summary={"landuse": passed})).verdict.text


def test_a_study_with_no_rules_and_no_risk_claims_neither():
    document = document_of(run())
    assert document.verdict == ("none", "No verdict: no planning rules were applied.")
    assert "Risk was not computed" in answer(document, "drivers")
    assert "does not make the zones safe" in answer(document, "actions")


def test_schools_and_hospitals_are_named_with_their_people():
    columns = {"use": ["school", "hospital", "housing", "school"], "name": ["Lyceum", None, "Home", "Far"]}
    people = {"people_day": [240.4, 80, 3, 9], "people_night": [0.2, 55, 3, 0]}
    shapes = [house(0, 400), house(0, 180), house(0, 30), house(0, 5000)]
    document = document_of(run(buildings=layer(shapes, **columns, **people), hazards=["thermal"]))
    named = re.findall(r"“(.*?)” \(.*?; people (.*?) by day and (.*?) by night", answer(document, "exposed"))
    assert named == [("Hospital f2", "80", "55"), ("Lyceum", "240", "<1")]
    assert [row[0] for row in rows(document, "vulnerable_buildings")] == ["f2", "f1"]
    assert "evacuation" in answer(document, "actions")


def test_a_study_that_leaves_out_the_farthest_hazard_says_so():
    farthest = (heat := run(hazards=["thermal"])).zones["radius_m"].max()
    assert f"reaches farther, to {farthest:.0f} m" in answer(document_of(run(hazards=["lel"])), "exposed")
    assert "reaches farther" not in answer(document_of(heat), "exposed")


def test_the_farthest_hazard_is_that_of_any_source():
    lines = [shapely.LineString([(0, y), (50, y)]) for y in (0, 100)]
    both = pipes(lines, diameter_mm=[1400, 500], cloud_mass_kg=[100, 3000])
    farthest = run(both, hazards=["thermal"]).zones["radius_m"].max()
    assert f"to {farthest:,.0f} m" in answer(document_of(run(both, hazards=["lel"])), "exposed")


def test_buildings_that_do_not_cover_the_zones_earn_no_verdict():
    line, far = pipes(shapely.LineString([(0, 0), (50, 0)]), rupture_rate="1e-9 /km/yr"), layer(house(0, 50_000))
    results = run_all(
        line, buildings=far, landuse={"rules": "risk"}, constants={"leak_ignition": 1e-6}, cell_size="100 m"
    )
    assert results.planning.empty
    verdict = document_of(results).verdict
    assert (verdict.level, "zones run past the buildings layer" in verdict.text) == ("none", True)


def test_an_acceptable_verdict_says_that_a_school_can_still_be_killed(demo):
    passed = demo.summary["landuse"] | {"breaches": {"refused": 0, "conditional": 0}}
    assert "can kill at a school" in document_of(changed(demo, summary={"landuse": passed})).verdict.text


def test_the_worst_accident_stands_beside_the_mean_of_the_worst_rupture(demo, demo_document):
    deaths = demo.rupture_scenarios.set_index("rupture_id")[["deaths_day", "deaths_night"]].max(axis=1)
    at = demo.ruptures.set_index("rupture_id").loc[deaths.idxmax()]
    said = f"“{at['source_id']}” at {at['chainage_m']:.0f} m, is expected to kill {deaths.max():.0f},"
    assert said in answer(demo_document, "drivers")
    assert said in told(demo_document, "scenarios")


@pytest.mark.parametrize(("depth", "is_named"), [("9.3 mm", True), ("1 mm", False)])
def test_defects_that_drive_the_ruptures_are_on_the_first_page(depth, is_named):
    sizes = {"length": "900 mm", "growth_rate": "0.2 mm/yr", "wall": "12 mm", "smys": "360 MPa", "chainage": "300 m"}
    document = document_of(run(defects=pd.DataFrame({"id": ["slight", "deep"], "depth": ["1 mm", depth], **sizes})))
    assert ("Corrosion defects give" in answer(document, "drivers")) == is_named
    assert ("beginning with “deep”" in answer(document, "actions")) == is_named


def test_no_school_is_claimed_absent_where_the_layer_does_not_say():
    assert "no building is marked as a school" in answer(document_of(run(buildings=layer(house(0, 30)))), "exposed")


def test_the_first_page_the_workbook_and_the_summary_give_the_same_figures(open_page, demo_folder):
    page, book = open_page(demo_folder / "report.html"), sheets(demo_folder)
    summary = json.loads((demo_folder / "summary.json").read_text("utf-8"))
    text = page.inner_text("#findings").replace("\u00a0", " ")

    def figure(pattern):
        written = re.search(pattern, text)[1].replace(",", "").replace("·10", "e")
        return float(written.translate(str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789")))

    breaches = [row["Verdict"] for row in records(book["Buildings against the rules"])]
    refused = summary["landuse"]["breaches"]["refused"]
    assert figure(r"Not acceptable: (\d+) buildings") == breaches.count("Refused") == refused
    (school,) = [row for row in records(book["Buildings, worst first"]) if row["Use"] == "School"]
    assert figure(r"“School” \((\d+) %") == round(100 * school["Chance of death, given a rupture"])
    assert figure(r"“School” .*? people (\d+) by day") == school["People by day"]
    by_source = {
        row["ID"]: row["Expected deaths a year"] or 0
        for name in ("Pipelines", "Equipment")
        for row in records(book[name])
    }
    deaths = summary["risk"]["societal"]["deaths_per_year"]
    assert sum(by_source.values()) == pytest.approx(deaths)
    assert figure(r"Expected deaths are (\S+) a year") == float(f"{deaths:.1e}")
    assert figure(r"highest individual risk is (\S+) a year") == float(f"{summary['risk']['highest_per_year']:.1e}")
    worst = max(by_source, key=by_source.get)
    assert figure(rf"those of “{worst}” \((\d+) %") == round(100 * by_source[worst] / deaths)
    assert figure(r"Escalation adds (\S+)") == float(f"{summary['domino']['added_deaths_per_year']:.1e}")
    assert figure(r"Its deaths average (\d+)") == round(summary["worst_ruptures"][0]["fatalities"])
    assert f"for {summary['repair']['cost']:.0f} thousand EUR" in text
    assert "every consumer has its required availability" in text
    assert all("." not in cell for row in table(page, "levels") for cell in row[-2:])
    assert all("." not in row[3] + row[5] for row in table(page, "worst_ruptures"))


def test_the_shares_of_the_scenarios_add_up_to_the_expected_deaths(demo):
    total = demo.summary["risk"]["societal"]["deaths_per_year"]
    assert by_scenario(Display(demo._outcome))["deaths_per_year"].sum() == pytest.approx(total, rel=1e-6)


def test_the_worst_accident_is_told_with_its_own_deaths_and_its_distance_to_the_school(demo, demo_document):
    worst, said = demo.summary["worst_ruptures"][0], told(demo_document, "scenarios")
    events = demo.rupture_scenarios.query(f"rupture_id == {worst['rupture_id']}")
    day, night = map(int, re.search(r"deaths reach (\d+) by day and (\d+) by night", said).groups())
    assert max(day, night) == round(events[["deaths_day", "deaths_night"]].max(axis=None))
    metres = demo.buildings.estimate_utm_crs()
    place = demo.ruptures.query("hot_spot == 1").to_crs(metres).geometry.iloc[0]
    distance = demo.buildings.query("name == 'School'").to_crs(metres).distance(place).iloc[0]
    assert float(re.search(r"“School” at (\d+) m", said)[1]) == pytest.approx(distance, abs=1)


def test_the_study_names_the_document_and_who_signs_it(open_page, tmp_path):
    stated = {"organisation": "<b>Works</b>", "number": 17, "authors": ["First, engineer", "Second"]}
    run(document=stated | {"approved_by": "Third", "past_emergencies": "A fire in 2003."}, outputs=["report"]).save(
        tmp_path
    )
    page = open_page(tmp_path / "report.html")
    assert page.locator("#issuer span").all_inner_texts() == ["<b>Works</b>", "Document No. 17"]
    assert page.locator("#signatures th + td").all_inner_texts() == ["First, engineer", "Second", "", "Third"]
    assert "A fire in 2003." in page.inner_text("#site")
    assert "authors" in refusal(document={"author": "First"})


def test_a_cost_always_has_a_unit(demo):
    assert "That costs 30 cost units." in told(document_of(changed(demo, currency="")), "supply")
    assert "Це коштує 30 ум. од. Ризик" in told(document_of(changed(demo, currency="", language="uk")), "supply")


@pytest.mark.parametrize(
    ("has_line", "gap"), [(True, "leaves out the deaths from equipment."), (False, "could not be tested.")]
)
def test_an_fn_line_that_leaves_out_equipment_says_so_in_the_verdict_and_on_the_map(tmp_path, open_page, has_line, gap):
    (tmp_path / "rules.toml").write_text(RULES.format(constant=1e-2, fn="refused"))
    results = run_all(
        pipes(shapely.LineString([(-50, -900), (50, -900)])) if has_line else None,
        equipment=layer(shapely.Point(0, 0), kind="vessel", diameter_mm=700, pressure_mpa=5.5),
        buildings=layer([house(0, 60), *CORNERS], use="workplace", people=800),
        landuse={"rules": tmp_path / "rules.toml"},
        analyses=["zones", "exposure", "risk", "landuse"],
        cell_size="30 m",
    )
    assert (results.fn_curve["frequency_per_year"] * results.fn_curve["n"] ** 2).max() > 1e-2
    document = document_of(results)
    assert document.verdict.level == "allowed"
    assert gap in document.verdict.text
    assert gap in answer(document, "acceptable")
    results.map().save(tmp_path / "map.html")
    page = open_page(tmp_path / "map.html")
    page.click("[data-view=planning]")
    assert gap in page.inner_text("#legends")


def test_a_verdict_that_takes_credit_for_measures_says_so(tmp_path, warm):
    slab = {"id": "slab", "kind": "slab", "source": "f1", "start": "0 m", "end": "100 m"}
    verdict = document_of(judged(tmp_path, [250], measures=[slab])).verdict
    assert verdict.level == "allowed"
    assert "hold only once the study's measures (1) are made" in verdict.text


def test_counts_from_a_layer_that_ends_inside_the_zones_are_not_given_as_complete():
    short, whole = (run(buildings=layer([house(0, 30), *more])) for more in ([], CORNERS))
    assert "more may be exposed" in answer(document_of(short), "exposed")
    assert "more may be exposed" not in answer(document_of(whole), "exposed")


def test_an_action_says_how_much_of_the_risk_it_is_about(demo, demo_document):
    said, spot = answer(demo_document, "actions"), demo.risk_hot_spots.iloc[0]
    assert f"all the sources in that circle of 250 m radius give {100 * spot['share']:.0f} %" in said
    saved = demo.domino_remedies["deaths_saved_per_year"].max() / demo.summary["domino"]["added_deaths_per_year"]
    assert f"That removes {100 * saved:.2g} % of the deaths that escalation adds." in said


def test_the_first_page_fits_on_one_sheet_in_the_longer_language(open_page, uk_demo_folder):
    page = open_page(uk_demo_folder / "results/report.html")
    page.emulate_media(media="print")
    bottom = page.evaluate("document.querySelector('#findings').getBoundingClientRect().bottom")
    assert bottom * 25.4 / 96 < 297 - 15 - 16  # mm, between the margins of A4


def test_few_damaged_buildings_are_not_read_as_the_whole_loss(demo_document):
    (listing,) = blocks(demo_document, Listing, "worst_ruptures")
    assert "by blast" in listing.headings[-1]
    assert "the fire would burn are not counted" in listing.note
