"""Unfolds the event trees of an Open-PSA model into paths."""

from collections import defaultdict
from dataclasses import replace
from xml.etree.ElementTree import Element

from gisrisk.errors import InputError, suggest
from gisrisk.inputs.open_psa import Definition, OpenPsa
from gisrisk.inputs.open_psa_values import attribute, content, label, only_child, truth, unsupported
from gisrisk.reliability.tree_parts import Branch, Condition, EventSequence, Houses, TreePath

MOST_PATHS = 100_000  # named branches let a short file unfold into any number
_PARTS = ["define-functional-event", "define-sequence", "define-branch", "initial-state"]
_ENDS = ["fork", "sequence", "branch", "event-tree"]
_INSTRUCTIONS = ["collect-formula", "collect-expression", "set-house-event", "rule", "block"]
_NO_FORK = Branch("", "")


def read_sequences(model: OpenPsa) -> tuple[dict[str, EventSequence], dict[str, str]]:
    """The sequences of the trees that no other tree leads into, and the file of each."""
    trees = model.defined["event tree"]
    linked = {link.get("name") for tree in trees.values() for link in tree.element.iter("event-tree")}
    for initiator in model.defined["initiating event"].values():
        with initiator.reading():
            if model.find("event tree", attribute(initiator.element, "event-tree")).name in linked:
                initiator.log.note(
                    "continuing_tree",
                    "{initiator!r} starts a tree that continues another. It counts only there.",
                    initiator=initiator.name,
                )
    starts = [tree for name, tree in trees.items() if name not in linked] or list(trees.values())
    walk = _Walk(model)
    for tree in starts:
        with tree.reading():
            walk.prefix = f"{tree.name}." if len(starts) > 1 else ""
            walk.enter(tree, (Branch("", tree.name),) if walk.prefix else (), ())
    sequences = {name: EventSequence(tuple(paths), label=walk.labels[name]) for name, paths in walk.paths.items()}
    return sequences, walk.files


class _Walk:
    def __init__(self, model: OpenPsa) -> None:
        self.model = model
        self.prefix = ""
        self.paths: dict[str, list[TreePath]] = defaultdict(list)
        self.labels: dict[str, str] = {}
        self.files: dict[str, str] = {}
        self._count = 0
        self._formulas: dict[Element, str] = {}
        self._parts = {
            (part.tag, part.get("name", tree.name)): part
            for tree in model.defined["event tree"].values()
            for part in content(tree.element)
        }
        self._own_parts = {
            (tree.name, part.tag, part.get("name", tree.name)): part
            for tree in model.defined["event tree"].values()
            for part in content(tree.element)
        }

    def enter(self, tree: Definition, path: TreePath, houses: Houses) -> None:
        for part in content(tree.element):
            if part.tag not in _PARTS:
                raise unsupported(part, _PARTS)
        if (start := tree.element.find("initial-state")) is None:
            raise InputError(f"{tree.name!r} has no <initial-state>. Add one.")
        self._follow(start, tree, path, _NO_FORK, houses)

    def _follow(self, block: Element, tree: Definition, path: TreePath, branch: Branch, houses: Houses) -> None:
        """Carry out a block's instructions on ``branch``, then go where the block's last element leads."""
        steps = content(block)
        end = steps.pop() if steps and steps[-1].tag in _ENDS else None
        branch, houses = self._carry_out(steps, tree, branch, houses)
        path = path if branch == _NO_FORK else (*path, branch)
        if end is None:
            self._finish(block, tree, path)
        elif end.tag == "fork":
            self._fork(end, tree, path, houses)
        elif end.tag == "event-tree":
            self.enter(self.model.find("event tree", attribute(end, "name")), path, houses)
        else:
            self._follow(self._part(tree, end.tag, attribute(end, "name")), tree, path, _NO_FORK, houses)

    def _fork(self, fork: Element, tree: Definition, path: TreePath, houses: Houses) -> None:
        question = attribute(fork, "functional-event")
        text = label(self._part(tree, "functional-event", question))
        answers = [attribute(option, "state") for option in fork.findall("path")]
        if not answers or len(set(answers)) < len(fork):
            raise InputError(f"The fork on {question!r} must hold only <path>s, each with a state of its own.")
        for answer, option in zip(answers, fork, strict=True):
            self._follow(option, tree, path, Branch(question, answer, label=text), houses)

    def _finish(self, block: Element, tree: Definition, path: TreePath) -> None:
        if block.tag != "define-sequence":
            raise InputError(f"A <{block.tag}> leads nowhere. End it with a <fork>, <branch> or <sequence>.")
        self._count += 1
        if self._count > MOST_PATHS:
            raise InputError(f"It has more than {MOST_PATHS:,} paths. Split it into smaller trees.")
        name = self.prefix + attribute(block, "name")
        self.paths[name].append(path)
        self.labels[name], self.files[name] = label(block), tree.log.file

    def _part(self, tree: Definition, kind: str, name: str) -> Element:
        """A tree's own definition; only a sequence may come from another tree."""
        tag = f"define-{kind}"
        part = self._own_parts.get((tree.name, tag, name), self._parts.get((tag, name)) if kind == "sequence" else None)
        if part is None:
            known = [other.get("name", "") for other in tree.element.findall(tag)]
            raise InputError(f"There is no <{tag}> named {name!r}. Define it. {suggest(name, known)}")
        return part

    def _carry_out(
        self, steps: list[Element], tree: Definition, branch: Branch, houses: Houses
    ) -> tuple[Branch, Houses]:
        for step in steps:
            if step.tag == "collect-formula":
                condition = self._condition(only_child(step, "formula"), tree, houses)
                branch = replace(branch, conditions=(*branch.conditions, condition))
            elif step.tag == "collect-expression":
                factor = self.model.number(only_child(step, "value"), tree)
                branch = replace(branch, factor=factor if branch.factor is None else factor * branch.factor)
            elif step.tag == "set-house-event":
                if step.get("direction", "forward") != "forward":
                    raise InputError("<set-house-event> works only forward. Move it before the formulas it changes.")
                name = self.model.resolve("event", attribute(step, "name"), ())
                houses = tuple(sorted({**dict(houses), name: truth(only_child(step, "constant"))}.items()))
            elif step.tag in ("rule", "block"):
                body = step if step.tag == "block" else self.model.find("rule", attribute(step, "name")).element
                branch, houses = self._carry_out(content(body), tree, branch, houses)
            else:
                raise unsupported(step, _INSTRUCTIONS)
        return branch, houses

    def _condition(self, formula: Element, tree: Definition, houses: Houses) -> Condition:
        occurs = formula.tag != "not"
        formula = formula if occurs else only_child(formula, "formula")
        if formula not in self._formulas:
            self._formulas[formula] = self.model.formula(formula, tree)
        return Condition(self._formulas[formula], occurs, houses)
