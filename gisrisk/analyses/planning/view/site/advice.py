"""The advice on a proposal: one printable file that needs no network."""

from importlib.resources import files
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
import pyproj
import shapely

from gisrisk._version import __version__
from gisrisk.analyses.planning.grounds import ASPECT, Grounds
from gisrisk.analyses.planning.site_verdict import Verdict
from gisrisk.analyses.planning.view.site import sentences, site_wording
from gisrisk.analyses.risk.view.charts import fn_steps
from gisrisk.analyses.risk.view.offers import FnLimit
from gisrisk.inputs.background import ROLE as BACKGROUND
from gisrisk.outputs.credits import credit_line
from gisrisk.outputs.report.blocks import Key, Picture
from gisrisk.outputs.report.charts import WIDTH, plain_style
from gisrisk.outputs.report.page import TEMPLATES
from gisrisk.outputs.theme import COLOURS
from gisrisk.outputs.wording import Wording

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_FILLS = {"conditional": "#fdf0cf", "refused": "#f3cfc6"}
_PLOT, _REMEDY, _LETHAL = "#0b4f86", "#007a57", "#3f007d"


def advice_page(site: Verdict, grounds: Grounds) -> str:
    wording = site_wording(site.language)
    with plain_style():
        picture, chart = _map(site, grounds, wording), fn_chart(site, wording, near=True)
        caption = wording.say("site_fn_km" if site.fn.criterion and site.fn.criterion.after else "site_fn_near")
        return TEMPLATES.from_string((files(__package__) / "advice.html").read_text("utf-8")).render(
            map=picture,
            fn=chart and Picture("fn", chart, caption),
            site=site,
            grounds=grounds,
            wording=wording,
            say=wording.say,
            word=wording.word,
            told=sentences,
            findings={each.rule: each for each in site.findings},
            notices=wording.notices(each for each in sentences.notices_shown(site) if each.layer != BACKGROUND),
            version=__version__,
        )


def fn_chart(site: Verdict, wording: Wording, *, near: bool = False) -> "Figure | None":
    """Of the whole study; or of the pipe ``near`` the proposal, with the criterion, which is for a kilometre."""
    fn, line = site.fn, site.fn.criterion if near else None
    states = zip(
        ("site_with", "site_without"), (fn.near_after, fn.near_before) if near else (fn.after, fn.before), strict=True
    )
    drawn = {wording.say(key): pd.DataFrame(state.curve) for key, state in states if state and state.curve}
    limit = FnLimit(line.constant, line.exponent, line.from_n) if line else None
    return fn_steps(drawn, limit, wording, 2.3 if near else 2.9) if drawn else None


def _map(site: Verdict, grounds: Grounds, wording: Wording) -> Picture:
    from gisrisk.outputs.report.canvas import Canvas  # which loads matplotlib

    projection = pyproj.Proj("+proj=aeqd +lon_0={} +lat_0={} +ellps=WGS84".format(*grounds.middle))
    canvas = Canvas(projection, grounds.half_height * np.array([-ASPECT, -1, ASPECT, 1]), WIDTH / ASPECT)
    placed = [(number, shapes) for number, shapes in enumerate(grounds.remedies, 1) if len(shapes)]
    on_pipes = [shapes for _, shapes in placed if shapely.get_dimensions(shapes).max() == 1]
    layers = [
        *(
            (Key(wording.say(f"site_map_{verdict}"), _FILLS[verdict]), areas, 0)
            for verdict, areas in grounds.restricted.items()
        ),
        (Key(wording.word("layer", "context"), line=COLOURS["road"], shape="line"), grounds.context, 0.8),
        (Key(wording.say("site_map_buildings"), "#8a8f98"), grounds.buildings, 0),
        (Key(wording.say("site_map_lethal"), line=_LETHAL, dash="6 3"), grounds.lethal, 1.1),
        *((Key(wording.say("site_map_stretch"), line="#7fd4b8", shape="line"), shapes, 5) for shapes in on_pipes),
        (Key(wording.say("site_map_sources"), line=COLOURS["pipeline"], shape="line"), grounds.sources, 1.5),
        (Key(wording.say("site_map_plot"), "#9cc3e6", _PLOT), grounds.plot, 1.3),
    ]
    remedies = site.remedies or []
    elsewhere = [(number, shapes) for number, shapes in placed if not remedies[number - 1].measures]
    part, moved = (
        Key(wording.say("site_map_part"), "#bfe8d8", _REMEDY),
        Key(wording.say("site_map_moved"), line=_REMEDY, dash="4 2"),
    )
    layers += [(part, shapes, 0.8) for number, shapes in elsewhere[::-1] if remedies[number - 1].area]
    layers += [(moved, shapes, 1.1) for number, shapes in elsewhere if remedies[number - 1].move_to]
    legend = []
    for key, shapes, width in layers:
        if len(shapes):
            canvas.draw(shapes, key.fill, key.line, width, key.dash)
            legend.append(key)
    for lon, lat in shapely.get_coordinates(grounds.plot[shapely.get_dimensions(grounds.plot) == 0]):
        canvas.spot(lon, lat, "", _PLOT)
    for number, shapes in elsewhere:  # each at another corner, since they often lie on each other
        corners = shapely.get_coordinates(shapely.convex_hull(shapely.GeometryCollection(list(shapes))))
        lon, lat = corners[(corners @ [(1, 1), (1, -1), (-1, -1), (-1, 1)][number % 4]).argmax()]
        canvas.spot(lon, lat, str(number), _REMEDY)
    caption = wording.say("site_map", lat=f"{grounds.middle[1]:.6f}", lon=f"{grounds.middle[0]:.6f}")
    credits = credit_line(grounds.credits, wording)
    return Picture("plot", canvas.finished(wording), caption, credits, list(dict.fromkeys(legend)))
