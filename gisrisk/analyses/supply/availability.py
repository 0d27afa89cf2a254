"""How reliably each consumer is supplied, and which elements that hangs on."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from gisrisk.analyses.frequency import rates as frequency
from gisrisk.analyses.frequency.rates import RELEASES, Rates
from gisrisk.analyses.sources.sources import Sources
from gisrisk.analyses.supply.graph import Graph
from gisrisk.physics.arrays import FloatArray
from gisrisk.physics.constants import YEAR
from gisrisk.reliability.networks import Link, Network


def share_down(rate: FloatArray, repair_time: FloatArray) -> FloatArray:
    """The share of the time that something is under repair, from its failures a year and a repair's seconds."""
    down = rate * repair_time / YEAR
    return down / (1 + down)


@dataclass(frozen=True)
class Supply:
    """Elements are the stretches of the graph, then the features, then the switches of standby lines."""

    sources: Sources
    rates: Rates
    graph: Graph
    features: pd.DataFrame

    @cached_property
    def elements(self) -> pd.DataFrame:
        sources, stretches = self.sources, self.graph.stretches
        lines = sources.table.iloc[stretches["source"]].reset_index(drop=True)
        length = stretches["to_m"] - stretches["from_m"]
        failures = frequency.of_ruptures(
            sources, self.rates, stretches.assign(chainage_m=stretches["from_m"] + length / 2, length_m=length)
        )
        pipes = stretches.assign(
            id=lines["id"],
            kind="pipeline",
            failure_rate=failures[RELEASES].sum(axis=1),
            repair_time=lines["repair_time"],
        )
        table = pd.concat([pipes, self.features[["id", "kind", "failure_rate", "repair_time"]]], ignore_index=True)
        table["repair_time"] = table["repair_time"].fillna(sources.method.constants["repair_time_s"])
        table["unavailability"] = share_down(
            table["failure_rate"].to_numpy(float), table["repair_time"].to_numpy(float)
        )
        return table

    @cached_property
    def _switches(self) -> pd.Series:
        """By stretch, the chance that the switch at a standby line's start fails."""
        first = self.graph.through_stretches.drop_duplicates("source")
        chances = pd.Series(self.sources.table["switch_failure"].to_numpy(float)[first["source"]], index=first.index)
        return chances[chances > 0]

    @cached_property
    def down(self) -> FloatArray:
        return np.concatenate([self.elements["unavailability"], self._switches])

    @cached_property
    def consumers(self) -> pd.DataFrame:
        return self.features[self.features["kind"] == "consumer"]

    @cached_property
    def network(self) -> Network:
        stretches, nodes = self.graph.stretches, self.graph.feature_nodes
        one_way = self.sources.table["one_way"].eq(True).to_numpy()[stretches["source"]]
        switch = {stretch: [len(self.elements) + number] for number, stretch in enumerate(self._switches.index)}
        links = [
            Link(start, end, [number, *switch.get(number, [])], bool(one_way[number]))
            for number, (start, end) in enumerate(zip(stretches["start"], stretches["end"], strict=True))
        ]
        # A supply or a consumer that fails stops only itself. A station or a valve stops all that passes it.
        passing: dict[object, list[int]] = defaultdict(list)
        for feature, (kind, node) in enumerate(zip(self.features["kind"], nodes.tolist(), strict=True)):
            if node >= 0 and kind in ("supply", "consumer"):
                links.append(Link((kind, feature), node, [len(stretches) + feature]))
            elif node >= 0:
                passing[node].append(len(stretches) + feature)
        supplies, consumers = (
            [(kind, at) for at in np.flatnonzero(self.features["kind"] == kind).tolist()]
            for kind in ("supply", "consumer")
        )
        return Network(links, supplies=supplies, consumers=consumers, nodes=passing)

    def consumer_table(self) -> pd.DataFrame:
        table = self.consumers[["id", "name", "demand", "required_availability"]].copy()
        cut_off = self.network.unavailability(self.down)
        table["availability"], table["unavailability"] = 1 - cut_off, cut_off
        if not self.network.exact:
            table["least_unavailability"] = self.network.unavailability(self.down, lower_bound=True)
        table["hours_off_per_year"], table["supply_risk"] = cut_off * YEAR / 3600, cut_off * table["demand"]
        table["meets_requirement"] = cut_off <= (1 - table["required_availability"]) * (1 + 1e-9)
        return table

    def element_table(self) -> pd.DataFrame:
        """In the paper's P(event) × P(protection fails) × loss, the protection is the network's other routes."""
        table, demand = self.elements, self.consumers["demand"].to_numpy(float)
        hangs_on = self.network.importance(self.down)[: len(table)]
        at_stake, hours = (hangs_on > 0) @ demand, table["repair_time"] / 3600
        found = table[["id", "kind", "from_m", "to_m"]].assign(
            failures_per_year=table["failure_rate"],
            repair_hours=hours,
            unavailability=table["unavailability"],
            importance=hangs_on @ demand,
            supply_risk=table["unavailability"] * (hangs_on @ demand),
            p_protection_fails=np.divide(hangs_on @ demand, at_stake, out=np.zeros(len(table)), where=at_stake > 0),
            unserved_per_failure=at_stake * hours,
        )
        return found.assign(
            unserved_per_year=found[["failures_per_year", "p_protection_fails", "unserved_per_failure"]].prod(axis=1)
        )
