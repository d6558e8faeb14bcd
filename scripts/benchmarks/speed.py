"""The tables of docs/performance.md."""

import hashlib
import re
import subprocess
import time
from collections import defaultdict
from pathlib import Path
from statistics import geometric_mean, median

from measuring import Bench, Command, Corpus, Cost, print_heading, print_row

HANSARDS = "hansards-en-fr"
CORPORA = ["pooled-en-ru", "kyoto-en-ja", HANSARDS]
PRESETS = ["default", "fast"]
TURNS = 3
LOG_LINE = re.compile(
    r"\[ *([\d.]+)s\] (read|word classes|Model 1|HMM|Model 4|word pairs|mined|spelling)"
)


def digest(bench: Bench) -> str:
    return hashlib.sha256(bench.links.read_bytes()).hexdigest()


def stages(bench: Bench, wall: float) -> str:
    """Each stage's share of the last run's wall time, from its log."""
    seconds: dict[str, float] = defaultdict(float)
    before = 0.0
    for now, stage in LOG_LINE.findall((bench.work / "log").read_text()):
        seconds[stage] += float(now) - before
        before = float(now)
    seconds["links"] = wall - before
    return ", ".join(f"{stage} {time / wall:.0%}" for stage, time in seconds.items())


def beside_eflomal(bench: Bench) -> None:
    """The headline: eflomal's CPU time over ours, on three unlike corpora."""
    columns = ["CPU s", "Wall s", "Speed ÷ eflomal's", "Peak resident, MB", "AER"]
    print_heading("From text to links", "Corpus", "Run", *columns)
    ratios = defaultdict(list)

    def report(name: str, corpus: Corpus, run: str, cost: Cost, peer: Cost) -> None:
        ratios[run].append(peer.cpu / cost.cpu)
        figures = cost.cpu, cost.wall, ratios[run][-1], cost.resident >> 20
        print_row(name, f"`{run}`", *figures, f"{bench.aer(corpus):.2f}")

    for name in CORPORA:
        corpus = bench.corpus(name, None)
        peer = bench.eflomal(corpus)
        report(name, corpus, "eflomal", peer, peer)
        for preset in PRESETS:
            report(name, corpus, preset, bench.align(corpus, "--preset", preset), peer)
    print()
    for preset in PRESETS:
        print(f"The geometric mean of `{preset}` is {geometric_mean(ratios[preset]):.1f}.")


def threads(bench: Bench) -> None:
    """Runs take turns, because a machine's speed drifts by more than what is measured here."""
    corpus, digests = bench.corpus(HANSARDS), set()
    walls: dict[int, list[float]] = {2: [], 1: []}
    print_heading("The default on 100,000 Hansards pairs", "Threads", "CPU s", "Wall s", "Heap, MB")
    for count in [64, *list(walls) * TURNS]:
        cost = bench.align(corpus, "--threads", str(count))
        print_row(count, cost.cpu, cost.wall, cost.heap >> 20)
        walls.setdefault(count, []).append(cost.wall)
        digests.add(digest(bench))
    gain = median(walls[1]) / median(walls[2])
    print(f"\nBy the medians, two threads are {gain:.2f} times as fast as one.")
    print(f"The same links: {len(digests) == 1}. On one thread: {stages(bench, walls[1][-1])}.")


def learning(bench: Bench) -> None:
    """What `--learn-from` costs with 100 lines, by the medians of runs that take turns."""
    print_heading("`--learn-from`", "Set", "CPU ÷ the default's", "More heap, MB")
    gold = bench.work / "first.gold"
    for name in ("xlwa-en-ru", "bible-en-ar", HANSARDS):
        corpus = bench.corpus(name)
        gold.write_bytes(b"".join(corpus.gold.read_bytes().splitlines(keepends=True)[:100]))
        turns = [
            (bench.align(corpus), bench.align(corpus, "--learn-from", gold)) for _ in range(TURNS)
        ]
        ratio = median(learnt.cpu / plain.cpu for plain, learnt in turns)
        heap = median(learnt.heap - plain.heap for plain, learnt in turns)
        print_row(name, f"{ratio:.2f}", int(heap) >> 20)


def first_answer(command: Command) -> float:
    started = time.monotonic()
    pipe = subprocess.PIPE
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, bufsize=0) as process:
        assert process.stdin and process.stdout
        process.stdin.write(b"the house is open ||| la chambre est ouverte\n")
        process.stdout.readline()
        return time.monotonic() - started


def applying(bench: Bench) -> None:
    corpus, model = bench.corpus(HANSARDS, None), bench.work / "model"
    print_heading("All Hansards pairs", "Command", "CPU s", "Peak heap, MB", "AER")
    trained = bench.align(corpus, "--save-model", model)
    print_row("`align`", trained.cpu, trained.heap >> 20, bench.aer(corpus))
    links = digest(bench)
    applied = bench.translign("apply", "-m", model, *corpus.flags, "-o", bench.links)
    print_row("`apply`", applied.cpu, applied.heap >> 20, bench.aer(corpus))
    print(f"\n`apply` gives the same links: {digest(bench) == links}.")
    wait = median(first_answer([bench.binary, "apply", "-m", model, "-i", "-"]) for _ in range(5))
    size = model.stat().st_size >> 20
    print(f"The model has {size} MB; `apply` first answers after {1000 * wait:.0f} ms.")


def large(bench: Bench, folder: Path) -> None:
    """A corpus of the caller's under a budget of 2 GB, beside the Hansards without one."""
    columns = ["CPU s", "÷ the Hansards'", "Peak heap, MB", "Temporary files, MB", "AER"]
    print_heading("The default on a large corpus", "Corpus", *columns)
    hansards = bench.corpus(HANSARDS, None)
    corpus = Corpus(folder / "corpus.src", folder / "corpus.tgt", folder / "gold")

    def report(name: str, corpus: Corpus, cost: Cost) -> None:
        rate = bench.aer(corpus) if corpus.gold.exists() else ""
        print_row(name, cost.cpu, cost.cpu / plain.cpu, cost.heap >> 20, cost.spilt >> 20, rate)

    plain = bench.align(hansards)
    report("all Hansards", hansards, plain)
    bounded = bench.align(corpus, "--memory", "2G", data_limit=2 << 30)
    report(f"{folder.name}, `--memory 2G`", corpus, bounded)
