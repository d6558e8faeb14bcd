"""Aligning a DataFrame in Arrow batches."""

from collections.abc import Iterable, Iterator

import pyarrow as pa
from pyspark.sql import DataFrame
from pyspark.sql.functions import length
from pyspark.sql.types import ArrayType, DoubleType, FloatType, IntegerType, StructField, StructType

from .._evidence import Encoder, EncoderChoice, settled
from .._model import Model
from .._options import FilePath
from ._common import check_text_columns, corpus_of, evidence_columns, task_threads

# The weight of evidence is fitted to this many rows, on the driver.
_TESTED_PAIRS = 500
_LINK = StructType().add("source", IntegerType()).add("target", IntegerType())
_ADDED = [
    StructField("links", ArrayType(_LINK)),
    StructField("probabilities", ArrayType(FloatType())),
    StructField("score", DoubleType()),
]


def align(
    model: Model | FilePath,
    frame: DataFrame,
    *,
    source: str = "source",
    target: str = "target",
    evidence: str | None = None,
    encoder: EncoderChoice | None = None,
) -> DataFrame:
    """Add the columns `links`, `probabilities` and `score` to a DataFrame of sentence pairs.

    A model file need only be on the driver. A pair with a null, empty or overlong side gets no
    links and the score -1000000. `evidence` names a column of outside links.
    """
    check_text_columns(frame, source, target)
    names = {name.lower() for name in frame.columns}
    if taken := [field.name for field in _ADDED if field.name in names]:
        raise ValueError(f"there is a column `{taken[0]}` already; rename or drop it")
    loaded = model if isinstance(model, Model) else Model.load(model)
    # A Python worker keeps a broadcast value from one task to the next.
    shared = frame.sparkSession.sparkContext.broadcast(
        Model(loaded._native, reading=loaded.reading)
    )

    # `mapInArrow` looks every column up by its bare name, which fails for a dot or a repeat.
    plain = frame.toDF(*(f"column{index}" for index in range(len(frame.columns))))
    read = (source, target, *evidence_columns(frame, evidence))
    columns = [plain.columns[frame.columns.index(name)] for name in read]

    opened, weight = settled(evidence, encoder, loaded._native), None
    if evidence is not None or opened:
        tested = plain.select(*columns)
        if evidence is not None:
            tested = tested.where(length(plain[columns[2]].cast("string")) > len("[]"))
        count = _TESTED_PAIRS / opened.sample if opened else _TESTED_PAIRS
        rows = tested.take(min(int(count), 100 * _TESTED_PAIRS))
        weight = loaded._native.weigh(corpus_of(rows, loaded.reading, opened), task_threads())

    def align_batches(batches: Iterable[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
        for batch in batches:
            yield _with_links(batch, shared.value, columns, opened, weight)

    aligned = plain.mapInArrow(align_batches, StructType([*plain.schema, *_ADDED]))
    return aligned.toDF(*frame.columns, *(field.name for field in _ADDED))


def _with_links(
    batch: pa.RecordBatch,
    model: Model,
    columns: list[str],
    encoder: Encoder | None,
    weight: float | None,
) -> pa.RecordBatch:
    given = list(zip(*(batch[name].to_pylist() for name in columns), strict=True))
    corpus = corpus_of(given, model.reading, encoder)
    rows = model._align([row[:2] for row in given], corpus, task_threads(), weight)
    link = pa.struct([("source", pa.int32()), ("target", pa.int32())])
    added = [
        pa.array(rows, pa.list_(link)),
        pa.array([row.probabilities for row in rows], pa.list_(pa.float32())),
        pa.array([row.score for row in rows], pa.float64()),
    ]
    names = [*batch.schema.names, *(field.name for field in _ADDED)]
    return pa.RecordBatch.from_arrays([*batch.columns, *added], names=names)
