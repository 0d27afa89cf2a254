"""Puts the sections in order, numbers their parts, and gathers their answers for the first page."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, get_args

import pandas as pd

from gisrisk.outputs.display import ViewPackage
from gisrisk.outputs.report import basis, notices
from gisrisk.outputs.report.blocks import Block, Formula, Listing, Picture
from gisrisk.outputs.report.context import MOST_ROWS, Question, Report, Section, Verdict, joined
from gisrisk.outputs.view import LAST
from gisrisk.outputs.wording import Wording
from gisrisk.results.outcome import Outcome

_SIGNERS = {"prepared": "authors", "checked": "checked_by", "approved": "approved_by"}


class Chapter(NamedTuple):
    number: int
    title: str
    blocks: list[Block]


class Answer(NamedTuple):
    text: str
    section: str  # that says more; empty if none does


@dataclass(frozen=True)
class Document:
    wording: Wording
    name: str
    description: str
    organisation: str
    number: str
    authors: Sequence[str]
    extent: str
    verdict: Verdict
    answers: Mapping[Question, list[Answer]]
    signers: list[tuple[str, str]]  # what each did, and the name if the study gives it
    small_print: str
    chapters: Mapping[str, Chapter]

    def label(self, block: Listing | Picture) -> str:
        return self.wording.say("table_label" if isinstance(block, Listing) else "figure_label")


def assembled(outcome: Outcome) -> Document:
    """Its figures must be made, and drawn, within `plain_style`."""
    report, summary = Report(outcome), outcome.summary
    placed = sorted(_sections(report), key=lambda entry: entry[0])
    sections = {name: section for _, name, section in placed if section}
    counts, say, word = Counter[type](), report.say, report.wording.word
    stated = summary.settings.get("document", {})
    size = summary.counts
    return Document(
        report.wording,
        summary.name,
        summary.description,
        stated.get("organisation", ""),
        stated.get("number", ""),
        stated.get("authors", ()),
        joined(
            say("extent", sources=size.sources, length=size.length_m / 1000, ruptures=size.ruptures),
            word("map", "no_buildings") if size.buildings is None else "",
        ),
        _verdict(sections, report),
        {question: _answers(question, sections, report) for question in get_args(Question)},
        [(say(role), name) for role, key in _SIGNERS.items() for name in stated.get(key) or [""]],
        joined(
            say("limits" if "weather" in summary.settings else "limits_in_still_air"),
            say("made_by", version=summary.gisrisk),
            say("translated") if report.wording.language != "en" else "",
        ),
        {
            name: Chapter(number, word("section", name), list(_numbered(section.blocks, counts)))
            for number, (name, section) in enumerate(sections.items(), 1)
        },
    )


def _verdict(sections: Mapping[str, Section], report: Report) -> Verdict:
    given = (each.verdict for each in sections.values() if each.verdict)
    level, text = next(given, Verdict("none", report.say("verdict_no_rules")))
    doubts = [each.doubt for each in sections.values()] if level in ("allowed", "conditional") else []
    return Verdict(level, joined(text, *doubts))


def _answers(question: Question, sections: Mapping[str, Section], report: Report) -> list[Answer]:
    given = [Answer(text, name) for name, each in sections.items() if (text := (each.answers or {}).get(question))]
    return given or [Answer(report.say(f"unanswered_{question}"), "")]


def _numbered(blocks: Iterable[Block | None], counts: Counter[type]) -> Iterator[Block]:
    for block in filter(None, blocks):
        if isinstance(block, Listing | Picture | Formula):
            counts[type(block)] += 1
            yield replace(block, number=counts[type(block)])
        else:
            yield block


def _sections(report: Report) -> Iterator[tuple[int, str, Section | None]]:
    """Each with its place and its name."""
    for package in report.packages:
        if package.view.sections is None:
            yield LAST, package.name, _plain_section(report, package)
        for name, (place, build) in (package.view.sections or {}).items():
            yield place, name, build(report)
    for name, build in {"basis": basis.section, "notices": notices.section, "references": basis.references}.items():
        yield LAST + 1, name, build(report)


def _plain_section(report: Report, package: ViewPackage) -> Section | None:
    figures = pd.DataFrame(report.listed_figures(package.view), columns=["quantity", "figure"], dtype=object)
    tables = [replace(report.tables.of(f"{package.name}_figures", figures), title=report.say("figures"))]
    tables += [report.tables.layer(name, MOST_ROWS) for name in report.filled(package.own_layers)]
    return Section(listed) if any(listed := [report.listing(table) for table in tables]) else None
