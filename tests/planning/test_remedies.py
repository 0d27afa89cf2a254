"""Every remedy gives its verdict when a user applies it, and a step less does not."""

import json
import pickle
import re
import weakref
from dataclasses import astuple

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely
from shapely.affinity import rotate, translate

import gisrisk
from gisrisk.analyses.planning.siting import Siting
from tests.sites import LOCAL, house, layer, pipes

VERDICTS = ["allowed", "conditional", "refused"]
STEEL = {"diameter_mm": 400, "wall": "6 mm", "grade": "X52"}
PLOT = shapely.box(-20, 60, 20, 190)


def random_site(seed):
    """A bent line that is cut in two, at times a second one, some houses, and a plot near the edge of what passes."""
    random = np.random.default_rng(seed)
    bend, cut = (random.uniform(100, 300), random.uniform(-60, 0)), random.uniform(-150, 50)
    lines = [[(-1200, 0), (cut, 0)], [(1200, -200), bend, (cut, 0)], [(-900, -70), (900, -250)]][: 2 + seed % 2]
    turn = random.uniform(0, 360)
    houses = [house(*random.uniform(-300, 300, 2)) for _ in range(6)]
    shapes = [*map(shapely.LineString, lines), *houses, translate(PLOT, 0, random.uniform(-20, 40))]
    shapes = [rotate(each, turn, (0, 0)) for each in shapes]
    study = gisrisk.Study(
        pipelines=pipes(shapes[: len(lines)], **STEEL, pressure_mpa=round(random.uniform(4, 6), 1)),
        buildings=layer(shapes[len(lines) : -1], people=4),
        causes={"ruptures": {"excavation": random.uniform(0.5, 0.95)}},
        landuse={"rules": ["risk", "nl", "uk", "risk", "ua", "nl_2023"][seed % 6]},
    )
    return study, shapes[-1], ["school", "housing", "hospital"][seed % 3], int(random.integers(300, 2500))


def number(text):
    return float(str(text).split()[0])


def weaker(table):
    """With the step less of its value; None for the least."""
    kind, value = table["kind"], number(table.get("value", 0))
    return {
        "slab_and_tape": table | {"kind": "slab"},
        "cover": table | {"value": f"{value - 0.1} m"},
        "wall": table | {"value": f"{value - 1} mm"},
        "pressure": table | {"value": f"{value + (0.01 if value < 1 else 0.02 if value < 2.5 else 0.05)} MPa"},
        "factor": table | {"value": value + (0.01 if value < 0.1 else 0.05)},
    }.get(kind)


def lesser_measures(tables, lengths):
    """A weaker one, each stretch left out, and each end of each drawn in by 10 m."""
    yield [each for each in map(weaker, tables) if each]
    for at, table in enumerate(tables):
        yield (others := tables[:at] + tables[at + 1 :])
        start, end = number(table.get("start", 0)), number(table.get("end", lengths[table["source"]]))
        if table["kind"] != "pressure" and end - start > 10.01:
            yield [*others, table | {"start": f"{start + 10} m"}]
            yield [*others, table | {"end": f"{end - 10} m"}]


def local(geometry):
    return gpd.GeoSeries([geometry], crs=4326).to_crs(LOCAL).iloc[0]


@pytest.fixture(scope="module")
def session():
    return gisrisk.Session()


def check_remedies(session, study, plot, use, people, lengths):
    def judged(measures=(), place=plot, count=people):
        return session.site(study.replace(measures=list(measures)), layer(place), use=use, people=count, nearest=False)

    site = session.site(study, layer(plot), use=use, people=people, remedies=True)
    for remedy in site.remedies:
        if remedy.measures:
            applied, lesser = judged(remedy.measures), map(judged, lesser_measures(remedy.measures, lengths))
        elif remedy.move_to:
            shift = (shapely.get_coordinates(local(shapely.Point(remedy.move_to))) - plot.centroid.coords[0])[0]
            applied = judged(place=translate(plot, *shift))
            lesser = [judged(place=translate(plot, *shift * (1 - 1.5 / remedy.distance_m)))]
        elif remedy.area:
            part = local(shapely.geometry.shape(remedy.area))
            assert plot.buffer(0.01).covers(part)
            applied, lesser = judged(place=part, count=remedy.people), [judged(place=part.buffer(1.5) & plot)]
        else:
            applied, lesser = judged(count=remedy.people), [judged(count=remedy.people + 1)]
        assert applied.verdict == remedy.verdict, remedy.text
        assert [each.hazard for each in applied.lethal_zones] == [each.hazard for each in remedy.lethal_zones]
        assert ("lethal zone (" in remedy.text) == bool(applied.lethal_zones)
        for each in lesser:
            is_worse = VERDICTS.index(each.verdict) > VERDICTS.index(remedy.verdict)
            assert is_worse or (remedy.kind == "move_clear" and each.lethal_zones), remedy.text
    return site


@pytest.mark.parametrize("seed", range(6))
def test_every_remedy_gives_its_verdict_and_a_step_less_does_not(seed, session):
    study, plot, use, people = random_site(seed)
    lengths = dict(session.run(study.replace(analyses=["zones"])).pipelines[["id", "length_m"]].to_numpy())
    site = check_remedies(session, study, plot, use, people, lengths)
    assert len(site.remedies) >= 2
    answered = {each.kind.removesuffix("_and_tape") for each in site.remedies}.union(*(o.kinds for o in site.obstacles))
    assert answered >= {"pressure", "slab", "cover", "wall", "factor", "people", "move", "part"}


def test_a_crowd_that_crosses_the_fn_line_is_told_the_most_people(session):
    study = gisrisk.Study(pipelines=pipes(**STEEL, rupture_rate="4e-6 /km/yr"), landuse={"rules": "risk"})
    site = check_remedies(session, study, house(0, 30), "gathering", 900, {"f1": 1000})
    most = next(each for each in site.remedies if each.kind == "people").people
    # F·N² grows with the square of the people.
    assert most == int(900 * (0.01 / site.fn.criterion.after) ** 0.5)


def test_inside_a_protection_zone_only_distance_helps_and_it_says_why(session):
    site = session.site(gisrisk.Study(pipelines=pipes(**STEEL)), layer(house(0, 40)), use="school", remedies=True)
    assert {each.kind for each in site.remedies} <= {"move", "move_clear"}
    why = next(each for each in site.obstacles if each.reason == "protection_zone")
    assert why.kinds == ["slab", "cover", "wall", "factor", "people"]
    assert "legal protection zone" in why.text
    assert "Even at 1.2 MPa" in next(each.text for each in site.obstacles if each.kinds == ["pressure"])
    assert (site.firmness.holds, site.firmness.inputs) == (True, [])


def test_a_pressure_of_the_lower_class_narrows_the_protection_zone(session):
    study = gisrisk.Study(pipelines=pipes(**STEEL))
    site = session.site(study, layer(house(0, 140)), use="school", remedies=True)
    assert site.remedies[0].measures == [{"kind": "pressure", "source": "f1", "value": "2.5 MPa"}]


def test_a_place_that_passes_but_is_lethal_says_so_though_that_zone_is_not_drawn(session):
    study = gisrisk.Study(pipelines=pipes(rupture_rate="1e-9 /km/yr"), hazards=["lel"])
    site = session.site(study, layer(house(0, 270)), use="school", remedies=True)
    assert (site.verdict, [(each.hazard, each.level) for each in site.lethal_zones]) == (
        "allowed",
        [("thermal", "35_kw")],
    )
    assert "yet it lies in a lethal zone (heat)" in site._repr_html_()
    (clear,) = site.remedies
    assert (clear.kind, clear.distance_m) == ("move_clear", pytest.approx(site.lethal_zones[0].radius_m - 270, abs=0.6))


@pytest.mark.parametrize(("of_limit", "turned"), [(0.05, None), (0.8, "refused"), (1.2, "allowed"), (30, None)])
def test_the_verdict_is_firm_unless_a_range_crosses_the_limit(of_limit, turned, session):
    def judged(rate, **more):
        line = pipes(diameter_mm=400, rupture_rate=f"{rate} /km/yr", leak_rate="0 /km/yr")
        study = gisrisk.Study(pipelines=line, landuse={"rules": "risk"})
        return session.site(study, layer(shapely.Point(0, 50)), use="school", people=5, **more)

    firmness = judged(1e-5 * of_limit * 1e-6 / judged(1e-5).risk["death_per_year"], remedies=True).firmness
    assert firmness.holds == (turned is None)
    assert [each.verdict for each in firmness.turned_by if each.input == "rupture_rate"] == [turned] * bool(turned)
    assert ("rupture rate of pipelines" in firmness.text) == bool(turned)


@pytest.fixture
def files(tmp_path):
    def write(language):
        pipes(**STEEL, id=["<i>line"]).to_file(tmp_path / "line.gpkg")
        layer(house(50, 50), people=4).to_file(tmp_path / "houses.gpkg")
        keys = 'name = "<b>Town"\npipelines = "line.gpkg"\nbuildings = "houses.gpkg"\nlanduse.rules = "risk"'
        (tmp_path / "study.toml").write_text(f'format = 1\nlanguage = "{language}"\n{keys}', "utf-8")
        return "site", "study.toml", "--use", "school", "--people", "200", "--at", "26.97,49.6507"

    return write


def test_the_command_takes_a_point_and_prints_remedies_that_a_study_accepts(cli, files):
    site = json.loads(cli(*files("en"), "--remedies", "--json").out)
    assert all(each.keys() >= {"kind", "text", "verdict", "measures", "people", "move_to"} for each in site["remedies"])
    remedy = next(each for each in site["remedies"] if each["measures"])
    study = gisrisk.Study.from_file("study.toml", measures=remedy["measures"])
    after = gisrisk.site(study, (26.97, 49.6507), use="school", people=200)
    assert (site["verdict"], after.verdict, after.remedies) == ("refused", remedy["verdict"], None)
    assert "holds only once the study" in after._repr_html_()
    with pytest.raises(gisrisk.InputError, match="remedies=True"):
        after.advice()


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["--at", "26,97,49,65"], "is not a place"),
        (["--at", "26.97,149"], "(lon, lat) in degrees"),
        (["--at", "49.65,26.97"], "longitude first"),
        (["line.gpkg"], "with no PROPOSAL_FILE"),
        (["--out", "study.toml"], "End its name in .html"),
    ],
)
def test_the_command_refuses_what_it_cannot_do(cli, files, arguments, words):
    done = cli(*files("en"), *arguments)
    assert (bool(done.code), words in done.err) == (True, True)


@pytest.mark.parametrize(("language", "verdict"), [("en", "Refused"), ("uk", "Заборонено")])
def test_the_advice_fits_two_pages_in_the_studys_language(cli, files, language, verdict, browser, tmp_path):
    printed = cli(*files(language), "--out", "advice.html").out
    page = browser.new_page()
    page.goto((tmp_path / "advice.html").as_uri())
    assert page.inner_text("h1").startswith(verdict)
    assert printed.startswith(verdict.upper())
    assert (page.locator("figure img").count(), page.locator("#rules tbody tr").count()) == (2, 3)
    assert page.locator("b, i").count() == 0
    assert "<i>line" in page.inner_text("#remedies")
    assert len(re.findall(rb"/Type\s*/Page\b", page.pdf(prefer_css_page_size=True))) <= 2
    if language == "uk":
        said = printed + page.inner_text("body")
        assert set(re.findall("[A-Za-z]{4,}", said)) <= {"line", "TOWN", "gisrisk", "check", "rules", "risk", "FILE"}
    page.close()


def test_a_verdict_with_remedies_can_be_pickled(session):
    site = session.site(gisrisk.Study(pipelines=pipes(**STEEL)), layer(house(0, 40)), use="school", remedies=True)
    assert pickle.loads(pickle.dumps(site)).advice() == site.advice()


def test_the_curve_near_a_proposal_is_the_one_that_the_criterion_was_tested_on(session):
    line = pipes(shapely.LineString([(-3000, 0), (3000, 0)]), **STEEL)
    study = gisrisk.Study(pipelines=line, buildings=layer([house(300, 30), house(2500, 20)], people=[60, 900]))
    fn = session.site(study, layer(house(0, 30)), use="school", people=200, rules="risk").fn
    products = [row["frequency_per_year"] * row["n"] ** 2 for row in fn.near_after.curve if row["n"] >= 10]
    assert max(products) == pytest.approx(fn.criterion.after, rel=0.03)
    assert max(row["n"] for row in fn.near_before.curve) <= 60


RARE = {"pipelines": pipes(shapely.LineString([(-2000, 0), (2000, 0)]), **STEEL, rupture_rate="4e-6 /km/yr")}
RARE["landuse"] = {"rules": "risk"}


def test_a_larger_crowd_on_the_same_kilometre_does_not_hide_a_proposal_that_crosses_the_line(session):
    crowded = gisrisk.Study(**RARE, buildings=layer(house(700, 30), people=[2000]))
    site = session.site(crowded, layer(house(0, 30)), use="gathering", people=900)
    assert (site.verdict, site.fn.criterion.after) == ("conditional", pytest.approx(site.fn.criterion.before))
    few = session.site(crowded, layer(house(0, 30)), use="gathering", people=8)
    assert (few.verdict, few.fn.criterion.met) == ("allowed", False)
    assert "already above the F-N line" in few._repr_html_()


def test_the_most_people_keeps_those_who_are_there_by_night(session):
    def boarding(count, **more):
        plot = layer(house(0, 30), people_day=[count], people_night=[count])
        return session.site(gisrisk.Study(**RARE), plot, use="school", **more)

    most = next(each.people for each in boarding(900, remedies=True).remedies if each.kind == "people")
    assert (boarding(most).verdict, boarding(most + 1).verdict) == ("allowed", "conditional")


def test_a_part_of_the_plot_can_meet_the_fn_line(session):
    site = check_remedies(session, gisrisk.Study(**RARE), shapely.box(0, 20, 40, 260), "gathering", 3000, {"f1": 4000})
    part = next(each for each in site.remedies if each.kind == "part")
    assert (part.verdict, part.area_m2) == ("allowed", pytest.approx(40 * (260 - part.distance_m), rel=0.01))


def test_people_that_were_only_estimated_are_varied_too(session):
    site = session.site(gisrisk.Study(**RARE), layer(house(0, 30, 37)), use="gathering", remedies=True)
    assert site.verdict == "allowed"
    assert ("proposal_people", "×1.5", "conditional") in map(astuple, site.firmness.turned_by)


def test_a_stations_zone_narrows_only_if_every_pipe_that_serves_it_is_lowered(session):
    lines = pipes([shapely.LineString([(0, y), (-900, y)]) for y in (0, -150)], rupture_rate="1e-9 /km/yr")
    study = gisrisk.Study(pipelines=lines, stations=layer(shapely.box(0, -200, 200, 20), kind="compressor"))
    site = session.site(study, layer(house(100, 650)), use="school", remedies=True)
    assert {(each["source"], each["value"]) for each in site.remedies[0].measures} == {
        ("f1", "2.5 MPa"),
        ("f2", "2.5 MPa"),
    }


def test_the_narrower_dutch_strip_is_found_though_a_still_lower_pressure_widens_it(session):
    line = pipes(diameter_mm=200, pressure_mpa=4.5, rupture_rate="1e-7 /km/yr", leak_rate="1e-7 /km/yr")
    site = session.site(gisrisk.Study(pipelines=line), layer(house(0, 4.5)), use="housing", rules="nl", remedies=True)
    assert [(each.verdict, each.measures[0]["value"]) for each in site.remedies if each.measures] == [
        ("conditional", "4 MPa")
    ]


def test_a_place_just_outside_the_lethal_zones_says_how_deadly_it_still_is(session):
    study, spot = (
        gisrisk.Study(pipelines=pipes(rupture_rate="1e-9 /km/yr"), hazards=["thermal"]),
        layer(shapely.Point(0, 370)),
    )
    site = session.site(study, spot, use="school", people=5)
    listed = session.run(study.replace(buildings=spot, analyses=["exposure", "risk"], cell_size="100 m")).buildings
    assert (site.lethal_zones, site.lethality) == ([], pytest.approx(listed["lethality"][0], rel=1e-3))
    assert f"a chance of {100 * site.lethality:.0f}" in site._repr_html_()


def test_a_dangerous_dose_is_never_rarer_than_death(session):
    study = gisrisk.Study(pipelines=pipes(), landuse={"rules": "uk"})
    risks = [session.site(study, layer(shapely.Point(0, y)), use="workplace").risk for y in (100, 330, 362, 420)]
    assert all(each["dose_per_year"] >= 0.999 * each["death_per_year"] > 0 for each in risks)


def test_defects_that_no_measure_changes_are_named(session):
    defects = pd.DataFrame({"id": ["near", "far"], "chainage_m": [2005, 100], "depth_mm": 3.6, "length_mm": 200})
    study = gisrisk.Study(**RARE, defects=defects.assign(wall_mm=6, smys_mpa=360, growth_rate="0.2 mm/yr"))
    site = session.site(study, layer(house(0, 60)), use="school", people=5, remedies=True)
    assert "corrosion defects nearby (near)" in site.obstacles[0].text


def test_the_free_part_is_not_told_as_a_setback_that_refused_ground_meets_too(session):
    wide, narrow = (shapely.LineString([(-500, y), (500, y)]) for y in (0, 340))
    study = gisrisk.Study(pipelines=pipes([wide, narrow], diameter_mm=[500, 100]), landuse={"rules": "risk"})
    site = session.site(study, layer(shapely.box(0, 60, 50, 330)), use="school", people=5, remedies=True)
    part = next(each for each in site.remedies if each.kind == "part")
    # The plot ends 10 m from the narrow pipe, and is refused 60 m from the wide one.
    assert (site.verdict, part.distance_m) == ("refused", pytest.approx(10, abs=0.1))
    assert "10 m" not in part.text


def test_a_point_that_passes_says_that_a_building_around_it_may_not(session):
    study = gisrisk.Study(pipelines=pipes(**STEEL), landuse={"rules": "us"})
    spot = shapely.Point(0, 205)  # 220 yards are 201 m
    point, outline = (session.site(study, layer(each), use="school", people=5) for each in (spot, spot.buffer(10)))
    assert (point.verdict, outline.verdict) == ("allowed", "conditional")
    assert ["no extent" in each._repr_html_() for each in (point, outline)] == [True, False]


def test_the_search_holds_only_a_few_trials_at_a_time(session, monkeypatch):
    made, alive, trial = [], [], Siting.trial

    def counted(siting, variant):
        made.append(weakref.ref(found := trial(siting, variant)))
        alive.append(sum(each() is not None for each in made))
        return found

    monkeypatch.setattr(Siting, "trial", counted)
    study = gisrisk.Study(pipelines=pipes(**STEEL), landuse={"rules": "risk"})
    session.site(study, layer(shapely.Point(0, 60)), use="school", people=5, remedies=True)
    assert len(made) > 30
    assert max(alive) <= 10


def test_a_verdict_that_rests_on_the_stress_fit_is_not_firm(session):
    # At 9 % of yield the fit leaves 0.4 of the generic ruptures, and the rate's own range ends at 1.6 times.
    line, spot = pipes(diameter_mm=400, wall="25 mm", grade="X70"), layer(shapely.Point(0, 50))
    study = gisrisk.Study(pipelines=line, landuse={"rules": "risk"})
    scale = 0.5e-6 / session.site(study, spot, use="school", people=5).risk["death_per_year"]
    study = study.replace(constants={"pipeline_rupture_scale": scale})
    site = session.site(study, spot, use="school", people=5, remedies=True)
    assert site.verdict == "allowed"
    assert ("rupture_share", "constant", "refused") in map(astuple, site.firmness.turned_by)
