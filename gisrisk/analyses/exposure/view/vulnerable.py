"""The schools and hospitals in the zones, whose people cannot look after themselves."""

import pandas as pd

from gisrisk.outputs.big_layers import Selection, select
from gisrisk.outputs.display import Display

MOST_LISTED = 40


def is_vulnerable(buildings: pd.DataFrame) -> pd.Series:
    return buildings["use_class"].isin(["school", "hospital"])


def vulnerable(display: Display, most: int = MOST_LISTED) -> Selection:
    """The most harmed first."""
    return select(display.outcome, "buildings", most, where=is_vulnerable, order=display.order("buildings"))


def names_of(buildings: pd.DataFrame, display: Display) -> list[str]:
    """One with no name goes by its use and its id."""
    return [
        f"{display.wording.word('use', use)} {key}" if pd.isna(name) else name
        for key, name, use in buildings.reindex(columns=["id", "name", "use_class"]).to_numpy()
    ]
