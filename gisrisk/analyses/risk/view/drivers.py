"""Which sources and scenarios give a study's expected deaths."""

import pandas as pd

from gisrisk.outputs.display import Display


def by_source(display: Display) -> pd.DataFrame:
    layers = [display.outcome.layers[name] for name in ("pipelines", "equipment")]
    deaths = [rows.set_index("id")["deaths_per_year"] for rows in layers if len(rows) and "deaths_per_year" in rows]
    return _shares(deaths, "source_id")


def by_scenario(display: Display) -> pd.DataFrame:
    parts = []
    for rows in display.outcome.layers.parts("rupture_scenarios"):
        day = display.summary.constants["day_share"].value
        deaths = rows["frequency_per_year"] * (day * rows["deaths_day"] + (1 - day) * rows["deaths_night"])
        parts.append(deaths.groupby(rows["scenario"].to_numpy()).sum())
    return _shares(parts, "scenario")


def _shares(parts: list[pd.Series], key: str) -> pd.DataFrame:
    """The largest first, and none that gives nothing."""
    deaths = pd.concat(parts).astype(float).groupby(level=0).sum() if parts else pd.Series(dtype=float)
    deaths = deaths[deaths > 0].sort_values(ascending=False, kind="stable")
    return pd.DataFrame(
        {key: deaths.index, "deaths_per_year": deaths.to_numpy(), "share": (deaths / deaths.sum()).to_numpy()}
    )
