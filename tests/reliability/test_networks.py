from itertools import product

import networkx as nx
import numpy as np
import pytest

from gisrisk.reliability.networks import Link, Network
from gisrisk.reliability.repairs import Planner, Repair


def links(*pairs):
    return [Link(*ends, [number]) for number, ends in enumerate(pairs)]


def cut_off(connections, down, **more):
    return Network(connections, supplies="s", consumers="t", **more).unavailability(down)[0]


def grid(size):
    return links(*nx.grid_2d_graph(size, size).edges)


def test_series_parallel_bridge_and_standby():
    a, b, c, d, e = q = [0.1, 0.2, 0.05, 0.3, 0.15]
    assert cut_off(links("sx", "xt"), q) == pytest.approx(1 - (1 - a) * (1 - b))
    assert cut_off(links("st", "st"), q) == pytest.approx(a * b)
    joined, apart = 1 - (1 - a * b) * (1 - c * d), (1 - (1 - a) * (1 - c)) * (1 - (1 - b) * (1 - d))
    assert cut_off(links("sx", "sy", "xt", "yt", "xy"), q) == pytest.approx((1 - e) * joined + e * apart)
    main, spare = 1 - (1 - a) * (1 - b), 1 - (1 - c) * (1 - d)
    standby = [Link("s", "t", [0, 1]), Link("s", "t", [2, 3, 4])]
    assert cut_off(standby, q) == pytest.approx((1 - e) * main * spare + e * main)  # the paper's g4


def test_tiny_unavailabilities_keep_their_digits():
    assert cut_off(links("sx", "sy", "xt", "yt", "xy"), [1e-12] * 5) == pytest.approx(2e-24, rel=1e-9, abs=0)
    assert cut_off(links("sx", "xt"), [1e-20] * 2) == pytest.approx(2e-20, rel=1e-12, abs=0)


@pytest.mark.parametrize(("size", "expected"), [(6, 0.975644995285), (8, 0.975661264482)])
def test_corner_to_corner_of_a_grid(size, expected):
    network = Network(grid(size), supplies=[(0, 0)], consumers=[(size - 1, size - 1)])
    assert network.exact
    assert 1 - network.unavailability([0.1] * len(grid(size)))[0] == pytest.approx(expected, abs=1e-12)


def test_past_its_size_a_network_gives_bounds():
    network = Network(grid(6), supplies=[(0, 0)], consumers=[(5, 5)], most_states=3000)
    low, high = (network.unavailability([0.1] * 60, lower_bound=lower)[0] for lower in (True, False))
    assert not network.exact
    assert low < 1 - 0.975644995285 < high < 2 * low


def random_network(rng, count=9):
    ends = [tuple(rng.choice(6, 2, replace=False).tolist()) for _ in range(count)]
    connections = [Link(*pair, [number], rng.random() < 0.3) for number, pair in enumerate(ends)]
    nodes = {node: [count + number] for number, node in enumerate(rng.choice(6, 2, replace=False).tolist())}
    return connections, nodes, [0, 1][: rng.integers(1, 3)]


def enumerated(connections, nodes, supplies, down):
    total = np.zeros(6)
    for failed in product([False, True], repeat=len(down)):
        dead = {node for node, (element,) in nodes.items() if failed[element]}
        arcs = [
            arc
            for link in connections
            if not failed[link.elements[0]]
            for arc in [link[:2], link[1::-1]][: 2 - link.one_way]
        ]
        reached = set(supplies) - dead
        for _ in range(6):
            reached |= {head for tail, head in arcs if tail in reached and head not in dead}
        total[[node for node in range(6) if node not in reached]] += np.prod(np.where(failed, down, 1 - down))
    return total


@pytest.mark.parametrize("seed", range(40))
def test_random_networks_match_enumeration(seed):
    rng = np.random.default_rng(seed)
    (connections, nodes, supplies), down = random_network(rng), rng.uniform(0, 0.5, 11)
    expected, consumers = enumerated(connections, nodes, supplies, down), [5] if seed % 2 else list(range(6))
    network = Network(connections, supplies=supplies, consumers=consumers, nodes=nodes)
    assert network.unavailability(down) == pytest.approx(expected[consumers], abs=1e-12)
    broken, sound = (network.unavailability(np.where(np.eye(11), state, down[:, None])) for state in (1, 0))
    assert network.importance(down) == pytest.approx((broken - sound).T, abs=1e-12)


def random_planner(seed, candidates, demanding):
    rng = np.random.default_rng(seed)
    ends = [(int(rng.integers(max(0, node - 3), node)), node) for node in range(1, 16)]
    ends += [tuple(rng.choice(16, 2, replace=False).tolist()) for _ in range(3)]
    network = Network(links(*ends), supplies=[0], consumers=[7, 11, 15])
    down = rng.uniform(0.001, 0.05, len(ends))
    elements = rng.choice(len(ends), candidates).tolist()
    repairs = [
        Repair(rng.integers(1, 20), at, {at: down[at] * rng.uniform(0, 0.6)}, rng.uniform(0, 0.01)) for at in elements
    ]
    allowed = network.unavailability(down) * ([1, 0.85, 1] if demanding else 1)
    return Planner(network, down, rng.uniform(1, 9, 3), allowed, repairs, rest=1.0)


def brute_force(planner, budget):
    """The least objective of the plans that meet the requirements, and the least cost of any that does."""
    plans = np.array(list(product([False, True], repeat=len(planner.repairs)))).T
    down, uses = (
        np.repeat(planner.elements[:, None], plans.shape[1], axis=1),
        np.zeros((len(planner.elements), plans.shape[1])),
    )
    for repair, chosen in zip(planner.repairs, plans, strict=True):
        down[repair.group, chosen] = repair.after[repair.group]
        uses[repair.group] += chosen
    off = planner.network.unavailability(down)
    cost, saving = np.array([[repair.cost, repair.saving] for repair in planner.repairs]).T @ plans
    fine = (uses.max(axis=0) <= 1) & (off <= planner.allowed[:, None] * (1 + 1e-9)).all(axis=0)
    return (planner.weights @ off + 1 - saving)[fine & (cost <= budget)].min(initial=np.inf), cost[fine].min(
        initial=np.inf
    )


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("enumerate_all", [True, False])
def test_plans_against_brute_force(monkeypatch, seed, enumerate_all):
    if not enumerate_all:  # the search that large problems get
        monkeypatch.setattr("gisrisk.reliability.repairs._MOST_PLANS", 0)
    planner, budget = random_planner(seed, 15, demanding=seed % 2), 10 + 4 * seed
    plan, (best, cheapest) = planner.plan(budget), brute_force(planner, budget)
    assert plan.cost <= budget
    assert plan.meets_requirements == np.isfinite(best)
    if plan.meets_requirements:
        assert plan.bound <= best * (1 + 1e-9)
        assert plan.objective == pytest.approx(best, rel=1e-9 if enumerate_all or plan.proven else 0.01)
        assert plan.proven or not enumerate_all
    elif enumerate_all:
        needed = planner.least_budget([0, 1, 2])
        assert (np.inf if needed is None else planner.cost(needed)) == cheapest


@pytest.mark.parametrize("seed", range(4))
def test_a_plan_is_never_worse_than_the_papers_rule(seed):
    planner = random_planner(seed, 40, demanding=False)
    for budget in (20, 90):
        greedy = planner.worst_consumer_first(budget)
        assert 0 < planner.cost(greedy) <= budget
        assert planner.plan(budget).objective <= planner.evaluate(greedy[:, None])[0][0]
