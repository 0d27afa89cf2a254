"""The published values for the Open-PSA reference models, for the tests and the benchmark."""

import csv
import math


def expectations(data):
    """By the files of a model, space-separated: the rows that have a value."""
    found = {}
    with (data / "open_psa/expected.csv").open(encoding="utf-8") as file:
        for row in csv.DictReader(file):
            found.setdefault(row["files"], []).extend([row] if row["expected"] else [])
    return found


def agrees(result, row):
    """Whether the output of ``gisrisk tree --json`` meets a row, within the row's own tolerance."""
    values = {"top_probability": result["probability"], "mcs_count": result["cut_set_count"]}
    values |= {f"sequence:{name}": value for name, value in result["sequences"].items()}
    tolerances = {key: float(row[key] or 0) for key in ("rel_tol", "abs_tol")}
    value = values[row["quantity"]]
    return value is not None and math.isclose(value, float(row["expected"]), **tolerances)
