#!/usr/bin/env python3
"""Compare two threads with two Spark executors on the Hansards, and print the bytes that move.

The data folder holds align/hansards-en-fr. Run this with a Python that has a release build of the
package: `pip install '.[spark]'`.
"""

import argparse
import logging
import math
import os
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from typing import NamedTuple, cast

from measuring import print_heading, print_row, read_side
from pyspark.sql import DataFrame, SparkSession

import translign
import translign.spark

# Spark cannot pass a larger record between the JVM and Python.
RECORD_LIMIT = 2**31
# Growth is measured against a corpus this many times smaller.
STEP = 4
# A table that grows more slowly, as in a pass over a sample, never becomes the limit.
LEAST_POWER = 0.1


class Pass(NamedTuple):
    name: str
    broadcast: int
    counts: int
    merged: int


class Passes(logging.Handler):
    """Collects what training logs about each pass."""

    def __init__(self) -> None:
        super().__init__()
        self.seen: list[Pass] = []

    def emit(self, record: logging.LogRecord) -> None:
        self.seen.append(Pass(*cast("tuple[str, int, int, int]", record.args)))

    def name_last(self, iteration: translign.Iteration) -> None:
        """Only the word pairs for mining can come between an E-step and its callback."""
        last = max(at for at, one in enumerate(self.seen) if "E-step" in one.name)
        name = f"{iteration.model} {iteration.number}/{iteration.of}"
        self.seen[last] = self.seen[last]._replace(name=name)


@contextmanager
def timed(seconds: dict[str, float], name: str) -> Iterator[None]:
    start = time.perf_counter()
    yield
    seconds[name] = time.perf_counter() - start


def start_spark() -> SparkSession:
    os.environ.update(SPARK_LOCAL_IP="127.0.0.1", PYSPARK_PYTHON=sys.executable)
    builder = SparkSession.builder.master("local-cluster[2,1,2048]")
    return builder.config(
        map={
            "spark.driver.host": "127.0.0.1",
            "spark.driver.bindAddress": "127.0.0.1",
            "spark.driver.memory": "2g",
            "spark.executor.memory": "2g",
            "spark.ui.enabled": "false",
            "spark.ui.showConsoleProgress": "false",
            "spark.cores.max": "2",
            "spark.scheduler.minRegisteredResourcesRatio": "1",
            "spark.scheduler.maxRegisteredResourcesWaitingTime": "300s",
        }
    ).getOrCreate()


def load(spark: SparkSession, sources: list[str], targets: list[str]) -> DataFrame:
    rows = spark.sparkContext.parallelize(
        zip(range(len(sources)), sources, targets, strict=True), 2
    )
    # With a mere cache, every task would still carry its partition's text from the driver.
    return spark.createDataFrame(rows, "line long, source string, target string").localCheckpoint()


def train_logged(frame: DataFrame) -> tuple[translign.Model, list[Pass]]:
    logger, passes = logging.getLogger("translign.spark"), Passes()
    logger.setLevel(logging.INFO)
    logger.addHandler(passes)
    model = translign.spark.train(frame, callback=passes.name_last)
    logger.removeHandler(passes)
    return model, passes.seen


def print_estimate(pairs: int, full: list[Pass], part: list[Pass]) -> None:
    """Extrapolate every table that the driver sends or gets, and name the first to be too large."""
    limits = [
        (pairs * (RECORD_LIMIT / large) ** (1 / power), power, number)
        for number, (one, other) in enumerate(zip(full, part, strict=True), 1)
        for large, small in [(one.broadcast, other.broadcast), (one.merged, other.merged)]
        if (power := math.log(large / small, STEP)) > LEAST_POWER
    ]
    largest = max(max(one.broadcast, one.merged) for one in full)
    print("\nAn estimate of the pairs at which a table outgrows one Spark record:")
    print(f"- {pairs * RECORD_LIMIT / largest:.0e}, if tables grow in proportion to the corpus")
    if limits:
        limit, power, number = min(limits)
        print(f"- {limit:.0e}, in pass {number}, if it goes on growing to the power {power:.2f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the data folder")
    parser.add_argument("--pairs", type=int, default=100_000, help="default: %(default)s")
    parser.add_argument(
        "--estimate", action="store_true", help="the largest corpus, by a second run"
    )
    parser.add_argument("--align", action="store_true", help="time aligning too")
    args = parser.parse_args()
    folder = args.data / "align/hansards-en-fr"
    if not folder.is_dir():
        parser.error(f"{folder} is missing")
    sources, targets = (
        list(islice(read_side(folder, side, ["test", "dev"]), args.pairs))
        for side in ("src", "tgt")
    )

    local: dict[str, float] = {}
    with timed(local, "Training"):
        model = translign.Model.train(sources, targets, threads=2)
    if args.align:
        with timed(local, "Aligning"):
            expected = model.align(sources, targets, threads=2)

    cluster: dict[str, float] = {}
    with timed(cluster, "start"):
        spark = start_spark()
        frame = load(spark, sources, targets)
    with spark, tempfile.TemporaryDirectory() as scratch:
        with timed(cluster, "Training"):
            trained, passes = train_logged(frame)
        files = Path(scratch, "local"), Path(scratch, "spark")
        model.save(files[0])
        trained.save(files[1])
        if files[0].read_bytes() != files[1].read_bytes():
            sys.exit("Spark's model differs from that of one machine")
        if args.align:
            with timed(cluster, "Aligning"):
                translign.spark.align(trained, frame).write.parquet(f"{scratch}/links")
            rows = spark.read.parquet(f"{scratch}/links").select("line", "links").collect()
            if [row.links for row in sorted(rows)] != expected:
                sys.exit("Spark's links differ from those of one machine")
        part = len(sources) // STEP
        if args.estimate:
            _, part_passes = train_logged(load(spark, sources[:part], targets[:part]))

    title = f"Wall seconds for {len(sources):,} Hansards pairs"
    print_heading(title, "Step", "Two threads", "Two executors", "Ratio")
    for step, alone in local.items():
        print_row(step, alone, cluster[step], f"{cluster[step] / alone:.2f}")
    print(f"\nStarting Spark and loading the text took another {cluster['start']:.0f} seconds.")

    columns = "Broadcast to each executor", "Counts from both", "Counts, merged"
    print_heading("MB in each pass, before Spark compresses anything", "Pass", *columns)
    for one in passes:
        print_row(one.name, one.broadcast / 1e6, one.counts / 1e6, one.merged / 1e6)
    if args.estimate:
        print_estimate(len(sources), passes, part_passes)


if __name__ == "__main__":
    main()
