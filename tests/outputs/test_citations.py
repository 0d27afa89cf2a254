"""The summary, the report and the workbook cite what a study rests on."""

from dataclasses import replace

import pytest

from gisrisk.analyses.sources import citations
from gisrisk.hazards.registry import HAZARDS
from tests.outputs.documents import changed, fits_the_page, records, sheets, table
from tests.sites import run


def cited(results):
    return {each["key"]: each for each in results.summary["citations"]}


def test_a_study_cites_what_it_uses_and_the_works_behind_that(demo):
    small = run(hazards=["lel"], models={"thermal_probit": "eisenberg"})
    assert {"lel_cloud", "eisenberg"} <= set(cited(small))
    assert not {"tsao_perry", "pir", "room_explosion", "corrosion", "supply"} & set(cited(small))
    assert {"tsao_perry", "pir", "room_explosion", "supply"} <= set(cited(demo))
    assert ("corrosion" in cited(demo)) == ("defects" in demo.layers)
    assert cited(small)["eisenberg"]["checked_against"] == ["hyram"]
    assert small.summary["references"]["eisenberg_1975"]["seen"] == "memory"
    assert "tsao_perry_1979" not in small.summary["references"]


def test_the_demo_cites_the_papers_that_it_implements(demo):
    assert {"krasyliv_2022", "shchyborovska_2021", "ifntung_2018", "network_paper"} <= set(demo.summary["references"])


def test_the_outflow_that_was_chosen_and_hydrogen_are_cited():
    usual = cited(run(hazards=["thermal"]))
    other = run(hazards=["thermal"], models={"outflow": "bell"}, gas={"composition": {"methane": 70, "hydrogen": 30}})
    assert set(usual) - set(cited(other)) == {"friction", "kalghatgi"}
    assert set(cited(other)) - set(usual) == {"bell", "hydrogen", "jet_cloud"}
    assert "hydrogen_ignition" in other.summary["constants"]


def test_a_constant_that_the_study_sets_loses_the_defaults_origin():
    constants = run(constants={"flow_decay_factor": 0.4}).summary["constants"]
    assert constants["discharge_coefficient"]["origins"] == ["gisrisk", "stephens_2000"]
    assert constants["flow_decay_factor"]["origins"] == ["study"]
    assert constants["flow_decay_factor"]["checked_against"] == []


@pytest.mark.parametrize(
    ("language", "model", "seen", "sheet"),
    [
        ("en", "US potential impact radius", "from memory", "References"),
        ("uk", "Радіус потенційного впливу (США)", "з пам’яті", "Перелік джерел"),
    ],
)
def test_the_documents_number_the_works_and_keep_a_hazards_own_words(
    monkeypatch, tmp_path, open_page, language, model, seen, sheet
):
    own = "Smith's <notes> of 1999"
    monkeypatch.setattr(citations, "HAZARDS", {"pir": replace(HAZARDS["pir"], references=("pir", own))})
    run(hazards=["pir"], language=language, outputs=["report", "workbook"]).save(tmp_path)
    page = open_page(tmp_path / "report.html")
    models, works = ({row[0]: row[1:] for row in table(page, name)} for name in ("citations", "references"))
    assert works[models[model][1].split(", ")[0]] == ["49 CFR 192.903.", seen]
    assert own in models
    assert any("class_energy_divisor" in row[0] for row in table(page, "constant_origins"))
    assert fits_the_page(page)
    assert len(records(sheets(tmp_path)[sheet])) == len(works)


def test_results_that_were_stored_without_references_show_none(tmp_path):
    constants = {"day_share": {"value": 0.44, "status": "provisional", "meaning": "of the time"}}
    old = {"citations": [], "references": {}, "constants": constants}
    changed(run(outputs=["workbook"]), summary=old).save(tmp_path)
    assert not {"References", "Origins of the models", "Origins of the constants"} & set(sheets(tmp_path))
