import os
import subprocess
import sys
import time
from contextlib import suppress
from typing import NamedTuple

import psutil


class Cost(NamedTuple):
    seconds: float
    megabytes: float

    def __str__(self):
        return f"{self.seconds:.2f} s, {self.megabytes:,.0f} MB"


def process(*arguments, repeats=3):
    """The median wall time of a whole Python process, and its peak memory with that of its workers."""
    costs = []
    for _ in range(repeats):
        start = time.perf_counter()
        child = subprocess.Popen([sys.executable, *map(str, arguments)], stdout=subprocess.DEVNULL)
        together = 0
        while not (ended := os.wait4(child.pid, os.WNOHANG))[0]:
            with suppress(psutil.Error):
                family = [psutil.Process(child.pid), *psutil.Process(child.pid).children(recursive=True)]
                together = max(together, sum(each.memory_info().rss for each in family))
            time.sleep(min(0.25, (time.perf_counter() - start) / 100))
        _, status, usage = ended
        if status:
            sys.exit(f"failed: {arguments}")
        costs.append(Cost(time.perf_counter() - start, max(usage.ru_maxrss * 1024, together) / 2**20))
    return sorted(costs)[repeats // 2]


def target(claim, met):
    print(f"{'met   ' if met else 'MISSED'} {claim}", flush=True)


def call(function, *arguments, repeats=3, **keywords):
    """The median time of a function, and what it returns."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        result = function(*arguments, **keywords)
        times.append(time.perf_counter() - start)
    return sorted(times)[repeats // 2], result
