"""Random trees against their truth tables."""

import math
import random
from itertools import product

import pytest

from gisrisk.reliability.tree_parts import Branch, Event, EventSequence, Gate
from gisrisk.reliability.trees import TreeModel

RULES = {
    "and": lambda states, _: all(states),
    "or": lambda states, _: any(states),
    "at_least": lambda states, least: sum(states) >= least,
    "not": lambda states, _: not states[0],
    "xor": lambda states, _: sum(states) % 2 == 1,
}


def random_tree(seed):
    """Odd seeds may have not and xor gates."""
    rng = random.Random(seed)
    chances = {f"e{n}": rng.uniform(0.01, 0.99) for n in range(rng.randint(3, 8))}
    events = {name: Event(chance) for name, chance in chances.items()} | {"house": Event(house=rng.random() < 0.5)}
    gates = {}
    for n in range(rng.randint(2, 12)):
        kind = rng.choice(list(RULES)[: 5 if seed % 2 else 3])
        inputs = rng.sample([*events, *gates][-10:], 1 if kind == "not" else rng.randint(2, 4))
        gates[top := f"g{n}"] = Gate(kind, tuple(inputs), rng.randint(1, len(inputs)))
    return rng, chances, TreeModel(events, gates, top=top)


def truth_table(model, chances):
    for states in product([False, True], repeat=len(chances)):
        row = dict(zip(chances, states, strict=True))
        weight = math.prod(chance if row[name] else 1 - chance for name, chance in chances.items())
        row["house"] = model.events["house"].house
        for name, gate in model.gates.items():
            row[name] = RULES[gate.kind]([row[child] for child in gate.inputs], gate.at_least)
        yield row, weight


def top_probability(model, chances):
    return sum(weight for row, weight in truth_table(model, chances) if row[model.top])


@pytest.mark.parametrize("seed", range(60))
def test_probability_and_importance_match_the_truth_table(seed):
    _, chances, model = random_tree(seed)
    top = top_probability(model, chances)
    assert model.top_probability() == pytest.approx(top, abs=1e-12)
    importance = model.importance()
    for name in chances:
        without, with_it = (top_probability(model, chances | {name: state}) for state in (0, 1))
        expected = with_it - without, 1 - without / top if top else 0
        assert importance.get(name, (0, 0)) == pytest.approx(expected, rel=1e-9, abs=1e-9)


@pytest.mark.parametrize("seed", range(100))
def test_cut_sets_are_the_smallest_true_rows_likeliest_first(seed):
    _, chances, model = random_tree(seed)
    rows = [{name for name in chances if row[name]} for row, _ in truth_table(model, chances) if row[model.top]]
    minimal = [row for row in rows if not any(other < row for other in rows)]
    minimal.sort(key=lambda names: -math.prod(chances[name] for name in names))
    assert model.cut_set_count() == len(minimal)
    assert [set(found.events) for found in model.likeliest_cut_sets(1000)] == minimal


@pytest.mark.parametrize("seed", range(40))
def test_sequences_over_shared_events_match_the_truth_table(seed):
    rng, chances, faults = random_tree(seed)
    paths, open_paths = {}, [()]
    for path in open_paths:
        if len(path) == 4 or (path and rng.random() < 0.3):
            paths.setdefault(rng.choice("ABCD"), []).append(path)
        else:
            question = rng.choice([*faults.gates, "e0"])
            open_paths += [(*path, Branch(question, answer)) for answer in (True, False)]
    sequences = {name: EventSequence(tuple(own)) for name, own in paths.items()}
    model = TreeModel({**faults.events, "e0": Event(given=True)}, faults.gates, sequences)
    expected = dict.fromkeys(paths, 0.0)
    for row, weight in truth_table(model, chances):
        for name, own in paths.items():
            expected[name] += weight * sum(all(row[step.question] == step.answer for step in path) for path in own)
    assert model.sequence_probabilities({"e0": chances["e0"]}) == pytest.approx(expected, abs=1e-12)
