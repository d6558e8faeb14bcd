"""What the benchmarks share: corpora, timed runs, peers and tables."""

import json
import lzma
import os
import resource
import subprocess
import sys
import threading
import time
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PEERS = ["eflomal==2.0.0"]

Command = Sequence[str | Path]


@dataclass(frozen=True)
class Cost:
    cpu: float
    wall: float
    heap: int
    """The most private memory that the process had mapped, in bytes: what `ulimit -d` limits."""
    resident: int
    """The peak resident set of the largest process, mapped files included, in bytes."""
    spilt: int
    """The most that the process had in temporary files, in bytes."""


def mapped_temporaries(pid: int) -> int:
    lines = Path(f"/proc/{pid}/maps").read_text().splitlines()
    ranges = (line.split()[0].split("-") for line in lines if line.endswith("(deleted)"))
    return sum(int(end, 16) - int(start, 16) for start, end in ranges)


def run(command: Command, log: Path, data_limit: int | None = None) -> Cost:
    """Run a command, with its standard error in `log`, and return what it cost."""

    def limit() -> None:
        if data_limit:
            resource.setrlimit(resource.RLIMIT_DATA, (data_limit, data_limit))

    heap = spilt = 0
    ended = threading.Event()

    def watch(pid: int) -> None:
        nonlocal heap, spilt
        while not ended.wait(0.02):
            try:
                status = Path(f"/proc/{pid}/status").read_text().partition("VmData:")[2]
                spilt = max(spilt, mapped_temporaries(pid))
            except OSError:
                return
            heap = max(heap, int(status.split()[0]) << 10 if status else 0)

    started = time.monotonic()
    with log.open("wb") as errors:
        process = subprocess.Popen(command, stdout=errors, stderr=errors, preexec_fn=limit)
    watcher = threading.Thread(target=watch, args=(process.pid,))
    watcher.start()
    _, process.returncode, usage = os.wait4(process.pid, 0)
    wall = time.monotonic() - started
    ended.set()
    watcher.join()
    if process.returncode:
        sys.exit(f"{command[0]} failed: {log.read_text(errors='replace')[-2000:]}")
    return Cost(usage.ru_utime + usage.ru_stime, wall, heap, usage.ru_maxrss << 10, spilt)


def capture(
    command: Command, env: dict[str, str] | None = None, cwd: Path | None = None
) -> tuple[str, float]:
    """Return a command's output and its CPU seconds."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    done = subprocess.run(command, capture_output=True, env=env, cwd=cwd, check=False)
    if done.returncode:
        sys.exit(f"{command[0]} failed: {done.stderr.decode(errors='replace')[-2000:]}")
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    seconds = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
    return done.stdout.decode(), seconds


@dataclass(frozen=True)
class Corpus:
    source: Path
    target: Path
    gold: Path

    @property
    def flags(self) -> list[str | Path]:
        return ["-s", self.source, "-t", self.target]


def read_side(folder: Path, side: str, parts: Iterable[str]) -> Iterator[str]:
    for part in parts:
        if (path := folder / f"{part}.{side}").exists():
            with path.open(encoding="utf-8", newline="\n") as file:
                yield from file
    with lzma.open(folder / f"train.{side}.xz", "rt", encoding="utf-8", newline="\n") as file:
        yield from file


@dataclass(frozen=True)
class Bench:
    data: Path
    work: Path
    binary: Path
    part: str
    """The annotated part that is scored: `dev` or `test`."""

    def corpus(self, name: str, pairs: int | None = 100_000, *, scored: bool = True) -> Corpus:
        """The scored part, the other annotated part and the training text, in lower case."""
        folder = self.data / "large" / name
        folder = folder if folder.is_dir() else self.data / "align" / name
        parts = [self.part] * scored + ["dev" if self.part == "test" else "test"]
        sides = [self.work / f"{name}.{'-'.join(parts)}.{pairs}.{side}" for side in ("src", "tgt")]
        for path in sides:
            if not path.exists():
                lines = islice(read_side(folder, path.suffix[1:], parts), pairs)
                with path.with_name("draft").open("w", encoding="utf-8", newline="\n") as file:
                    file.writelines(map(str.lower, lines))
                path.with_name("draft").rename(path)
        return Corpus(sides[0], sides[1], folder / f"{self.part}.gold")

    def translign(self, *arguments: str | Path, data_limit: int | None = None) -> Cost:
        return run([self.binary, *arguments], self.work / "log", data_limit)

    def align(self, corpus: Corpus, *flags: str | Path, data_limit: int | None = None) -> Cost:
        """Leave the links in `self.links`."""
        command = ["align", *corpus.flags, *flags, "-o", self.links]
        return self.translign(*command, data_limit=data_limit)

    @property
    def links(self) -> Path:
        return self.work / "links"

    def aer(self, corpus: Corpus) -> float:
        """The error rate of `self.links`, in percent."""
        return self._score("aer", corpus.gold, self._judged_links(corpus))

    def name_recall(self, corpus: Corpus) -> float | None:
        """Recall, in percent, on the links between names, for a set that lists them."""
        names = corpus.gold.with_suffix(".names.gold")
        return self._score("recall", names, self.links) if names.exists() else None

    def _score(self, measure: str, gold: Path, links: Path) -> float:
        command: Command = [self.binary, "eval", "--gold", gold, links, "--json"]
        return 100 * float(json.loads(capture(command)[0])[measure])

    def _judged_links(self, corpus: Corpus) -> Path:
        """The links between annotated tokens, for a set in which not all are annotated."""
        judged, kept = corpus.gold.with_suffix(".judged"), self.work / "judged"
        if not judged.exists():
            return self.links
        with judged.open() as tokens, self.links.open() as links, kept.open("w") as file:
            for positions, line in zip(tokens, links, strict=False):
                sources, targets = (side.split() for side in positions.split("|||"))
                ends = (link.partition(":")[0].split("-") for link in line.split())
                print(*(f"{i}-{j}" for i, j in ends if i in sources and j in targets), file=file)
        return kept

    def peers(self) -> Path:
        """The folder with the peers' programs, which are installed from PyPI on first use."""
        programs = self.work / "peers" / "bin"
        if not (programs / "eflomal-align").exists():
            subprocess.check_call([sys.executable, "-m", "venv", programs.parent])
            subprocess.check_call([programs / "python", "-m", "pip", "install", "-q", *PEERS])
        return programs

    def eflomal(self, corpus: Corpus, *flags: str) -> Cost:
        """Run eflomal in both directions, and leave the symmetrised links in `self.links`."""
        forward, reverse = self.work / "forward", self.work / "reverse"
        program = self.peers() / "eflomal-align"
        command = [program, *corpus.flags, *flags, "-f", forward, "-r", reverse, "--overwrite"]
        cost = run(command, self.work / "log")
        self.translign("symmetrize", forward, reverse, "--order", "atools", "-o", self.links)
        return cost


def print_row(*cells: object) -> None:
    texts = (f"{cell:.1f}" if isinstance(cell, float) else str(cell) for cell in cells)
    print("|", " | ".join(texts), "|", flush=True)


def print_heading(title: str, *cells: str) -> None:
    print(f"\n{title}\n")
    print_row(*cells)
    print_row(*["---"] * len(cells))
