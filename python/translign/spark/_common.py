"""What training and aligning share."""

from collections.abc import Sequence
from typing import Any

from pyspark import TaskContext
from pyspark.sql import DataFrame
from pyspark.sql.types import ArrayType, DataType, StringType, StructType

from .. import _native
from .._evidence import Encoder, with_evidence
from .._options import Reading


def check_text_columns(frame: DataFrame, *names: str) -> None:
    """Check on the driver that these columns hold strings or arrays of tokens."""
    for name in names:
        kind = _type_of(frame, name)
        if not isinstance(kind.elementType if isinstance(kind, ArrayType) else kind, StringType):
            raise TypeError(
                f"the column `{name}` is {kind.simpleString()}, not string or array<string>"
            )


def evidence_columns(frame: DataFrame, name: object) -> list[str]:
    """Return the name of the column of evidence, if there is one, once it has been checked."""
    if name is None:
        return []
    if not isinstance(name, str):
        raise TypeError("on Spark, evidence is the name of a column")
    kind = _type_of(frame, name)
    link = kind.elementType if isinstance(kind, ArrayType) else None
    if not (isinstance(kind, StringType) or (isinstance(link, StructType) and len(link) in (2, 3))):
        raise TypeError(
            f"the column `{name}` is {kind.simpleString()}, not string or "
            "array<struct<source,target,probability>>"
        )
    return [name]


def _type_of(frame: DataFrame, name: str) -> DataType:
    if name not in frame.columns:
        raise ValueError(f"there is no column `{name}`; use one of {', '.join(frame.columns)}")
    if frame.columns.count(name) > 1:
        raise ValueError(f"two columns are named `{name}`; rename or drop one")
    return frame.schema[name].dataType


def corpus_of(
    rows: Sequence[Sequence[Any]], reading: Reading, encoder: Encoder | None
) -> _native.Corpus:
    """Read rows of a source, a target and perhaps their evidence."""
    corpus = _native.Corpus([(row[0], row[1]) for row in rows], reading)
    evidence = [_links(row[2]) for row in rows] if rows and len(rows[0]) > 2 else None
    return with_evidence(corpus, evidence, encoder, task_threads())


def _links(value: Any) -> Any:
    """Arrow gives a struct as a dict."""
    if not isinstance(value, list):
        return value
    return [tuple(link.values()) if isinstance(link, dict) else link for link in value]


def task_threads() -> int:
    """Return the cores that Spark has given this task, or 0 (all) on the driver."""
    task = TaskContext.get()
    return task.cpus() if task else 0
