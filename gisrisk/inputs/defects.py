"""The corrosion defects that an in-line inspection found, and their assessment."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import numpy as np

from gisrisk.inputs import units
from gisrisk.inputs.fields import ID, Field, Role, aliases
from gisrisk.inputs.log import Log
from gisrisk.inputs.schema import LayerSpec, quantity
from gisrisk.inputs.units import Measure, Unit
from gisrisk.physics.arrays import FloatArray
from gisrisk.reliability.corrosion import DEEPEST, Scatter, burst_pressure, defect_failure

if TYPE_CHECKING:  # the study's schema imports this module, and must load without pandas
    import pandas as pd

    from gisrisk.inputs.layers import Layer

_LENGTHS = units.RUPTURE_LENGTH.units
_YEARS = ("yr", "y", "a", "year", "years", "рік")
_OF_WALL = Measure(dict.fromkeys(["%", "%wt", "%t", "%ofwall", "pct", "percent"], Unit(0.01)), "35 %", (0.0, 1.0))
_SPEEDS = {name + per + year: size for name, size in _LENGTHS.items() for per in ("", "per") for year in _YEARS} | {
    "mpy": Unit(25.4e-6)
}
_QUANTITIES = (
    Field(
        "chainage",
        aliases("distance, log distance, odometer, відстань, дистанція"),
        units.length("1250 m", 0.0, 2e7),
    ),
    Field(
        "depth",
        aliases("peak depth, max depth, глибина, глубина"),
        units.Either.of(m=Measure(_LENGTHS, "3 mm", (0.0, 0.2)), share=_OF_WALL),
        cautious=max,
    ),
    Field(
        "length",
        aliases("axial length, довжина, длина"),
        Measure(_LENGTHS, "120 mm", (1e-4, 100.0), (1e-3, 20.0)),
        cautious=max,
    ),
    Field(
        "growth_rate",
        aliases("growth, corrosion rate, швидкість корозії, скорость коррозии"),
        Measure(_SPEEDS, "0.2 mm/yr", (0.0, 0.05), (0.0, 0.003)),
        cautious=max,
    ),
    Field(
        "wall",
        aliases("wall thickness, thickness, wt, товщина стінки, толщина стенки"),
        units.WALL,
        cautious=min,
    ),
    Field(
        "smys",
        aliases("yield strength, межа плинності, границя текучості, предел текучести"),
        units.SMYS,
        cautious=min,
    ),
)
_SOURCE = Field("source", aliases("source id, pipeline, pipeline id, line, газопровід, нитка"))
DEFECTS = Role("defects", (), (ID, _SOURCE, *_QUANTITIES))


def _percent(low: float, high: float) -> Measure:
    return Measure({"%": Unit(0.01)}, "10 %", (low, high))


_SINCE = Measure(dict.fromkeys(["", "роки", "років", *_YEARS], Unit(1.0)), "5 yr", (1.0, 100.0))


class DefectsSpec(LayerSpec):
    """The ``[defects]`` table. The scatters are standard deviations, as `Scatter` has them."""

    years: Annotated[float, *quantity(_SINCE)] = 1.0  # from the inspection to the end of the year assessed
    depth_scatter: Annotated[float, *quantity(_percent(0.01, 0.3))] = Scatter.depth
    length_scatter: Annotated[float, *quantity(_percent(0.0, 0.5))] = Scatter.length
    growth_scatter: Annotated[float, *quantity(_percent(0.0, 2.0))] = Scatter.growth
    strength_scatter: Annotated[float, *quantity(_percent(0.01, 0.3))] = Scatter.strength
    pressure_scatter: Annotated[float, *quantity(_percent(0.0, 0.3))] = Scatter.pressure


def read_defects(spec: DefectsSpec, folder: Path, log: Log) -> "Layer | None":
    """The defects, with every quantity in SI and the growth rate per year. None if there was a problem."""
    import pandas as pd

    from gisrisk.inputs.layers import read_layer

    known = len(log.problems)
    if (layer := read_layer(DEFECTS, spec, folder, log)) is None:
        return None
    for field in _QUANTITIES:
        assert field.measure
        layer.log.problem(
            f'There is no {field.name}. Fill it in, name its column with columns = {{ {field.name} = "..." }}, '
            f'or give defaults = {{ {field.name} = "... {field.measure.example_unit}" }}.',
            layer.ids[~layer.stated[field.name]],
        )
    wall = layer.values["wall"]
    depth = layer.values["depth_m"].fillna(layer.values["depth_share"] * wall)
    layer.log.problem("It is deeper than the wall is thick. Check both and their units.", layer.ids[depth > wall])
    if len(log.problems) > known:
        return None
    if not len(layer):
        layer.log.warn("no_defects", "The table has no defects.")
    elif (depth <= 0.01 * wall).all():
        layer.log.warn(
            "defects_all_shallow",
            "No defect is deeper than 1 % of the wall. If 0.35 stands for 35 %, multiply the depths by 100.",
        )
    source = pd.Series([name if isinstance(name, str) else None for name in layer.values["source"]], dtype=object)
    return replace(layer, values=layer.values.assign(depth=depth, source=source))


def assess_defects(layer: "Layer", spec: DefectsSpec, diameter: FloatArray, pressure: FloatArray) -> "pd.DataFrame":
    """Each defect's state after ``spec.years``, and its chances of failing in the last of them.

    ``diameter`` is the bore and ``pressure`` is gauge, one for each defect. Every burst counts as a rupture.
    """
    import pandas as pd

    depth, length, growth, wall, smys = (
        layer.values[name].to_numpy(float) for name in ("depth", "length", "growth_rate", "wall", "smys")
    )
    outside, grown = diameter + 2 * wall, np.minimum(depth + growth * spec.years, wall)
    share = grown / wall
    burst = np.where(share < 1, burst_pressure(outside, wall, grown, length, smys), 0.0)
    spreads = {name: getattr(spec, f"{name}_scatter") for name in vars(Scatter())}
    scatter = Scatter(**spreads)
    chance = defect_failure(
        outside, wall, depth, length, smys, pressure=pressure, growth_rate=growth, years=spec.years, scatter=scatter
    )

    log, ids = layer.log, layer.ids
    if ours := [f"{name} {100 * size:g} %" for name, size in spreads.items() if size == getattr(Scatter, name)]:
        log.note(
            "scatter_assumed",
            "The scatter is assumed, not measured: {scatters}. Set your own, like depth_scatter.",
            scatters=", ".join(ours),
        )
    log.warn(
        "defect_overdue",
        "It should have failed before the year assessed, so it gets its whole chance of failure since the inspection. "
        "Check its figures, and leave it out if it was repaired.",
        ids[chance.overdue],
    )
    log.warn(
        "defect_bursts",
        "Its burst pressure is down to the line's pressure {years:g} yr after the inspection.",
        ids[(burst <= pressure) & (share < 1)],
        years=spec.years,
    )
    log.warn(
        "defect_too_deep",
        "It is over {percent:.0f} % of the wall deep {years:g} yr after the inspection, which counts as a failure. "
        "Modified B31G ends there, and its burst pressure is extrapolated.",
        ids[(share > DEEPEST + 1e-9) & (share < 1)],
        percent=100 * DEEPEST,
        years=spec.years,
    )
    log.warn(
        "defect_through_wall",
        "It is through the wall {years:g} yr after the inspection: its depth is given as the wall, its burst pressure "
        "as 0.",
        ids[share >= 1],
        years=spec.years,
    )
    return pd.DataFrame(
        {
            "depth_share": share,
            "burst_pressure_mpa": burst / 1e6,
            "rupture_per_year": chance.burst,
            "leak_per_year": chance.leak,
        }
    )
