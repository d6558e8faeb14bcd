"""Symmetrising and scoring links, from any aligner."""

import os
import warnings
from collections.abc import Iterable
from typing import Literal, NamedTuple, TypeAlias

from . import _native
from ._options import FilePath, Link, listed, paired, warn_of

Links: TypeAlias = Iterable[Iterable[Link]]


class Scores(NamedTuple):
    """How well links agree with gold links, from 0 to 1."""

    precision: float
    recall: float
    f1: float
    aer: float


def symmetrize(
    forward: Links,
    reverse: Links,
    *,
    heuristic: str = "grow-diag-final-and",
    order: Literal["moses", "atools"] = "moses",
) -> list[list[Link]]:
    """Join the two directions' links of each sentence pair. Both are source first."""
    pairs = paired(_lists(forward), _lists(reverse), ("forward", "reverse"))
    _compare(pairs, "forward and reverse")
    return _native.symmetrize(pairs, heuristic, order)


def evaluate(links: Links, gold: Links | FilePath, *, possible: Links | None = None) -> Scores:
    """Score each sentence pair's links against its sure and its `possible` gold links.

    `gold` may be a file that `translign eval` reads. If it has fewer sentence pairs than `links`,
    the first ones are scored, with a warning.
    """
    predicted = _lists(links)
    if isinstance(gold, str | os.PathLike):
        if possible is not None:
            raise TypeError("a gold file marks its own possible links; leave out `possible`")
        marked, faults = _native.read_gold(gold)
        warn_of(faults, stacklevel=2)
    elif possible is None:
        marked = [(sure, []) for sure in _lists(gold)]
    else:
        marked = paired(_lists(gold), _lists(possible), ("gold", "possible"))
    if 0 < len(marked) < len(predicted):
        message = f"the gold covers only the first {len(marked)} of {len(predicted)} pairs"
        warnings.warn(message, stacklevel=2)
        del predicted[len(marked) :]
    pairs = paired(predicted, marked, ("links", "gold"))
    _compare([(found, [*sure, *others]) for found, (sure, others) in pairs], "links and gold")
    return Scores(*_native.evaluate(pairs))


def _compare(pairs: list[tuple[list[Link], list[Link]]], names: str) -> None:
    if mismatch := _native.mismatch(pairs):
        message = f"{names} agree far better {mismatch}; both must be source first, from 0"
        warnings.warn(message, stacklevel=3)


def _lists(links: Links) -> list[list[Link]]:
    return [
        [(i, j) for i, j in listed(row, "a sentence pair's links")]
        for row in listed(links, "links")
    ]
