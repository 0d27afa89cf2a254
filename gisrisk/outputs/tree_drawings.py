"""Fault trees and event trees with their probabilities, laid out as drawings. The only words are the model's."""

from collections.abc import Mapping

from gisrisk.errors import InputError
from gisrisk.outputs.tree_layout import (
    LINE,
    MARGIN,
    PAGE,
    Drawing,
    FaultTreeLayout,
    Fork,
    Words,
    assign_columns,
    chance,
    forks,
    wrapped,
)
from gisrisk.reliability.tree_parts import Branch
from gisrisk.reliability.trees import TreeModel

_MOST_EVENTS_WITH_GATE_FIGURES = 100  # a diagram of every gate at once is far bigger than that of the top
_OUTCOME_WIDTH, _FIGURE_WIDTH, _LEAST_COLUMN, _LEVEL_HEADINGS_FROM = 170.0, 62.0, 52.0, 78.0
_UPRIGHT_LENGTH = 150.0
_CLOSE = 330.0, 38.0  # the width of the outcomes, and the least of a column


def fault_tree(model: TreeModel) -> Drawing:
    """The top gate, or every gate that could be it, with probabilities. One that waits to be given shows as "?"."""
    if not model.tops:
        raise InputError("There is no fault tree to draw. Add a gate.")
    known = model.event_probabilities()
    chances = {name: known.get(name) for name in model.events}
    if len(model.events) <= _MOST_EVENTS_WITH_GATE_FIGURES:
        chances |= zip(model.gates, model.path_probabilities([(Branch(g, True),) for g in model.gates]), strict=True)
    elif len(model.tops) == 1 and None not in chances.values():
        chances[model.tops[0]] = model.top_probability()
    return FaultTreeLayout(model, chances).drawing


def event_tree(model: TreeModel, given: Mapping[str, float], yes: str = "", no: str = "") -> Drawing:
    """Each branch shows its probability given the path before it, and each end that of its whole path.

    With no words for ``yes`` and ``no`` it is drawn closer, and the upper branch is yes.
    """
    if not model.sequences:
        raise InputError("There is no event tree to draw. Add sequences.")
    places = forks(model)
    headings = assign_columns(places)
    is_close = not yes and not any(isinstance(answer, str) for fork in places for answer in fork.answers)
    outcome_width, least_column = _CLOSE if is_close else (_OUTCOME_WIDTH, _LEAST_COLUMN)
    step = max((PAGE - outcome_width - _FIGURE_WIDTH - 3 * MARGIN) / max(len(headings), 1), least_column)
    right = 2 * MARGIN + step * max(len(headings), 1)
    drawing = Drawing(width=right + outcome_width + _FIGURE_WIDTH + MARGIN)
    _draw_headings(drawing, headings, step, _UPRIGHT_LENGTH * (0.55 if is_close else 1))
    ends = [fork for fork in places if fork.sequence is not None]
    found = model.path_probabilities([*(fork.path for fork in places), *(end.whole_path for end in ends)], given)
    for end, probability in zip(ends, found[len(places) :], strict=True):
        _draw_end(drawing, end, model, right, probability, 1 if is_close else 2)
    reached = dict(zip(map(id, places), found, strict=False))
    for fork in reversed(places):
        x = 2 * MARGIN + step * fork.column
        if fork.answers:
            fork.y = sum(child.y for child in fork.answers.values()) / len(fork.answers)
        for answer, child in fork.answers.items():
            until = 2 * MARGIN + step * child.column if child.answers else right
            drawing.lines.append([(x, fork.y), (x, child.y), (until, child.y)])
            word = answer if isinstance(answer, str) else yes if answer else no
            before, after = reached[id(fork)], reached[id(child)]
            share = "–" if before == 0 else chance(None if before is None or after is None else after / before)
            drawing.words += [Words(x + 4, child.y - 4, [" ".join(wrapped(word, PAGE))], "start")] * bool(word)
            drawing.words.append(Words(x + 4, child.y + (-3 if is_close else LINE - 2), [share], "start", "figure"))
    drawing.lines.append([(0, places[0].y), (2 * MARGIN if headings else right, places[0].y)])
    drawing.height += MARGIN
    drawing.guides += [
        [(x, MARGIN), (x, drawing.height)] for x in (2 * MARGIN + step * n for n in range(len(headings)))
    ]
    return drawing


def _draw_headings(drawing: Drawing, headings: list[str], step: float, length: float) -> None:
    level = step >= _LEVEL_HEADINGS_FROM
    while not level and any(len(wrapped(heading, length)) * LINE > step for heading in headings):
        length *= 1.25
    blocks = [wrapped(heading, step - MARGIN if level else length) for heading in headings]
    drawing.height += max(map(len, blocks), default=0) * LINE + MARGIN if level else length + MARGIN
    for column, lines in enumerate(blocks):
        middle = 2 * MARGIN + step * (column + 0.5)
        if level:
            drawing.words.append(Words(middle, MARGIN + LINE, lines))
        else:
            x = middle + 4 - (len(lines) - 1) * LINE / 2
            drawing.words.append(Words(x, drawing.height - 5, lines, "start", "upright"))
    drawing.guides.append([(0, drawing.height), (drawing.width, drawing.height)])
    drawing.height += 4


def _draw_end(
    drawing: Drawing, end: Fork, model: TreeModel, x: float, probability: float | None, least_lines: int
) -> None:
    name = end.sequence or ""
    lines = wrapped(model.sequences[name].label or name, drawing.width - x - _FIGURE_WIDTH - 2 * MARGIN)
    height = max(len(lines), least_lines) * LINE + 6
    end.y = drawing.height + height / 2
    drawing.height += height
    drawing.words.append(Words(x + 6, end.y + 4 - (len(lines) - 1) * LINE / 2, lines, "start"))
    drawing.words.append(Words(drawing.width - MARGIN, end.y + 4, [chance(probability)], "end", "figure"))
