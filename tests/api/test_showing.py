"""What a notebook shows: HTML, short reprs and plots."""

import html
import re

import pytest

import gisrisk
from tests.sites import house, layer, run, run_all


def text_of(thing):
    return html.unescape(re.sub(r"<[^>]*>", "", thing._repr_html_()))


def caption_of(figure):
    return figure.texts[0].get_text()


def test_the_html_is_one_element_of_text_and_the_repr_is_one_line(small, lower, verdict, plan, pipe, capsys):
    for thing in (small, verdict, plan, pipe, gisrisk.compare(small, lower)):
        assert set(re.findall(r"</?(\w+)", thing._repr_html_())) <= {"pre", "span"}
        assert re.fullmatch(rf"<{type(thing).__name__}.{{5,100}}>", repr(thing))
    assert not capsys.readouterr().out


def test_users_text_stays_text(small, lower, verdict):
    assert "<script>alert(1)</script> [red]" in text_of(small)
    assert "<script>alert(1)</script> [red]" in text_of(gisrisk.compare(small, lower))
    assert "<b>pipe" in text_of(verdict)


def test_the_html_has_the_headlines_and_every_warning(demo, verdict, plan, pipe):
    warnings = [each["message"] for each in demo.summary["notices"] if each["severity"] == "warning"]
    for thing, expected in (
        (demo, ["Zone radii", *warnings]),
        (verdict, ["REFUSED", verdict.disclaimer, *(n.message for n in verdict.notices if n.severity == "warning")]),
        (plan, plan.repairs[:3]),
        (pipe, ["2,304", *(notice.message for notice in pipe.notices)]),
    ):
        shown = text_of(thing)
        assert [each for each in expected if each not in shown] == []


@pytest.mark.parametrize("name", ["effects", "transect", "fn", "budget"])
def test_loaded_results_plot_as_fresh_ones_do(demo, demo_folder, name):
    assert gisrisk.Results.load(demo_folder).plot(name)._repr_png_() == demo.plot(name)._repr_png_()


def test_answers_plot_their_own_figures(verdict, plan, pipe):
    after, before = (line.get_ydata()[1] for line in verdict.plot().axes[0].lines)
    assert (before, after) == tuple(
        next(step["frequency_per_year"] for step in each.curve if step["n"] >= 1)
        for each in (verdict.fn.before, verdict.fn.after)
    )
    assert plan.plot().axes[0].lines[-1].get_xydata().tolist() == [[plan.cost, plan.risk_after]]
    assert pipe.plot()._repr_png_().startswith(b"\x89PNG")


def test_a_transect_and_a_pipe_can_be_chosen(demo):
    cuts = [{"source": "f1", "chainage": each} for each in ("100 m", "700 m")]
    results = run_all(analyses=["risk"], spacing="50 m", transects=cuts)
    assert "100 m" in caption_of(results.plot("transect"))
    assert "700 m" in caption_of(results.plot("transect", source="f1", chainage="0.7 km"))
    assert "500 mm" in caption_of(demo.plot("effects", source="inlet header"))
    with pytest.raises(gisrisk.InputError, match="'f1' at 100 m, 'f1' at 700 m"):
        results.plot("transect", chainage=400)
    for name in ("transect", "effects"):
        with pytest.raises(gisrisk.InputError, match="Choose from: f1"):
            results.plot(name, source="absent")


def test_a_missing_plot_says_what_the_study_lacks():
    results = run(buildings=layer(house(0, 80)), outputs=["map"])
    for name, told in {"fn": "'risk'", "budget": r"\[repairs\]", "effects": "'report'", "transects": "Did you"}.items():
        with pytest.raises(gisrisk.InputError, match=told):
            results.plot(name)
    with pytest.raises(TypeError, match="takes source, not pipe"):
        results.plot("effects", pipe="f1")
