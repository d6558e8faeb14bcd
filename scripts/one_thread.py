"""The share of a run's work that only one thread can do, by stage. It needs Linux."""

import re
import subprocess
import time
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from measuring import Bench, print_heading, print_row

# More threads than cores, so that a thread with work is seen to be ready even while it waits.
THREADS = 8
STAGE = re.compile(r"\[ *([\d.]+)s\] (read|[A-Za-z ]+ [14](?= )|[A-Za-z ]+?(?= ?[\d:]))")


def samples(process: "subprocess.Popen[bytes]") -> Iterator[tuple[float, int, float]]:
    """The time, how many threads have work, and the CPU seconds since the last sample."""
    started, before = time.monotonic(), 0.0
    while process.poll() is None:
        try:
            tasks = list(Path(f"/proc/{process.pid}/task").iterdir())
            states = [(task / "stat").read_text().rpartition(")")[2].split()[0] for task in tasks]
            used = sum(int((task / "schedstat").read_text().split()[0]) for task in tasks) / 1e9
        except OSError:
            continue
        yield time.monotonic() - started, states.count("R"), max(used - before, 0)
        before = used
        time.sleep(0.01)


def share(bench: Bench) -> None:
    corpus, log = bench.corpus("hansards-en-fr", None), bench.work / "log"
    command = [bench.binary, "align", *corpus.flags, "--threads", str(THREADS), "-o", bench.links]
    with log.open("wb") as errors, subprocess.Popen(command, stderr=errors) as process:
        seen = list(samples(process))
    stages = [(float(end), name) for end, name in STAGE.findall(log.read_text())]
    stages.append((float("inf"), "links"))
    work: Counter[str] = Counter()
    alone: Counter[str] = Counter()
    for now, ready, seconds in seen:
        stage = stages[bisect_left(stages, (now, ""))][1]
        work[stage] += round(1e6 * seconds)
        alone[stage] += round(1e6 * seconds) * (ready <= 1)
    print_heading("All Hansards pairs, in % of the CPU time", "Stage", "Work", "On one thread")
    for stage, spent in work.items():
        print_row(stage, 100 * spent / work.total(), 100 * alone[stage] / work.total())
    print_row("all", 100.0, 100 * alone.total() / work.total())
