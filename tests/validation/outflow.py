"""The outflow beside an independent Euler solver's."""

import pandas as pd

from tests.validation.pipes import BAR, BELL, method, rupture


def euler(data, models=None):
    """The solver's pipe is closed from the start, so the valves shut at once and cannot fail."""
    table, chosen = (
        pd.read_csv(data / "outflow/euler.csv"),
        method(models=models or {}, constants={"isolation_fails": 0}),
    )
    for row in table.itertuples():
        section = {"isolated_length": 2 * row.closed_length_m, "isolation_time": 0}
        end = rupture(row.bore_m, row.pressure_barg * BAR, chosen, **section).fire.outflow
        table.loc[row.Index, "rate_error"] = float(end.rate(row.time_s)) / row.rate_kg_s - 1
        table.loc[row.Index, "mass_error"] = end.released(row.time_s) / row.released_kg - 1
    return table


def report(data):
    for name, models in (("friction", None), ("bell", BELL)):
        errors = euler(data, models).groupby(["bore_m", "closed_length_m"])[["time_s", "rate_error", "mass_error"]]
        yield f"Outflow by `{name}` against the Euler solver (blind)", errors.agg(["min", "max"])
