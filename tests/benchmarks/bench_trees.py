"""The 43 Aralia fault trees, each as a whole process with 20 s to finish, beside Debian's scram."""

import json
import os
import shutil
import statistics
import subprocess
import sys
import threading
import time
from xml.etree import ElementTree

from tests.benchmarks.measure import Cost, target
from tests.open_psa import agrees, expectations

LIMIT = 20  # s


def limited(command, output):
    """The cost of a command, or None if it fails or runs out of time."""
    start = time.perf_counter()
    with output.open("w") as file:
        child = subprocess.Popen(list(map(str, command)), stdout=file, stderr=subprocess.DEVNULL)
    timer = threading.Timer(LIMIT, child.kill)
    timer.start()
    _, status, usage = os.wait4(child.pid, 0)
    timer.cancel()
    return None if status else Cost(time.perf_counter() - start, usage.ru_maxrss / 1024)


def ours(file, output):
    cost = limited([sys.executable, "-m", "gisrisk", "tree", file, "--json"], output)
    return cost, cost and json.loads(output.read_text())


def scram(file, output):
    """The probability alone: with cut sets of more than one event scram would write gigabytes of them."""
    cost = limited(["scram", "--bdd", "--probability", "true", "--limit-order", "1", file], output)
    found = cost and float(ElementTree.parse(output).find(".//sum-of-products").get("probability"))
    return cost, cost and {"probability": found, "cut_set_count": None, "sequences": {}}


def main(data, scratch):
    programs = {"gisrisk": ours, "scram": scram}
    if not shutil.which("scram"):
        print("scram is not on PATH, so the comparison is skipped. On Debian: apt-get install scram")
        del programs["scram"]
    trees = {name: rows for name, rows in expectations(data).items() if name.startswith("aralia/")}
    solved, counted = {program: [] for program in programs}, 0
    for name, rows in trees.items():
        cells = []
        for program, solve in programs.items():
            cost, result = solve(data / "open_psa" / name, scratch / "output")
            met = [row["quantity"] for row in rows if result and agrees(result, row)]
            solved[program] += [cost] * ("top_probability" in met)
            counted += "mcs_count" in met
            cells.append(f"{program} {cost or 'no answer'} {' '.join(met)}".ljust(52))
        print(name.ljust(22), *cells, flush=True)
    for program, costs in solved.items():
        seconds = [cost.seconds for cost in costs] or [float("nan")]
        print(f"{program}: {len(costs)} solved, median {statistics.median(seconds):.2f} s, most {max(seconds):.1f} s")
    count = len(solved["gisrisk"])
    target(f"41 of {len(trees)} probabilities within {LIMIT} s each: {count}", count >= 41)
    target(f"36 cut-set counts: {counted}", counted >= 36)
