"""What training and aligning share."""

from pyspark import TaskContext
from pyspark.sql import DataFrame
from pyspark.sql.types import ArrayType, StringType


def check_text_columns(frame: DataFrame, *names: str) -> None:
    """Check on the driver that these columns hold strings or arrays of tokens."""
    for name in names:
        if name not in frame.columns:
            raise ValueError(f"there is no column `{name}`; use one of {', '.join(frame.columns)}")
        if frame.columns.count(name) > 1:
            raise ValueError(f"two columns are named `{name}`; rename or drop one")
        kind = frame.schema[name].dataType
        if not isinstance(kind.elementType if isinstance(kind, ArrayType) else kind, StringType):
            raise TypeError(
                f"the column `{name}` is {kind.simpleString()}, not string or array<string>"
            )


def task_threads() -> int:
    """Return the cores that Spark has given this task, or 0 (all) on the driver."""
    task = TaskContext.get()
    return task.cpus() if task else 0
