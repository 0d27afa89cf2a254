"""The planning parts of the report and the workbook, from planning results that are written out here."""

import pandas as pd
import pytest
import shapely

from tests.outputs.documents import changed, drawn_words, fits_the_page, sections, sheets, table
from tests.sites import STRAIGHT, house, layer, run_all

HOMES = [house(0, 280), house(0, 100), house(50, 120)]
LANDUSE = {
    "rules": "test",
    "title": "Rules for a test",
    "source": "Invented.",
    "rule_texts": {
        "near": {"text": "No homes within 250 m.", "status": "checked"},
        "band": {"text": "<i>Ask first</i>", "status": "provisional"},
    },
    "breaches": {"refused": 2, "conditional": 1},
    "fn_criterion": {"constant": 0.01, "exponent": 2, "from_n": 10, "highest": 0.034, "met": False}
    | dict.fromkeys(("n", "around")),
    "harm": "death",
    "buildings_assessed": True,
    "risk_criteria": [1e-5, 3e-7],
    "disclaimer": "A screen, not a legal ruling.",
}


@pytest.fixture(scope="module")
def plain():
    analyses = ["zones", "exposure", "risk"]
    return run_all(
        buildings=layer(HOMES, people=30), analyses=analyses, outputs=["report", "workbook"], cell_size="50 m"
    )


@pytest.fixture(scope="module")
def planned(plain):
    near, band = STRAIGHT.buffer(250), STRAIGHT.buffer(350) - STRAIGHT.buffer(250)
    uses = dict.fromkeys(("housing", "school", "hospital", "gathering"), ("refused", "conditional"))
    protection = layer(near, source_id="f1", hazard="protection", level="pipeline", radius_m=250.0)
    verdicts = {"verdict": ["conditional", "refused", "refused"], "rule": ["band", "near", "near"]}
    stretch = {"source_id": "f1", "from_m": 0.0, "to_m": 1000.0}
    layers = {
        "planning": layer([near, band], rule=["near", "band"], **uses, workplace=["refused", "allowed"]),
        "planning_breaches": layer(
            HOMES, name=None, use_class="housing", **verdicts, distance_m=[280.0, 100.0, 120.0], risk_per_year=2e-6
        ),
        "parcels": layer(shapely.box(0, 200, 100, 400), name="=field", area_m2=2e4, restricted_m2=15e3, free_m2=5e3),
        "class_locations": layer(STRAIGHT, **stretch, class_location=1, dwellings=3).drop(columns="id"),
        "high_consequence_areas": layer(STRAIGHT, **stretch, reason="buildings").drop(columns="id"),
    }
    layers = {name: rows.to_crs(4326) for name, rows in layers.items()}
    layers["zones"] = pd.concat([plain.zones, protection.drop(columns="id").to_crs(4326)], ignore_index=True)
    return changed(plain, layers, {"landuse": LANDUSE})


def test_without_planning_there_is_no_such_section_and_no_criterion(open_page, plain, tmp_path):
    plain.save(tmp_path)
    page = open_page(tmp_path / "report.html")
    assert "planning" not in sections(page)
    assert "No risk criteria were applied." in page.inner_text("#risk")


def test_the_findings_give_the_breaches_the_criterion_and_the_disclaimer(open_page, planned, tmp_path):
    planned.save(tmp_path)
    page = open_page(tmp_path / "report.html")
    findings = page.inner_text("#findings")
    assert "2 would be refused where they stand, and 1 allowed only on conditions" in findings
    assert "The F-N criterion is not met" in findings
    assert "Not every rule was checked" in findings
    assert "not a legal ruling" in findings
    assert table(page, "rules")[1] == ["2", "<i>Ask first</i>", "provisional"]
    assert [(row[0], row[3]) for row in table(page, "planning_breaches")] == [("f2", "1"), ("f3", "1"), ("f1", "2")]
    assert table(page, "protection")[0][::2] == ["f1", "250"]
    assert table(page, "parcels") == [["f1", "=field", "20,000", "15,000", "5,000"]]
    drawn = {text for drawing in drawn_words(tmp_path) for text in drawing}
    assert {"criterion 10⁻⁵", "criterion 3·10⁻⁷", "Criterion for one kilometre"} <= drawn
    assert fits_the_page(page)


def test_criteria_for_a_dose_are_not_drawn_against_the_risk_of_death(planned, tmp_path):
    changed(planned, summary={"landuse": LANDUSE | {"harm": "dose", "fn_criterion": None}}).save(tmp_path)
    assert not any("criterion" in text for drawing in drawn_words(tmp_path) for text in drawing)
    assert "dangerous dose, not of death" in (tmp_path / "report.html").read_text("utf-8")


def test_the_workbook_has_a_sheet_for_each_planning_table(planned, tmp_path):
    planned.save(tmp_path)
    rows = {title: len(sheet) - 1 for title, sheet in sheets(tmp_path).items()}
    expected = {"Planning rules": 2, "What may be built": 2, "Buildings against the rules": 3, "Parcels": 1}
    assert rows.items() >= (expected | {"Class locations": 1, "High-consequence areas": 1}).items()
