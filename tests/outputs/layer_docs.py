"""Writes the table of layers in docs/outputs.md from their schemas: ``python -m tests.outputs.layer_docs``."""

import re
from importlib import import_module
from pathlib import Path

from gisrisk.results.schema import NOTICES, ResultLayer
from tests.outputs.documents import VIEWS

PAGE = Path(__file__).parents[2] / "docs" / "outputs.md"
_HEAD = "| layer | analysis | a row for each | columns |\n|---|---|---|---|\n"


def _row(analysis, layer):
    kinds = {}
    for column in layer.columns:
        name = column.name.format(hazard="<hazard>")
        kinds.setdefault(column.type, []).append(f"`{name}`" + (f" [{column.unit}]" if column.unit else ""))
    columns = [f"*{kind}* {', '.join(names)}" for kind, names in kinds.items()]
    if not isinstance(layer, ResultLayer):
        return f"| | {analysis} | | {'; '.join(columns)} |\n"
    columns += ["your own"] * layer.keeps_users_columns
    row = layer.row + (f" ({layer.geometry})" if layer.geometry else "")
    return f"| `{layer.name}` | {analysis} | {row} | {'; '.join(columns)} |\n"


def current_page():
    analyses = [view.removesuffix(".view") for view in VIEWS]
    found = [(name.rpartition(".")[2], layer) for name in analyses for layer in import_module(f"{name}.layers").LAYERS]
    found = sorted([*found, ("", NOTICES)], key=lambda each: (each[1].name, not isinstance(each[1], ResultLayer)))
    table = _HEAD + "".join(_row(*each) for each in found)
    return re.sub(rf"{re.escape(_HEAD)}(\|.*\n)*", lambda _: table, PAGE.read_text("utf-8"))


if __name__ == "__main__":
    PAGE.write_text(current_page(), "utf-8")
