"""The corpus on the executors, and the passes that the driver asks of it."""

import logging
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple, TypeVar

from pyspark import RDD, Broadcast, SparkContext, StorageLevel

from .. import _native
from ._common import task_threads

_log = logging.getLogger("translign.spark")
_T = TypeVar("_T")
# Up to this many tokens, one task compares all pairs sooner than Spark can shuffle them.
_ONE_TASK_TOKENS = 64_000_000

_Record = tuple[str, Any]
"""A partition's `shard`, its `state` or its `counts`, under that name."""


class _Counts(NamedTuple):
    """The counts of some shards, and the bytes that they took before they were merged."""

    table: bytes
    unmerged_bytes: int

    def plus(self, other: "_Counts") -> "_Counts":
        table = _native.merge_counts(self.table, other.table, task_threads())
        return _Counts(table, self.unmerged_bytes + other.unmerged_bytes)


class Shards:
    """The corpus as word ids, one shard for each partition.

    Most of Spark's time goes into moving shards between the JVM and Python. So a screened shard is
    never written again. What an E-step leaves for the next is a small state beside it, and the two
    meet in a union, which joins partitions that have the same partitioner without moving them.

    Spark replays that chain for the shards of a lost executor, so the broadcasts stay until the
    end. Even `unpersist` would break a replay: it deletes an executor's file of a Python broadcast,
    while the executor goes on handing out that file's name.
    """

    def __init__(self, context: SparkContext) -> None:
        self._context = context
        self._broadcasts: list[Broadcast[bytes]] = []
        self._kept: list[RDD[Any]] = []
        self._shards: RDD[_Record] = context.emptyRDD()
        self._states: RDD[_Record] | None = None
        self._comparisons: list[Broadcast[bytes]] = []
        self._tokens = 0

    def kept(self, rdd: "RDD[_T]") -> "RDD[_T]":
        """Persist an RDD for as long as the passes need it."""
        self._kept.append(rdd)
        return rdd.persist(StorageLevel.MEMORY_AND_DISK)

    def start(self, drafts: "RDD[bytes]", vocabularies: bytes, tokens: int) -> None:
        words, self._tokens = self._broadcast(vocabularies), tokens
        self._shards = drafts.map(lambda draft: ("shard", _native.make_shard(draft, words.value)))

    def answer(self, request: bytes, kind: str) -> bytes | None:
        """Run the driver's request on every shard, and return the merged counts if it has any."""
        shared = self._broadcast(request)
        if kind == "compare":
            self._comparisons.append(shared)
            return None
        self._compare()
        results = self._screened(shared) if kind == "screen" else self._counted(shared, kind)
        counts: _Counts = _named(results, "counts").treeReduce(_Counts.plus)
        for rdd in self._kept[:]:
            if rdd is not self._shards and rdd is not self._states:
                self._kept.remove(rdd.unpersist())
        _log.info(
            "%s: broadcast %d bytes; counts of %d bytes, merged to %d",
            {"screen": "screening", "expect": "E-step", "count": "word pairs"}[kind],
            len(request),
            counts.unmerged_bytes,
            len(counts.table),
        )
        return counts.table

    def close(self) -> None:
        for rdd in self._kept:
            rdd.unpersist()
        for broadcast in self._broadcasts:
            broadcast.destroy()

    def _broadcast(self, value: bytes) -> "Broadcast[bytes]":
        self._broadcasts.append(self._context.broadcast(value))
        return self._broadcasts[-1]

    def _compare(self) -> None:
        """Add the waiting rounds of comparison to the shards' lineage, as one job will run them."""
        partitions = self._shards.getNumPartitions()
        while self._comparisons:
            request = self._comparisons.pop(0)
            is_gathered = self._tokens <= _ONE_TASK_TOKENS and bool(self._comparisons)
            self._shards = _compared(self._shards, request, 1 if is_gathered else partitions)

    def _screened(self, request: "Broadcast[bytes]") -> "RDD[_Record]":
        screened = self._shards.mapPartitions(
            lambda records: _screen_shard(request.value, dict(records)), preservesPartitioning=True
        )
        self._shards = self.kept(screened)
        return self._shards

    def _counted(self, request: "Broadcast[bytes]", kind: str) -> "RDD[_Record]":
        if self._shards.partitioner is None:
            self._shards = self.kept(_with_partitioner(self._shards))
        records = self._shards if self._states is None else self._shards.union(self._states)
        results = records.mapPartitions(
            lambda records: _count_shard(request.value, dict(records)), preservesPartitioning=True
        )
        if kind == "expect":
            self._states = self.kept(results)
        return results


def _named(records: "RDD[_Record]", wanted: str) -> "RDD[Any]":
    return records.flatMap(lambda record: [record[1]] if record[0] == wanted else [])


def _with_partitioner(shards: "RDD[_Record]") -> "RDD[_Record]":
    numbered = shards.mapPartitionsWithIndex(lambda number, own: ((number, it) for it in own))
    return numbered.partitionBy(shards.getNumPartitions(), int).map(
        lambda entry: entry[1], preservesPartitioning=True
    )


def _compared(shards: "RDD[_Record]", request: "Broadcast[bytes]", parts: int) -> "RDD[_Record]":
    """Shuffle the pairs into `parts` shards, so that those that the request compares meet."""
    if parts == shards.getNumPartitions() == 1:
        return shards.mapPartitions(
            lambda own: _screen_shard(request.value, dict(own)), preservesPartitioning=True
        )

    def split(number: int, own: Iterable[_Record]) -> Iterator[tuple[int, bytes]]:
        return enumerate(_native.split_shard(request.value, dict(own)["shard"], number, parts))

    def join(own: Iterable[tuple[int, bytes]]) -> list[_Record]:
        dealt = [part for _, part in own]
        return [("shard", _native.join_shards(request.value, dealt, task_threads()))]

    dealt = shards.mapPartitionsWithIndex(split).partitionBy(parts, int)
    return dealt.mapPartitions(join, preservesPartitioning=True)


def _screen_shard(request: bytes, held: dict[str, Any]) -> list[_Record]:
    table, shard = _native.screen_shard(request, held["shard"], task_threads())
    return [("counts", _Counts(table, len(table))), ("shard", shard)]


def _count_shard(request: bytes, held: dict[str, Any]) -> list[_Record]:
    table, state = _native.count_shard(request, held["shard"], held.get("state"), task_threads())
    return [("counts", _Counts(table, len(table))), ("state", state)]
