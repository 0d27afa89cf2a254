"""Writes docs/references.md from the tables of gisrisk.physics: ``python -m tests.physics.reference_docs``."""

from pathlib import Path

from gisrisk.physics.constants import CONSTANTS
from gisrisk.physics.references import MODELS, ORIGINS, REFERENCES, SEEN, STATUSES

PAGE = Path(__file__).parents[2] / "docs" / "references.md"
_TEXT = """\
# References

Where each model and constant comes from, and what it was checked against. [Methods](methods.md) has the formulas. A
study lists those that it rests on in its report, its workbook and `summary.json`.

Of the {works} works below, {unopened} were **not opened**. Their citations hold only what is known of them.

This page is written from `references.toml`, `models.toml` and `constants.py` in `gisrisk/physics` by
`python -m tests.physics.reference_docs`. Edit those.

## Models

The "Source" of a docstring in `gisrisk.physics` and the `references` of a hazard name these keys. The status is that of
a model's main formula, and the check names the parts that differ.

{statuses}
A study cites a model if it has any of the hazards, analyses or choices under "cited with". `vessel`, `ignition`,
`defects` and `records` stand for those inputs, `wind` for air that is not still, and `hydrogen` for gas that holds it.
A model marked `python` is in no study. Each [planning rule set](planning.md) names its own source.

{models}
## Constants

These are the defaults that a study may override.

{constants}
## Works

{seen}
{references}"""


def _table(headings, rows):
    lines = [" | ".join(row) for row in (headings, ["---"] * len(headings), *rows)]
    return "".join(f"| {line} |\n" for line in lines)


def _keys(keys):
    return ", ".join(f"`{key}`" for key in keys)


def _cited(keys):
    return ", ".join(REFERENCES[key].citation.en if REFERENCES[key].seen == "no_work" else f"`{key}`" for key in keys)


def _traced(origin):
    against = f" See {_cited(origin.checked_against)}." if origin.checked_against else ""
    return _cited(origin.origins), origin.check.en + against


def current_page():
    works = {key: each for key, each in REFERENCES.items() if each.seen != "no_work"}
    alike = {}
    for key, constant in CONSTANTS.items():
        alike.setdefault((constant.status, *_traced(ORIGINS[constant.origin])), []).append(key)
    models = [
        (f"`{key}`", each.name.en, each.status, *_traced(each), _keys(each.used_by) or "every study")
        for key, each in MODELS.items()
    ]
    references = [
        (f"`{key}`", each.citation.en, f"`{each.seen}`" + (f", through `{each.through}`" if each.through else ""))
        for key, each in works.items()
    ]
    return _TEXT.format(
        works=len(works),
        unopened=sum(each.seen in ("second_hand", "memory") for each in works.values()),
        statuses=_table(["status", "means"], STATUSES.items()),
        models=_table(["key", "model", "status", "origin", "check", "cited with"], models),
        constants=_table(["keys", "status", "origin", "check"], [(_keys(keys), *row) for row, keys in alike.items()]),
        seen=_table(["seen", "means"], [(f"`{key}`", text) for key, text in SEEN.items() if key != "no_work"]),
        references=_table(["key", "work", "seen"], references),
    )


if __name__ == "__main__":
    PAGE.write_text(current_page(), "utf-8")
