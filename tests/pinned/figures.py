"""Boils results down to the figures that are pinned. Run it to pin them anew, when a model is meant to change."""

import json
import os
from pathlib import Path

import pandas as pd
import shapely

import gisrisk

HERE = Path(__file__).parent
_NOT_FIGURES = {"gisrisk", "settings", "changed_settings", "inputs", "constants", "notices", "layers"}
_TIED = "summary.landuse.fn_criterion.around.chainage_m"  # several kilometres can be the worst


def liechtenstein(data):
    file = data / "osm_liechtenstein/liechtenstein.gpkg"
    size = {"diameter": "DN500", "pressure": "5.5 MPa"}
    return gisrisk.Study(
        pipelines={"path": file, "layer": "pipelines", "where": "substance = 'gas'", "defaults": size},
        buildings={"path": file, "layer": "buildings"},
        landuse={"rules": "nl"},
        spacing="20 m",
        cell_size="20 m",
    )


def of_column(column):
    """How many cells are filled; then the sum of sizes and the greatest of numbers, or how many texts differ."""
    filled = column.dropna()
    if column.dtype.name == "geometry":
        shapes = filled.to_numpy()
        return [len(filled), float(shapely.area(shapes).sum()), float(shapely.length(shapes).sum())]
    if len(filled) and pd.api.types.is_numeric_dtype(filled):
        return [len(filled), float(filled.astype(float).abs().sum()), float(filled.max())]
    return [len(filled), filled.astype(str).nunique()]


def numbers_in(value, path=""):
    """Those of a list are pooled, since the order of near ties is not the same on every processor."""
    if isinstance(value, dict):
        for key, inner in value.items():
            yield from numbers_in(inner, f"{path}.{key}")
    elif isinstance(value, list):
        for inner in value:
            yield from numbers_in(inner, path)
    elif isinstance(value, int | float):
        yield path, value


def figures_of(results):
    found = {
        f"{name}.{column}": of_column(cells)
        for name in results.layers
        for column, cells in getattr(results, name).items()
        if name != "notices"
    }
    summary = {key: value for key, value in results.summary.items() if key not in _NOT_FIGURES}
    numbers = pd.DataFrame(numbers_in(summary, "summary"), columns=["path", "value"]).astype({"value": float})
    found |= {path: of_column(own["value"]) for path, own in numbers.groupby("path") if path != _TIED}
    return found | {f"notices.{kind}": [count] for kind, count in results.notices["severity"].value_counts().items()}


if __name__ == "__main__":
    studies = {
        "demo": gisrisk.Study.from_file(HERE.parents[1] / "data/krasyliv/study.toml"),
        "liechtenstein": liechtenstein(Path(os.environ["GISRISK_REFERENCE_DATA"])),
    }
    for name, study in studies.items():
        rows = [
            f"{json.dumps(key)}: {json.dumps([float(f'{each:.7g}') for each in values])}"
            for key, values in sorted(figures_of(gisrisk.run(study)).items())
        ]
        (HERE / f"{name}.json").write_text("{\n" + ",\n".join(rows) + "\n}\n", encoding="utf-8")
