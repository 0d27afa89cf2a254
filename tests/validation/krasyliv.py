"""The Krasyliv paper's finding on escalation, on the demo's layout."""

from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd

import gisrisk
from gisrisk.outputs.demo import copy_demo


def loss_of_the_hall(results):
    """The chance that a source's rupture brings down the compressor hall."""
    sources = ["tie-in", *results.equipment.query("diameter_mm == 500")["id"]]
    links, chains = (
        each.query("target_id == 'compressor hall'") for each in (results.domino_links, results.domino_chains)
    )
    blast = links.query("vector in ('overpressure', 'room_explosion')").groupby("source_id")["probability"].sum()
    table = pd.DataFrame({"by blast": blast, "with fires and chains": chains.set_index("source_id")["probability"]})
    return table.reindex(sources).fillna(0)


def report(_):
    with TemporaryDirectory() as folder:
        results = gisrisk.run(gisrisk.Study.from_file(copy_demo(Path(folder))))
        yield "Loss of the compressor hall, from the DN1000 tie-in and each DN500 source", loss_of_the_hall(results)
