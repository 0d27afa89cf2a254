"""The chance that a consumer is cut off from every supply. This is connectivity: flows and pressures play no part."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from functools import reduce
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from gisrisk.physics.arrays import FloatArray, non_negative
from gisrisk.reliability import frontier
from gisrisk.reliability.programs import DOWN, UP, Program
from gisrisk.reliability.reductions import Edge, reduced

MOST_STATES = 8_000_000  # in all the diagrams of a network together
_SUPPLY = 0  # the node behind all supplies


class Link(NamedTuple):
    """It works when all of its ``elements`` do. A one-way link leads from ``start`` to ``end``."""

    start: Hashable
    end: Hashable
    elements: Sequence[int] = ()
    one_way: bool = False


class Network:
    """Elements are numbered from 0, fail independently, and each belongs to one link or one node.

    Series and parallel parts are reduced and the rest is solved on decision diagrams. If those would outgrow
    ``most_states``, `exact` is false and `unavailability` gives bounds.

    >>> bridge = [Link(*ends, [number]) for number, ends in enumerate(["sa", "sb", "ab", "at", "bt"])]
    >>> Network(bridge, supplies="s", consumers="t").unavailability([0.1] * 5).round(5).tolist()
    [0.02152]
    """

    def __init__(
        self,
        links: Iterable[Link],
        *,
        supplies: Iterable[Hashable],
        consumers: Iterable[Hashable],
        nodes: Mapping[Hashable, Sequence[int]] = {},
        most_states: int = MOST_STATES,
    ) -> None:
        """``nodes`` gives the elements, such as a station or a valve, without which nothing passes a node."""
        links, numbers = list(links), dict[Hashable, int]()
        used = [element for group in (*(link.elements for link in links), *nodes.values()) for element in group]
        if len(set(used)) < len(used) or min(used, default=0) < 0:
            raise ValueError("elements must be numbered from 0, and each may be in only one link or node")
        self._program = program = Program(max(used, default=-1) + 1)
        self.exact = True

        def number(node: Hashable) -> int:
            return numbers.setdefault(node, len(numbers) + 1)

        def down(elements: Sequence[int]) -> int:
            return reduce(program.series, map(program.input, elements), UP)

        edges = [Edge(number(link.start), number(link.end), down(link.elements), link.one_way) for link in links]
        edges += [Edge(_SUPPLY, number(node), UP) for node in supplies]
        ends = [number(node) for node in consumers]
        self._nodes = {number(node): down(elements) for node, elements in nodes.items()}
        self._outputs = np.array(
            self._solve(reduced(edges, {_SUPPLY, *ends}, self._nodes, program), ends, most_states), dtype=np.intp
        )

    @property
    def size(self) -> int:
        """The steps that one evaluation takes."""
        return self._program.size

    def unavailability(self, elements: ArrayLike, *, lower_bound: bool = False) -> FloatArray:
        """Of each consumer, from that of each element. More cases go along a second axis of both.

        If the network is not `exact`, this is an upper bound unless the lower one is asked for.
        """
        down = self._checked(elements)
        found = self._program.run(
            down.reshape(len(down), int(np.prod(down.shape[1:]))), self._outputs, 0.0 if lower_bound else 1.0
        )
        return found.reshape(len(self._outputs), *down.shape[1:])

    def importance(self, elements: ArrayLike) -> FloatArray:
        """[element, consumer]: Birnbaum's, the chance that the consumer's supply hangs on that element."""
        down = self._checked(elements)
        slopes = self._program.slopes(down, self._outputs)
        return np.pad(slopes.clip(0), ((0, np.shape(elements)[0] - len(down)), (0, 0)))

    def _checked(self, elements: ArrayLike) -> FloatArray:
        down = non_negative(elements, "elements")
        if down.ndim == 0 or len(down) < self._program.inputs or (down > 1).any():
            raise ValueError(f"elements must be {self._program.inputs} unavailabilities from 0 to 1")
        return down[: self._program.inputs]

    def _solve(self, edges: list[Edge], ends: list[int], most_states: int) -> list[int]:
        """Where the network narrows to one node, the parts on either side are in series and are solved apart."""
        import networkx as nx

        graph = nx.Graph([edge[:2] for edge in edges])
        graph.add_node(_SUPPLY)
        depth = nx.single_source_shortest_path_length(graph, _SUPPLY)
        behind: dict[int, tuple[int, list[Edge]]] = {}  # for each node: the entry of its part, and that part's links
        for part in nx.biconnected_components(graph.subgraph(depth)):
            entry = min(part, key=depth.__getitem__)
            behind |= dict.fromkeys(part - {entry}, (entry, [edge for edge in edges if {*edge[:2]} <= part]))
        needed = set()
        for node in ends:
            while node in behind and node not in needed:
                needed.add(node)
                node = behind[node][0]

        program, done = self._program, {_SUPPLY: UP}
        cores = {
            node: reduced(behind[node][1], {behind[node][0], node}, self._nodes, program) for node in sorted(needed)
        }
        layers = sum(len(core) for core in cores.values() if len(core) > 1)
        for node in sorted(needed, key=lambda node: (depth[node], node)):
            entry, core = behind[node][0], cores[node]
            if len(core) > 1:
                found = frontier.diagram(core, entry, node, self._nodes, max(most_states // layers, 2))
                part, self.exact = program.diagram(found.layers), self.exact and found.exact
            else:
                part = core[0].down if core and core[0].leads(entry) else DOWN
            done[node] = program.series(done[entry], program.series(part, self._nodes.get(node, UP)))
        return [done.get(node, DOWN) for node in ends]
