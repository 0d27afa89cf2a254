"""Where the parts of a tree go on the page. Lengths are in pixels; 720 of them fill the width of A4."""

import textwrap
from collections import deque
from dataclasses import dataclass, field
from itertools import chain
from typing import NamedTuple

from gisrisk.reliability.tree_parts import TreePath
from gisrisk.reliability.trees import TreeModel

PAGE, LINE, MARGIN = 720.0, 13.0, 8.0
_LETTER = 6.4  # a generous mean width, which Cyrillic needs
_MOST_COLUMNS, _MOST_LEVELS = 5, 4
_COLUMN, _INDENT, _GATE_HEIGHT = PAGE / _MOST_COLUMNS, 26.0, 52.0
# SVG paths of absolute moves, lines and curves alone, which the report draws too.
SYMBOLS = {
    "and": "M-14 14L-14 0C-14 -19 14 -19 14 0L14 14Z",
    "or": "M-14 15Q-15 -5 0 -15Q15 -5 14 15Q0 6 -14 15Z",
    "xor": "M-14 11Q-15 -6 0 -15Q15 -6 14 11Q0 2 -14 11ZM-14 17Q0 8 14 17Q0 8 -14 17",
    "at_least": "M-18 16Q-19 -6 0 -16Q19 -6 18 16Q0 9 -18 16Z",
    "not": "M-12 14L0 -7L12 14ZM-4 -11C-4 -5.7 4 -5.7 4 -11C4 -16.3 -4 -16.3 -4 -11Z",
    "event": "M-7 0C-7 9.3 7 9.3 7 0C7 -9.3 -7 -9.3 -7 0Z",
    "house": "M-7 7L-7 -2L0 -8L7 -2L7 7Z",
    "transfer": "M-11 9L0 -12L11 9Z",
}


class Words(NamedTuple):
    x: float
    y: float  # of the first line's baseline
    lines: list[str]
    anchor: str = "middle"
    style: str = ""  # or "figure" or "upright"


class Symbol(NamedTuple):
    kind: str  # of a gate, or "event", "house" or "transfer"
    x: float
    y: float
    text: str = ""


@dataclass
class Drawing:
    width: float = PAGE
    height: float = MARGIN
    lines: list[list[tuple[float, float]]] = field(default_factory=list)
    guides: list[list[tuple[float, float]]] = field(default_factory=list)
    boxes: list[tuple[float, float, float, float, bool]] = field(default_factory=list)  # the last: of a gate
    symbols: list[Symbol] = field(default_factory=list)
    words: list[Words] = field(default_factory=list)
    breaks: list[float] = field(default_factory=list)  # the heights at which it may be cut


def wrapped(text: str, width: float) -> list[str]:
    printable = "".join(letter if letter.isprintable() else " " for letter in text)
    return textwrap.wrap(printable, max(int(width / _LETTER), 1)) or [""]


def chance(value: float | None) -> str:
    """Three digits, and more where those would round a doubt away.

    >>> chance(0.012345), chance(0.99996), chance(1.0), chance(None)
    ('0.0123', '0.99996', '1', '?')
    """
    return "?" if value is None else f"{value:.6g}" if value > 0.999 else f"{value:.3g}"


@dataclass(eq=False)
class _Node:
    """A gate that is drawn with its inputs: gates ``opened`` side by side, and the rest ``stacked`` in a column."""

    name: str
    level: int
    stacked: list[str]
    opened: list["_Node"] = field(default_factory=list)

    @property
    def columns(self) -> int:
        return sum(node.columns for node in self.opened) + bool(self.stacked)


def _room(node: _Node) -> int:
    return max(node.columns, 1)


class FaultTreeLayout:
    """Top-down, in parts no wider than the page. Numbered triangles lead to a gate that is drawn elsewhere."""

    def __init__(self, model: TreeModel, chances: dict[str, float | None]) -> None:
        self.drawing = Drawing()
        self._model, self._chances = model, chances
        self._numbers: dict[str, int] = {}
        self._placed = set(model.tops)
        self._waiting = deque(model.tops)
        parts = []
        while self._waiting:
            parts.append(self._part(self._waiting.popleft()))
        rows: list[list[_Node]] = [[]]
        for part in parts:
            if sum(map(_room, [*rows[-1], part])) > _MOST_COLUMNS or rows[-1] == parts[:1]:
                rows.append([])
            rows[-1].append(part)
        for number, row in enumerate(rows):
            self._draw_row(row, ruled=number > 0)

    def _draw_row(self, row: list[_Node], *, ruled: bool) -> None:
        top = self.drawing.height
        if ruled:
            self.drawing.guides.append([(0, top), (PAGE, top)])
            self.drawing.breaks.append(top)
        left = gap = (PAGE - sum(map(_room, row)) * _COLUMN) / (len(row) + 1)
        for part in row:
            self.drawing.height = max(self.drawing.height, self._draw(part, left, top + MARGIN * 2) + MARGIN * 2)
            left += _room(part) * _COLUMN + gap

    def _part(self, name: str) -> _Node:
        gates = self._model.gates
        top = _Node(name, 1, list(gates[name].inputs) if name in gates else [])
        nodes = [top]
        for node in nodes:
            for child in [child for child in node.stacked if child in gates]:
                fits = node.level < _MOST_LEVELS and top.columns + (len(node.stacked) > 1) <= _MOST_COLUMNS
                if fits and child not in self._placed:
                    node.stacked.remove(child)
                    node.opened.append(_Node(child, node.level + 1, list(gates[child].inputs)))
                    nodes.append(node.opened[-1])
                else:
                    self._numbers.setdefault(child, len(self._numbers) + 1)
                    self._waiting += [] if child in self._placed else [child]
                self._placed.add(child)
        return top

    def _draw(self, node: _Node, left: float, top: float) -> float:
        """Returns how far down the node and its inputs reach."""
        drawing, middle = self.drawing, left + _room(node) * _COLUMN / 2
        width = _COLUMN - MARGIN if node.level > 1 or node.columns < 2 else 1.6 * _COLUMN
        bottom = self._box(node.name, middle - width / 2, top, width)
        if (gate := self._model.gates.get(node.name)) is None:
            return bottom
        bar = bottom + _GATE_HEIGHT
        drawing.lines.append([(middle, bottom), (middle, bar)])
        text = f"{gate.at_least}/{len(gate.inputs)}" if gate.kind == "at_least" else ""
        drawing.symbols.append(Symbol(gate.kind, middle, bottom + 24, text))
        if node.name in self._numbers:
            drawing.lines.append([(middle, bottom + 5), (middle - 36, bottom + 5), (middle - 36, bottom + 18)])
            drawing.symbols.append(Symbol("transfer", middle - 36, bottom + 24, str(self._numbers[node.name])))
        bottom = y = bar + MARGIN
        for child in node.opened:
            x = left + child.columns * _COLUMN / 2
            drawing.lines.append([(middle, bar), (x, bar), (x, y)])
            bottom = max(bottom, self._draw(child, left, y))
            left += child.columns * _COLUMN
        for name in node.stacked:
            end = self._box(name, left + _INDENT + 4, y, _COLUMN - _INDENT - MARGIN)
            x, level = left + 5, (y + end) / 2
            drawing.lines.append([(middle, bar), (x, bar), (x, level), (left + _INDENT + 4, level)])
            drawing.symbols.append(self._leaf(name, left + 19, level))
            y = end + 6
        return max(bottom, y)

    def _leaf(self, name: str, x: float, y: float) -> Symbol:
        if name in self._model.gates:
            return Symbol("transfer", x, y, str(self._numbers[name]))
        return Symbol("event" if self._model.events[name].house is None else "house", x, y)

    def _box(self, name: str, left: float, top: float, width: float) -> float:
        lines = wrapped(self._model.label(name), width - 4)
        height = (len(lines) + (name in self._chances)) * LINE + 7
        self.drawing.boxes.append((left, top, width, height, name in self._model.gates))
        self.drawing.words.append(Words(left + width / 2, top + LINE, lines))
        if name in self._chances:
            figure = [chance(self._chances[name])]
            self.drawing.words.append(Words(left + width / 2, top + height - 7, figure, style="figure"))
        return top + height


@dataclass
class Fork:
    """A place in an event tree. ``path`` leads to it, and it is an end if it has a ``sequence``."""

    path: TreePath
    question: str = ""
    label: str = ""
    answers: dict[bool | str, "Fork"] = field(default_factory=dict)
    sequence: str | None = None
    whole_path: TreePath = ()  # with what is collected after the last fork
    column: int = 0
    y: float = 0.0

    def children(self) -> list[tuple[bool | str, "Fork"]]:
        return sorted(self.answers.items(), key=lambda item: item[0] is False)


def forks(model: TreeModel) -> list[Fork]:
    """All the places, depth first, so that the ends run from the top of the page down."""
    start = Fork(())
    for name, sequence in model.sequences.items():
        for path in sequence.paths:
            fork = start
            for step, branch in enumerate(path, 1):
                if branch.question or branch.answer != "":
                    fork.question, fork.label = branch.question, branch.label or model.label(branch.question)
                    fork = fork.answers.setdefault(branch.answer, Fork(path[:step]))
            fork.sequence, fork.whole_path = name, path
    found, stack = [], [start]
    while stack:
        found.append(stack.pop())
        stack += [child for _, child in found[-1].children()[::-1]]
    return found


def assign_columns(places: list[Fork]) -> list[str]:
    """Puts each fork under its question and returns the headings. One repeats only if paths differ in their order."""
    later: dict[int, set[str]] = {}
    for fork in reversed(places):
        inner = [child for child in fork.answers.values() if child.answers]
        later[id(fork)] = {*(child.question for child in inner), *chain(*(later[id(child)] for child in inner))}
    headings: list[str] = []
    front = places[:1]
    while front := [fork for fork in front if fork.answers]:
        not_yet = set(chain(*(later[id(fork)] for fork in front)))
        chosen = next((fork for fork in front if fork.question not in not_yet), front[0])
        following = []
        for fork in front:
            fork.column = len(headings)
            following += [child for _, child in fork.children()] if fork.question == chosen.question else [fork]
        headings.append(chosen.label)
        front = following
    return headings
