"""An 8 by 8 grid, and a plan for a network of 1,000 elements with 50 consumers and 200 candidate repairs."""

import json
import subprocess
import sys
import time

import networkx as nx
import numpy as np
import pandas as pd
import shapely

from gisrisk.reliability.networks import Link, Network
from tests.benchmarks.measure import call, target
from tests.sites import layer, pipes


def corner_to_corner():
    links = [Link(*ends, [number]) for number, ends in enumerate(nx.grid_2d_graph(8, 8).edges)]
    return 1 - Network(links, supplies=[(0, 0)], consumers=[(7, 7)]).unavailability([0.1] * len(links))[0]


def write_network(folder):
    """A random tree on a grid of 2 km, with ten more links that close loops."""
    rng, lattice = np.random.default_rng(0), nx.grid_2d_graph(31, 32)
    nx.set_edge_attributes(lattice, {edge: rng.random() for edge in lattice.edges}, "weight")
    tree = nx.minimum_spanning_tree(lattice)
    spare = [edge for edge in lattice.edges if not tree.has_edge(*edge)]
    edges = [*tree.edges, *(spare[at] for at in rng.choice(len(spare), 1000 - len(tree.edges), replace=False))]
    lines = pipes(
        [shapely.LineString(2000 * np.array(edge)) for edge in edges],
        failure_rate_per_km_yr=rng.uniform(1e-4, 1e-3, 1000),
    )
    lines.to_file(folder / "lines.gpkg")
    places = shapely.points(2000 * np.array(lattice.nodes)[rng.choice(len(lattice), 51, replace=False)])
    nodes = layer(
        list(places), kind=["supply"] + 50 * ["consumer"], demand=rng.uniform(1, 100, 51), required_availability=0.9995
    )
    nodes.assign(id="n" + nodes["id"]).to_file(folder / "nodes.gpkg")
    chosen = {
        "element": rng.choice(lines["id"], 200, replace=False),
        "cost": rng.integers(10, 100, 200),
        "rate_per_km_yr": 5e-5,
    }
    pd.DataFrame(chosen).to_csv(folder / "repairs.csv", index=False)
    tables = {"pipelines": "lines.gpkg", "supply": "nodes.gpkg", "repairs": "repairs.csv"}
    (folder / "study.toml").write_text(
        "format = 1\n" + "".join(f'[{name}]\npath = "{file}"\n' for name, file in tables.items())
    )


def main(data, scratch):
    seconds, found = call(corner_to_corner)
    target(f"8 by 8 grid in seconds: {found:.12f} in {seconds:.2f} s", seconds < 10)
    write_network(scratch)
    start = time.perf_counter()
    command = [sys.executable, "-m", "gisrisk", "repair", scratch / "study.toml", "--budget", "1000", "--json"]
    plan = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    seconds = time.perf_counter() - start
    print({key: plan[key] for key in ("risk_before", "risk_after", "proven_optimal")})
    target(f"1,000 elements, plan and curve, as a whole process in seconds: {seconds:.1f} s", seconds < 20)
