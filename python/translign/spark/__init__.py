"""Training and aligning on Spark DataFrames. This needs `pip install 'translign[spark]'`."""

from importlib.util import find_spec as _find_spec

if _find_spec("pyspark") is None:
    raise ModuleNotFoundError(
        "translign.spark needs pyspark; run `pip install 'translign[spark]'`", name="pyspark"
    )

from ._apply import align
from ._train import train

__all__ = ["align", "train"]
