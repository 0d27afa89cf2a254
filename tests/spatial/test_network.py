from itertools import pairwise

import networkx as nx
import numpy as np
import pyproj
import pytest
import shapely

from gisrisk.spatial.chainage import Track
from gisrisk.spatial.network import Network
from gisrisk.spatial.routes import walks
from tests.sites import LOCAL

TO_DEGREES = pyproj.Transformer.from_crs(LOCAL, 4326, always_xy=True).transform


def network(*lines):
    shapes = (shapely.transform(shapely.LineString(line), TO_DEGREES, interleaved=False) for line in lines)
    return Network.of(dict(enumerate(map(Track.of, shapes))), 20)


def lengths(*lines):
    return sorted(round(length) for length in network(*lines).lengths)


def test_twin_lines_stay_apart_however_they_are_cut():
    assert lengths([(0, 0), (900, 0)], [(0, 3), (900, 3)]) == [900, 900]
    assert lengths([(0, 0), (400, 0)], [(408, 0), (900, 0)], [(0, 3), (900, 3)]) == [892, 900]
    assert lengths(*([(x, y), (x + 445, y)] for x in (0, 450) for y in (0, 3))) == [890, 890]


def test_a_crossing_is_the_same_cut_or_whole():
    ends = [(-100, 0), (200, 0), (0, -300), (0, 400)]
    assert lengths(ends[:2], ends[2:]) == lengths(*([(0, 0), end] for end in ends)) == [100, 200, 300, 400]


def test_a_short_piece_between_two_gaps_joins_both_ways():
    assert lengths([(0, 0), (100, 0)], [(105, 0), (108, 0)], [(115, 0), (200, 0)]) == [188]


WEST, EAST = [(-900, 0), (0, 0)], [(2, 0), (900, 0)]


@pytest.mark.parametrize(
    "lines",
    [
        [[(-900, 0), (25, 0)], [(0, 3), (900, 3)]],
        [WEST, EAST, [(0, 0), (0, 900)], [(2, 0), (2, -900)]],
        [WEST, EAST, [(-1, 1), (-1, 900)], [(3, -1), (3, -900)]],
        [WEST, EAST, WEST, EAST],
        [[(-900, 0), (900, 0)], [(0, 1), (900, 64)]],
        [WEST, [(0, 0), (0.4, 0)], [(0.4, 0), (900, 0)]],
    ],
    ids=["overlap", "branches at a gap", "branches near a gap", "doubled", "shallow", "fitting"],
)
def test_untidy_joints_hold(lines):
    found = network(*lines)
    assert nx.is_connected(nx.MultiGraph(found.nodes))
    assert {leg.line for legs in found.edges for leg in legs} == set(range(len(lines)))


def test_a_loop_on_a_stem_is_walked_both_ways():
    found, _ = walks(network([(-900, 0), (0, 0), (200, 90), (200, -90), (0, 0)]), 1000)
    assert len({walk.sections for walk in found if len(walk.sections) == 2}) == 2


@pytest.mark.parametrize("seed", range(8))
def test_every_trail_of_a_window_lies_on_a_walk_and_no_walk_passes_a_place_twice(seed):
    rng, window = np.random.default_rng(seed), 4
    graph = nx.Graph([edge for edge in nx.grid_2d_graph(4, 4).edges if rng.random() < 0.65])
    lines = list(graph.edges)
    found, meshed = walks(mesh := network(*(np.array(line) * 100 for line in lines)), 100 * window - 1)
    covered = set()
    for walk in found:
        order = [
            line
            for edge, low, high, _, sign in walk.sections
            for line, _, span in list(mesh.on_lines(edge, np.array([low]), np.array([high])))[::sign]
            if span[1, 0] - span[0, 0] > 50
        ]
        covered |= {tuple(order[at : at + window]) for at in range(len(order) - window + 1)}

    number = {frozenset(line): at for at, line in enumerate(lines)}
    paths = [[node] for node in graph]
    for _ in range(window):
        paths = [[*path, node] for path in paths for node in graph[path[-1]]]
    trails = {tuple(number[frozenset(step)] for step in pairwise(path)) for path in paths}
    assert not meshed
    assert covered | {each[::-1] for each in covered} == {each for each in trails if len(set(each)) == window}


def test_a_dense_mesh_is_reported_and_still_covered():
    lines = [[(x, 0), (x, 300)] for x in range(0, 301, 50)]
    found, meshed = walks(mesh := network(*lines, *(np.flip(line, axis=1) for line in lines)), 1000)
    assert meshed
    assert {section.edge for walk in found for section in walk.sections} == set(range(len(mesh.edges)))
