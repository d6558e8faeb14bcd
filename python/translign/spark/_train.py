"""Training with the corpus on the executors and the model on the driver."""

from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import closing
from itertools import islice
from operator import itemgetter
from typing import Any, NamedTuple, Unpack

from pyspark import RDD
from pyspark.sql import DataFrame

from .. import _native
from .._evidence import Encoder, record, settled
from .._model import Model, warn_of_skipped
from .._options import Reading, warn_of
from .._training import TrainingOptions, native_trainer
from ._common import check_text_columns, corpus_of, evidence_columns
from ._shards import Shards

_BATCH_PAIRS = 4096


def train(
    frame: DataFrame,
    *,
    source: str = "source",
    target: str = "target",
    **options: Unpack[TrainingOptions],
) -> Model:
    """Train on two columns of strings or of token arrays. The model is that of `Model.train`.

    Each partition is counted by one task and sends a table of counts, so few large partitions
    are best. `threads` applies to the driver; tasks use `spark.task.cpus`.
    """
    check_text_columns(frame, source, target)
    trainer, reading = native_trainer(options), options.get("reading") or Reading()
    evidence = evidence_columns(frame, options.get("evidence"))
    encoder = settled(options.get("evidence"), options.get("encoder"))
    # The backticks keep Spark from reading a dot in a name as a field of a struct.
    columns = ["`" + name.replace("`", "``") + "`" for name in (source, target, *evidence)]
    pairs: RDD[Any] = frame.select(*columns).rdd

    with closing(Shards(pairs.context)) as shards:
        drafts = shards.kept(pairs.mapPartitions(lambda rows: [_draft(rows, reading, encoder)]))
        nothing = _Tokens(Counter(), Counter(), 0)
        tokens = drafts.map(itemgetter(1)).treeAggregate(nothing, _Tokens.plus, _Tokens.plus)
        keep_case = options.get("keep_case", False)
        vocabularies = _native.make_vocabularies([tokens.source, tokens.target], keep_case)
        if tokens.skipped:
            warn_of_skipped(tokens.skipped, "", reading, stacklevel=2)
        size = tokens.source.total() + tokens.target.total()
        shards.start(drafts.map(itemgetter(0)), vocabularies, size)
        del tokens

        has_evidence = bool(evidence or encoder)
        native, mined = trainer.train_on_shards(
            vocabularies, shards.answer, has_evidence, record(encoder)
        )
    warn_of(trainer.faults(native), stacklevel=2)
    return Model(native, reading=reading, mined=mined)


class _Tokens(NamedTuple):
    """How often each token occurs as typed, and how many pairs cannot be aligned."""

    source: Counter[str]
    target: Counter[str]
    skipped: int

    def plus(self, other: "_Tokens") -> "_Tokens":
        return _Tokens(
            self.source + other.source, self.target + other.target, self.skipped + other.skipped
        )


def _draft(rows: Iterable[Any], reading: Reading, encoder: Encoder | None) -> tuple[bytes, _Tokens]:
    draft, (source, target), skipped = _native.draft_shard(_batches(rows, reading, encoder))
    return draft, _Tokens(Counter(source), Counter(target), skipped)


def _batches(
    rows: Iterable[Any], reading: Reading, encoder: Encoder | None
) -> Iterator[_native.Corpus]:
    rest = iter(rows)
    while batch := list(islice(rest, _BATCH_PAIRS)):
        yield corpus_of(batch, reading, encoder)
