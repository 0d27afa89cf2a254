"""The origins and checks of a study's models and constants, and its numbered references."""

from typing import NamedTuple

from gisrisk.outputs.tables import Table, Tables
from gisrisk.physics.references import translated
from gisrisk.results.summary import Citation, ConstantRecord, Summary


class CitationTables(NamedTuple):
    models: Table
    constants: Table  # those with the same origin and check share a row
    references: Table


def work_marks(summary: Summary) -> dict[str, str]:
    works = (key for key, each in summary.references.items() if each.seen != "no_work")
    return {key: f"[{number}]" for number, key in enumerate(works, 1)}


def citation_tables(tables: Tables) -> CitationTables:
    """They are empty for results that were stored without references."""
    summary, wording = tables.summary, tables.wording
    marks = work_marks(summary)
    works = {key: summary.references[key] for key in marks}

    def said(english: str) -> str:
        return translated(english, wording.language)

    def cited(keys: list[str]) -> str:
        return ", ".join(marks.get(key) or said(summary.references[key].citation) for key in keys)

    def traced(record: Citation | ConstantRecord) -> dict[str, str]:
        check = f"{said(record.check)} {cited(record.checked_against)}"
        return {"cited_origin": cited(record.origins), "cited_check": check.strip()}

    alike: dict[tuple[tuple[str, str], ...], list[str]] = {}
    for key, constant in summary.constants.items():
        if constant.origins:
            alike.setdefault(tuple(traced(constant).items()), []).append(key)
    models = [{"cited_model": said(each.name), "status": each.status, **traced(each)} for each in summary.citations]
    constants = [{"key": ", ".join(keys), **dict(origin)} for origin, keys in alike.items()]
    references = [
        {
            "cited_number": marks[key],
            "cited_work": said(work.citation),
            "cited_seen": wording.word("seen", work.seen) + (f": {marks[work.through]}" if work.through else ""),
        }
        for key, work in works.items()
    ]
    return CitationTables(
        tables.of("citations", models), tables.of("constant_origins", constants), tables.of("references", references)
    )
