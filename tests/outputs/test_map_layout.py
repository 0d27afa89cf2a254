"""Every view and every kind of selection, on a laptop and a phone, in both languages."""

import re
from itertools import combinations

import pandas as pd
import pytest
from shapely import LineString, Point, box

import gisrisk
from tests.outputs.test_map import MAP, click_at, find, in_degrees, told, unfold, views_of
from tests.sites import house, layer, pipes

LAPTOP, PHONE = {"width": 1366, "height": 768}, {"width": 390, "height": 844}
# One of each kind. All the user's text is Ukrainian, so that any Latin letter on the page is ours.
THINGS = ["Ліцей", "Хутір", "Захід", "Сепаратор", "Резервуар", "Поле", "Огорожа", "Шлях", "Стіна", "Плита", "Село"]
THINGS += ["Ремонт", "49,651 26,97"]
PROPER_NAMES = r"gisrisk site|шарі notices|gisrisk|Leaflet|results\.gpkg|summary\.json|F-N|\b[IVX]+\b"


def town(language):
    homes = [house(x, y) for x in range(-200, 200, 40) for y in (150, 330)]
    shapes, names = [house(0, 380, 30), house(0, 640), *homes], ["Ліцей", "Хутір", *[None] * len(homes)]
    ids = [f"б{at}" for at in range(len(shapes))]
    lines = [LineString([(-400, 0), (0, 0)]), LineString([(0, 0), (400, 0)])]
    items = {"id": ["Сепаратор", "Резервуар"], "kind": ["vessel", "tank"]}
    ends = {"id": ["Подача", "Село"], "kind": ["supply", "consumer"], "demand": 10}
    winds = [{"speed": "6 m/s", "direction": "W", "share": 0.5}, {"speed": "0 m/s", "share": 0.5}]
    return gisrisk.Study(
        name="Компресорна станція з дуже довгою назвою поблизу села",
        description="Вигаданий об’єкт.",
        language=language,
        spacing="100 m",
        cell_size="20 m",
        pipelines=pipes(lines, id=["Захід", "Схід"], diameter_mm=700),
        equipment=layer([Point(0, 30), Point(25, 30)], diameter_mm=[300, None], pressure_mpa=[5.5, None], **items),
        stations=layer(box(-40, 10, 60, 60), id=["Огорожа"]),
        buildings={"data": layer(shapes, id=ids, name=names, people=2.5, вид=["школа", *["житло"] * (len(ids) - 1)])}
        | {"columns": {"use": "вид"}},
        parcels=layer(box(200, 100, 400, 500), id=["Поле"]),
        context=[{"data": layer(LineString([(-100, -400), (-100, 700)]), id=["Шлях"])}],
        walls=layer(LineString([(40, 20), (40, 50)]), id=["Стіна"], height_m=3),
        measures=[{"id": "Плита", "kind": "slab", "source": "Схід", "start": "100 m", "end": "200 m"}],
        supply={"data": layer([Point(-400, 0), Point(400, 0)], **ends)},
        repairs={"data": pd.DataFrame({"id": ["Ремонт"], "element": "Захід", "cost": 1, "rate": "1e-6 /km/yr"})}
        | {"budget": 2},
        weather={"cases": winds},
        landuse={"rules": "ua"},
        domino={"runs": 200},
    )


@pytest.fixture(scope="module")
def maps(tmp_path_factory):
    session, folder = gisrisk.Session(), tmp_path_factory.mktemp("town")
    for language in ("en", "uk"):
        session.run(town(language)).map().save(folder / f"{language}.html")
    return folder


def sized(open_page, file, size):
    page = open_page(file)
    page.set_viewport_size(size)
    page.reload()
    return page


def tour(page):
    """Puts the page in each of its states in turn, and names it."""
    act = "([view, sought]) => { const box = document.querySelector('#search'); box.value = sought; "
    act += "document.querySelector(`[data-view=${view}]`).click(); box.form.requestSubmit(); }"
    rupture = "Розрив 2" if page.get_attribute("html", "lang") == "uk" else "Rupture 2"
    for view in ("harm", "method", "risk", "planning", "domino", "supply"):
        for sought in ["", rupture, *(THINGS if view in ("harm", "domino") else THINGS[:1])]:
            page.evaluate(act, [view, sought])
            assert page.evaluate("document.body.dataset.page ?? ''") == ("selection" if sought else ""), sought
            yield f"{view}: {sought}"
    for sought in ("б1", "такого немає"):
        page.fill("#search", sought)
        yield sought


def rooms(page, selector):
    found = page.locator(selector).evaluate_all("all => all.map(each => each.getBoundingClientRect().toJSON())")
    return [box(r["left"], r["top"], r["right"], r["bottom"]) for r in found if r["width"] and r["height"]]


def overlap(boxes):
    return max((one.intersection(other).area for one, other in combinations(boxes, 2)), default=0)


@pytest.mark.parametrize("language", ["en", "uk"])
@pytest.mark.parametrize("size", [LAPTOP, PHONE], ids=["laptop", "phone"])
def test_nothing_covers_anything_else(open_page, maps, size, language):
    page, screen = sized(open_page, maps / f"{language}.html", size), box(0, 0, *size.values())
    for state in tour(page):
        ground, *_ = parts = rooms(page, ".folium-map") + rooms(page, "#bar, #grip, #views, #scroller")
        furniture = rooms(page, ".leaflet-control, .map-label")
        assert max(overlap(parts), overlap(furniture)) < 1, state
        assert all(screen.buffer(0.5).contains(part) for part in parts), state
        assert all(ground.buffer(0.5).contains(each) for each in furniture), state
        assert ground.area > 0.4 * screen.area, state
        assert page.evaluate(f"{MAP}.getSize().y") == pytest.approx(ground.bounds[3] - ground.bounds[1], abs=1)
        assert page.evaluate("scroller.scrollWidth <= scroller.clientWidth"), state


@pytest.mark.parametrize("language", ["en", "uk"])
def test_the_main_things_need_no_scrolling_on_a_laptop(open_page, maps, language):
    page = sized(open_page, maps / f"{language}.html", LAPTOP)

    def is_in_sight(selector):
        return 0 < max(each.bounds[3] for each in rooms(page, selector)) <= LAPTOP["height"]

    for view in views_of(page):
        page.click(f"[data-view={view}]")
        assert is_in_sight("#legends :is(table, select, .classes, #spreaders):visible"), view
    page.click("[data-view=harm]")
    page.locator(".entry:has(.worst):visible").first.click()
    assert all(map(is_in_sight, (".lead", "#rupture-legend", "#wind")))
    find(page, "Ліцей")
    assert all(map(is_in_sight, (".lead", "p.risk", ".verdicts")))


def test_on_a_phone_a_click_leaves_the_map_where_it_was(open_page, maps):
    page = sized(open_page, maps / "uk.html", PHONE)
    [before] = rooms(page, ".folium-map")
    click_at(page, in_degrees(100, 250))
    assert rooms(page, ".folium-map") == [before]
    assert before.contains(rooms(page, "path.selected")[0])
    assert rooms(page, ".lead")[0].bounds[3] < PHONE["height"]
    page.click("#grip")
    assert 0 < rooms(page, ".folium-map")[0].area < before.area
    assert overlap(rooms(page, ".leaflet-control")) == 0


def all_text(page):
    """With what is folded away or shown on hover. The base maps' providers keep their own names."""
    return page.evaluate(
        """() => [...document.querySelectorAll('#bar *, #panel *, .folium-map *')]
            .filter(each => !each.closest('details:has([name=base])') || each.matches('summary, label'))
            .flatMap(each => [
                ...['title', 'aria-label', 'placeholder', 'alt'].map(name => each.getAttribute(name)),
                ...[...each.childNodes].filter(child => child.nodeType === Node.TEXT_NODE).map(child => child.data),
            ]).filter(Boolean)"""
    )


def test_no_english_is_left_in_the_ukrainian_map(open_page, maps):
    page = open_page(maps / "uk.html")
    texts = {text for _ in tour(page) for text in all_text(page)}
    assert len(texts) > 300
    # Notices quote the keys and files of the study. Their layers, in bold, are ours to translate.
    messages = set(page.locator("li").evaluate_all("all => all.map(item => item.lastChild.data)"))
    assert all(re.search("[а-я]{4}", message) and not re.search(r"\de[-−]\d", message) for message in messages)
    latin = {text for text in texts - messages if re.search("[A-Za-z]", re.sub(PROPER_NAMES, "", text))}
    assert latin == {"people"}  # the user's own column
    assert not [text for text in texts - messages if re.search(r"\d\.\d{1,4}\b|[{\[|]", text) and "gisrisk" not in text]


def test_people_are_whole_and_nouns_agree_with_their_numbers(open_page, maps):
    page = open_page(maps / "uk.html")
    find(page, "Ліцей")
    assert re.search(r"удень — \d+, уночі — (\d+|< 1)\.", told(page))
    assert "Це оцінка" in told(page)
    assert re.search(r"Людей удень\t\d+\n", told(page, ".engineering"))
    found = {}
    for sought in ("Ліцей", "Будівля б2", "Будівля б1", "Будівля б"):
        page.fill("#search", sought)
        found[sought] = told(page, "#page h2")
    assert list(found.values()) == ["1 збіг", "3 збіги", "10 збігів", "20 збігів"]


def test_labels_come_with_the_zoom_and_schools_come_first(open_page, maps):
    page, middle = open_page(maps / "en.html"), in_degrees(0, 30)

    def labels_at(zoom):
        page.evaluate(f"void {MAP}.setView([{middle.y}, {middle.x}], {zoom}, {{animate: false}})")
        return set(page.locator(".map-label .name").all_inner_texts())

    assert labels_at(13) == {"Ліцей"}
    assert labels_at(18) >= {"Сепаратор", "Резервуар"}
    unfold(page)
    page.uncheck("[data-layer=labels]")
    assert labels_at(18) == set()
