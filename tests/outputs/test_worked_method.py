"""The method with its numbers in the formulas, and the statistics behind the rates."""

import itertools
import math
import re

import numpy as np
import pandas as pd
import pytest
import shapely

from gisrisk.outputs.report.blocks import Formula, Picture
from gisrisk.physics import harm
from tests.outputs.documents import blocks, document_of, rows, told
from tests.sites import pipes, run, run_all

TREE = """
format = 1
name = "Three events"
[events]
a = { probability = 0.01 }
b = { probability = 0.02 }
c = { probability = 0.001 }
[gates]
both = { and = ["a", "b"] }
top = { or = ["both", "c"] }
"""


def worked_out(document):
    """By formula: its printed result, and what its printed numbers give."""
    found = {}
    for formula in blocks(document, Formula):
        for line in "\n".join(formula.lines).replace("\n=", " =").replace(",", ".").split("\n"):
            symbol, *_, numbers, result = line.split(" = ")
            arithmetic = re.sub(r"\^\[(.*?)]", r"**(\1)", numbers).replace("·", "*").replace("π", str(math.pi))
            assert re.fullmatch(r"[\d.*/+() e-]+", arithmetic)
            found[symbol] = float(result.split()[0]), eval(arithmetic)
    return found


@pytest.mark.parametrize(
    "study",
    [
        lambda: {"pipelines": pipes(diameter_mm=100, pressure_mpa=0.6), "language": "uk"},
        lambda: {"pipelines": pipes(diameter_mm=1400, pressure_mpa=10), "air": {"temperature": "-20 °C"}},
        lambda: {"gas": {"composition": {"hydrogen": 1}}, "models": {"jet_fire": "multipoint"}},
        lambda: {"equipment": pipes(shapely.Point(0, 0), kind="vessel", diameter_mm=300, volume="40 m3")},
    ],
    ids=["narrow, in Ukrainian", "a cloud over 5 t", "hydrogen", "a vessel"],
)
def test_each_formula_gives_its_result_from_the_numbers_printed_in_it(study):
    results = run(**study(), hazards=["destruction", "lel", "primary_wave"])
    found = worked_out(document_of(results))
    assert len(found) >= 7
    assert all(printed == pytest.approx(computed, rel=2e-3) for printed, computed in found.values())
    radii, printed = results.zones.groupby("level")["radius_m"].max(), [each for each, _ in found.values()]
    for figure in (radii["minor"] / 56, radii["lel"], radii["2_kpa"]):
        assert pytest.approx(figure, rel=1e-3) in printed


def test_the_papers_pipe_gives_the_papers_numbers_and_the_report_says_where_it_does_not():
    document = document_of(run(pipes(cloud_mass="2232 kg", release_rate="1504 kg/s")))
    found = {symbol: printed for symbol, (printed, _) in worked_out(document).items()}
    assert (found["m_[r]"], found["ΔP"], found["L_[F]"]) == pytest.approx((2469.02, 340.3, 233), rel=1e-3)
    assert rows(document, "printed")[2][1:] == ["31; 46; 79; 231; 463", "27; 40; 68; 199; 398"]
    assert "16 % wider than ours" in told(document, "method")
    assert rows(document_of(run()), "printed") == []


def test_the_label_of_a_small_clouds_zone_is_set_against_its_load():
    lines = [shapely.LineString([(0, y), (100, y)]) for y in (0, 50)]
    said = told(document_of(run(pipes(lines, diameter_mm=[1000, 300], cloud_mass_kg=[2232, 30]))), "method")
    reduced = 50 / 4.52 * 0.1 * 30
    edge = 56 * (tnt := reduced * 0.4 / 0.9) ** (1 / 3) / (1 + (3180 / tnt) ** 2) ** (1 / 6)
    load = 101 * (0.8 * reduced**0.33 / edge + 3 * reduced**0.66 / edge**2 + 5 * reduced / edge**3)
    assert float(re.search(r"2 kPa zone of “f2” the formula gives (\S+) kPa", said)[1]) == round(load, 1)


def test_the_safe_distance_is_not_left_to_the_hazards_that_are_drawn():
    farthest = run(hazards=["thermal"]).zones["radius_m"].max()
    assert f"the farthest reaches {farthest:.0f} m" in told(document_of(run(hazards=["lel"])), "method")


def test_the_probits_of_death_and_eardrums_cross_where_the_report_says(demo_document):
    assert "Below about 330 kPa" in told(demo_document, "effects")
    assert (harm.blast_death([5e3, 320e3, 340e3]) > harm.eardrum_rupture([5e3, 320e3, 340e3])).tolist() == [1, 1, 0]


def test_cut_sets_and_importance_match_the_truth_table(tmp_path):
    (tmp_path / "tree.toml").write_text(TREE)
    line = pipes(shapely.LineString([(0, 0), (50, 0)]), fault_tree=str(tmp_path / "tree.toml"))
    document = document_of(run_all(line, analyses=["risk"], cell_size="100 m"))

    def top(a=0.01, b=0.02, c=0.001):
        states = itertools.product((0, 1), repeat=3)
        return sum(
            math.prod(p if on else 1 - p for p, on in zip((a, b, c), s, strict=True))
            for s in states
            if s[0] & s[1] | s[2]
        )

    assert [row[:2] for row in rows(document, "cut_sets")] == [["c", "0.001"], ["a; b", "2·10⁻⁴"]]
    for event, _, share, birnbaum in rows(document, "importance"):
        assert float(share) == pytest.approx(1 - top(**{event: 0}) / top(), rel=5e-3)
        assert float(birnbaum) == pytest.approx(top(**{event: 1}) - top(**{event: 0}), rel=5e-3)
    assert len(rows(document, "importance")) == 3


def test_a_cut_set_under_a_negation_is_given_no_probability(tmp_path):
    (tmp_path / "tree.toml").write_text(TREE.replace('["a", "b"] }', '["a", "no_b"] }\nno_b = { not = ["b"] }'))
    line = pipes(shapely.LineString([(0, 0), (50, 0)]), fault_tree=str(tmp_path / "tree.toml"))
    document = document_of(run_all(line, analyses=["risk"], cell_size="100 m"))
    assert rows(document, "cut_sets") == [["a"], ["c"]]
    assert "This tree has negations" in told(document, "trees")


def failure_records(**columns):
    ages = np.random.default_rng(1).weibull(2, 60) * 30
    table = pd.DataFrame({"year": 2001 + np.arange(60) % 10, "age_years": ages, "failed": "yes"} | columns)
    return {"data": table, "exposure": "20000 km*yr"}


def test_failure_records_and_defects_get_their_charts_and_their_table():
    sizes = {"length": "300 mm", "growth_rate": "0.2 mm/yr", "wall": "12 mm", "smys": "360 MPa", "chainage": "300 m"}
    document = document_of(
        run(failure_records=failure_records(), defects=pd.DataFrame({"id": ["pit"], "depth": "6 mm", **sizes}))
    )
    (flow,) = blocks(document, Picture, "flow_by_year")
    assert [bar.get_height() for bar in flow.drawing.axes[0].patches] == pytest.approx([60 / 20] * 10)
    assert len(blocks(document, Picture, "lifetimes")) == 1
    assert rows(document, "lifetime_laws")[0][0] != "Exponential"
    assert "Every element has failed" in told(document, "failures")
    assert rows(document, "defects")[0][:3] == ["pit", "f1", "300"]


def test_impossible_ages_do_not_stop_a_study_whose_rates_do_not_need_them():
    records = failure_records(installed=2020)
    records["data"] = records["data"].drop(columns="age_years")
    document = document_of(run(failure_records=records))
    assert "no lifetimes were fitted" in told(document, "failures")
    assert blocks(document, Picture, "lifetimes") == []
