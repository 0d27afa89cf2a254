"""Laws that hold on any site. HYPOTHESIS_PROFILE=search tries many more, and new ones each time."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

from gisrisk.hazards.registry import HAZARDS
from tests.laws import random_sites
from tests.laws.random_sites import by_building, estate_in_plots, figures, quick, seeds, sites

# Deaths are counted at rupture points and at parts of footprints, which a new drawing moves. F·N² has N twice over.
TOLERANCE = {"deaths": 0.02, "worst km": 0.02, "deaths in the worst ruptures": 0.05, "F-N": 0.1}


def assert_same(one, other, *, loads=True):
    before, after = figures(one), figures(other)
    for name, value in before.items():
        assert after[name] == pytest.approx(value, rel=TOLERANCE.get(name, 0.01), abs=0), name
    before, after = (by_building(each).query("risk_per_year > 1e-10") for each in (one, other))
    before, after = before.query("risk_per_year > 2e-10"), after.reindex(before.query("risk_per_year > 2e-10").index)
    assert after["risk_per_year"].to_numpy() == pytest.approx(before["risk_per_year"].to_numpy(), rel=0.03, abs=0)
    assert after["lethality"].to_numpy() == pytest.approx(before["lethality"].to_numpy(), rel=0.03, abs=0.003)
    if loads:
        columns = ["heat_flux_kw_m2", "overpressure_kpa"]
        assert after[columns].to_numpy() == pytest.approx(before[columns].to_numpy(), rel=1e-3)
    for name in before.index[before["verdict"] != after["verdict"]]:  # only on the very line that a rule draws
        risk = pd.concat([each.planning_breaches.set_index("id")["risk_per_year"] for each in (one, other)])[[name]]
        assert np.isclose(risk.max(), one.summary["landuse"]["risk_criteria"], rtol=0.03, atol=0).any(), name


@pytest.mark.usefixtures("warm")
@pytest.mark.parametrize(
    "ways",
    [["cut"], ["cut", "merged"], ["cut", "reversed_and_reordered"], ["turned"], ["with_gaps"], ["items_redrawn"]],
    ids="+".join,
)
@quick
@given(site=sites, seed=seeds)
def test_a_site_gives_one_answer_however_it_is_drawn(ways, site, seed):
    rng, redrawn = np.random.default_rng(seed), site
    for way in ways:
        redrawn = getattr(random_sites, way)(redrawn, rng)
    assert_same(site.run(), redrawn.run(), loads=not {"with_gaps", "items_redrawn"}.intersection(ways))


@pytest.mark.usefixtures("warm")
@quick
@given(site=sites)
def test_an_estate_holds_the_same_people_whole_or_in_plots(site):
    whole, plots = (replace(each, rules="nl").run() for each in (site, estate_in_plots(site)))
    for name, value in figures(whole).items():
        assert figures(plots)[name] == pytest.approx(value, rel=TOLERANCE.get(name, 0.01), abs=0), name
    highest = by_building(plots).filter(like="plot", axis=0).max()
    assert highest.to_numpy() == pytest.approx(by_building(whole).loc["estate"].to_numpy(), rel=0.03, abs=0)


def more_hazard(site, what, rng):
    x, y = rng.uniform(-300, 300, 2)
    return replace(
        site,
        **{
            "line": {
                "lines": [*site.lines, (shapely.LineString([(x, y), (y, 700)]), int(rng.choice([150, 500, 700])))]
            },
            "item": {"items": [*site.items, ("new", shapely.Point(x, y))]},
            "building": {"buildings": [*site.buildings, ("new", shapely.box(x, y, x + 40, y + 30), "house", 30)]},
            "people": {"buildings": [(*rest, people * rng.uniform(1, 2)) for *rest, people in site.buildings]},
            "flame": {"flames": [*site.flames, site.lines[0][0].interpolate(1100 + x)]},
        }[what],
    )


@pytest.mark.usefixtures("warm")
@pytest.mark.parametrize("what", ["line", "item", "building", "people", "flame"])
@quick
@given(site=sites, seed=seeds)
def test_more_hazard_lowers_no_figure(what, site, seed):
    less, more = site.run(), more_hazard(site, what, np.random.default_rng(seed)).run()
    for name, value in figures(less).items():
        assert figures(more)[name] >= value * (1 - 1e-3), name
    before = by_building(less)
    assert (by_building(more).loc[before.index] >= before * (1 - 1e-3) - 1e-15).all(axis=None)


@quick
@given(
    site=sites,
    hazards=st.lists(st.sampled_from(list(HAZARDS)), min_size=1, max_size=3),
    outputs=st.lists(st.sampled_from(["geopackage", "map", "report", "workbook"])),
    cell=st.sampled_from(["40 m", "300 m"]),
)
def test_what_is_drawn_or_written_changes_no_figure(site, hazards, outputs, cell):
    full, slim = site.run(), site.run(hazards=hazards, outputs=outputs, cell_size=cell)
    assert figures(slim) == pytest.approx(figures(full) | {"highest": figures(slim)["highest"]}, rel=1e-9, abs=0)
    assert figures(slim)["highest"] == pytest.approx(figures(full)["highest"], rel=0.01, abs=0)
    for name in ("buildings", "ruptures", "planning_breaches", "transects", "risk_shares", "fn_curve"):
        kept = getattr(slim, name)
        pd.testing.assert_frame_equal(kept, getattr(full, name)[kept.columns])
    assert slim.summary["counts"] == full.summary["counts"]
    assert slim.summary["risk"]["levels"] == full.summary["risk"]["levels"]
    assert all(level in full.summary["levels"] for level in slim.summary["levels"])


@pytest.mark.usefixtures("warm")
@quick
@given(site=sites)
def test_buildings_planning_and_shares_give_one_risk(site):
    results = replace(site, rules="nl_2023").run()
    risk, breaches = results.buildings.set_index("id")["risk_per_year"], results.planning_breaches.set_index("id")
    assert set(breaches.index) == set(risk.index[risk > 1e-6])
    assert (breaches["risk_per_year"] == risk[breaches.index]).all()
    assert results.risk_shares["risk_per_year"].sum() == pytest.approx(risk.max(), rel=2e-3, abs=0)
    assert results.summary["risk"]["highest_per_year"] >= max(
        risk.max(), results.transects["risk_per_year"].max() * 0.999
    )
