"""The report's maps and charts."""

import itertools

import numpy as np
import pandas as pd
import pytest
import shapely

from gisrisk.analyses.risk.view.charts import fn_steps
from gisrisk.outputs.report.blocks import Picture
from gisrisk.outputs.report.charts import plain_style
from gisrisk.outputs.wording import Wording
from tests.outputs.documents import VIEWS, blocks, changed, document_of, rows, told, written_on
from tests.sites import LOCAL, house, layer, pipes, run, run_all


def overlapping(picture):
    with plain_style():
        picture.drawing.draw_without_rendering()
    boxes = [(text.get_text(), text.get_window_extent()) for text in picture.drawing.axes[0].texts]
    return [(one, other) for (one, a), (other, b) in itertools.combinations(boxes, 2) if a.overlaps(b)]


def test_the_station_fills_its_plan_and_every_item_is_named(demo, demo_document):
    (plan,) = blocks(demo_document, Picture, "station")
    assert set(demo.equipment["id"]) <= set(written_on(plan))
    west, _, east, _ = demo.stations.to_crs(LOCAL).total_bounds
    assert 178 * (east - west) / np.ptp(plan.drawing.axes[0].get_xlim()) > 100  # mm on the page


def test_no_label_covers_another_on_any_map(demo_document):
    maps = [each for each in blocks(demo_document, Picture) if each.legend]
    assert {each.name for each in maps} == {"station", "heat", "zones", "risk", "planning", "domino"}
    assert [overlapping(each) for each in maps] == [[]] * len(maps)
    assert all("School" in written_on(each) for each in maps if each.name in ("heat", "risk", "planning"))


def test_a_crowded_plan_says_how_many_names_found_no_room():
    places = [shapely.Point(xy) for xy in np.random.default_rng(3).uniform(0, 120, (150, 2))]
    items = pipes(places, kind="valve", diameter_mm=100, id=[f"safety valve {number}" for number in range(150)])
    (plan,) = blocks(document_of(run(equipment=items, hazards=["lel"])), Picture, "station")
    named = sum(text.startswith("safety") for text in written_on(plan))
    assert f"{150 - named}\u00a0names found no room" in plan.note
    assert overlapping(plan) == []


def test_stations_far_apart_each_get_a_plan():
    items = pipes([shapely.Point(x, 0) for x in (0, 40, 9000)], kind="valve", diameter_mm=100)
    plans = blocks(document_of(run(equipment=items, hazards=["lel"])), Picture, "station")
    assert [{"f1", "f2", "f3"} & set(written_on(each)) for each in plans] == [{"f1", "f2"}, {"f3"}]


def test_the_domino_plan_gives_the_chances_of_the_chains_layer(demo, demo_document):
    (plan,) = blocks(demo_document, Picture, "domino")
    source = demo.summary["domino"]["by_harm"][0]["id"]
    chances = demo.domino_chains.query(f"source_id == {source!r}").set_index("target_id")["probability"]
    shown = dict(text.removesuffix(" %").split(": ") for text in written_on(plan) if ": " in text)
    assert len(shown) == min(len(chances), 20)
    assert all(float(each.lstrip("<>")) == pytest.approx(100 * chances[name], abs=1) for name, each in shown.items())


def test_the_planning_map_is_for_the_studys_own_use(demo):
    planning = demo.planning.assign(school="conditional")
    document = document_of(changed(demo, {"planning": planning}, landuse={"parcel_use": "school"}))
    (drawn,) = blocks(document, Picture, "planning")
    labels = [key.label for key in drawn.legend]
    assert (labels[:2], "Refused" in labels) == (["School", "Conditional"], False)
    assert set(demo.parcels["name"]) <= set(written_on(drawn))


def test_the_areas_at_risk_add_up_to_the_planning_layer(demo, demo_document):
    hectares = sum(float(row[2]) for row in rows(demo_document, "areas_at_risk"))
    assert hectares == pytest.approx(demo.planning.to_crs(LOCAL).area.sum() / 1e4, rel=5e-3)
    (contents,) = demo_document.chapters["order_611"].blocks
    assert all(set(where.see) & set(demo_document.chapters) for _, where in contents.rows)


def test_a_wide_study_maps_the_heat_at_its_most_exposed_school():
    buildings = layer([house(100, 20, 60), house(9000, 200)], use=["housing", "school"], name=[None, "Lyceum"])
    line = pipes(shapely.LineString([(0, 0), (10_000, 0)]))
    worst, school = blocks(
        document_of(run(line, buildings=buildings, hazards=["thermal"], spacing="100 m")), Picture, "heat"
    )
    assert ("Lyceum" in written_on(worst), "Lyceum" in written_on(school)) == (False, True)


def test_the_usual_transect_crosses_the_hazard_and_does_not_run_along_the_trunk():
    trunk, branch = shapely.LineString([(-3000, 0), (3000, 0)]), shapely.LineString([(0, 0), (0, 80)])
    lines, homes = pipes([trunk, branch]), layer(house(-5, 330), people=100)
    results = run_all(lines, buildings=homes, analyses=["risk"], spacing="40 m", cell_size="200 m", outputs=[])
    assert results.summary["worst_ruptures"][0]["source_id"] == "f2"
    cut = results.transects
    assert cut["risk_per_year"].iloc[[0, -1]].max() < 1e-3 * cut["risk_per_year"].max()
    places = layer(list(shapely.points(cut[["lon", "lat"]]))).set_crs(4326, allow_override=True).to_crs(LOCAL)
    assert np.abs(places.geometry.y).to_numpy() == pytest.approx(cut["offset_m"].abs().to_numpy(), abs=0.5)


def test_the_demos_transects_both_cross_its_trunk_line(demo):
    cuts = demo.transects.groupby("source_id")
    trunk = demo.pipelines[demo.pipelines["id"].str.startswith("trunk")].union_all()
    assert [shapely.LineString(cut[["lon", "lat"]]).crosses(trunk) for _, cut in cuts] == [True, True]
    assert max(cut["risk_per_year"].iloc[[0, -1]].max() for _, cut in cuts) < 1e-9


def test_an_fn_curve_starts_at_one_death():
    curve = pd.DataFrame({"n": [0.01, 0.6, 3, 20], "frequency_per_year": [1e-2, 1e-3, 1e-5, 1e-6]})
    (axes,) = fn_steps({"all": curve}, None, Wording("en", VIEWS)).axes
    assert axes.lines[0].get_xydata()[0].tolist() == [1, 1e-5]
    assert (axes.get_xlim()[0], axes.get_ylim()[1] < 1e-4) == (1, True)


def test_accidents_that_kill_less_than_one_get_a_sentence_and_no_empty_chart():
    line, home = pipes(shapely.LineString([(0, 0), (50, 0)])), layer(house(0, 100), people=0.5)
    document = document_of(run_all(line, buildings=home, analyses=["risk"], cell_size="100 m"))
    assert blocks(document, Picture, "fn") == []
    assert "there is no F-N curve" in told(document, "risk")
