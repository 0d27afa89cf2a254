import re
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import psutil


class Cost(NamedTuple):
    seconds: float
    megabytes: float

    def __str__(self):
        return f"{self.seconds:.2f} s, {self.megabytes:,.0f} MB"


def peak_kilobytes(pid):
    """From Linux. The figure that wait4 gives would include the memory of the process that started it."""
    return int(re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{pid}/status").read_text())[1])


def process(*arguments, repeats=3):
    """The median wall time of a whole Python process, and its peak memory with that of its workers."""
    costs = []
    for _ in range(repeats):
        start = time.perf_counter()
        child = subprocess.Popen([sys.executable, *map(str, arguments)], stdout=subprocess.DEVNULL)
        peak = 0
        while child.poll() is None:
            with suppress(psutil.Error, OSError, TypeError):  # a process may end at any moment
                family = [psutil.Process(child.pid), *psutil.Process(child.pid).children(recursive=True)]
                peak = max(peak, sum(peak_kilobytes(each.pid) for each in family))
            time.sleep(min(0.25, (time.perf_counter() - start) / 100))
        if child.returncode:
            sys.exit(f"failed: {arguments}")
        costs.append(Cost(time.perf_counter() - start, peak / 1024))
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
