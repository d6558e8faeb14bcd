"""Reading corpora from files."""

from collections.abc import Sequence

from . import _native
from ._options import FilePath, listed, readable, warn_of


def read_corpus(
    path: FilePath,
    *,
    columns: Sequence[int | str] | None = None,
    languages: Sequence[str] | None = None,
    encoding: str | None = None,
) -> tuple[list[str], list[str]]:
    """Return the source and the target sentences of any file that `translign align -i` reads.

    `columns` are two numbers from 1, header names or JSON keys, and `languages` two codes. A unit
    that lacks a side has an empty string for it.
    """
    if columns is not None and languages is not None:
        raise TypeError("pass either columns or languages")
    (sources, targets), faults = _native.read_corpus(
        readable(path), _two(columns, "columns"), _two(languages, "languages"), encoding
    )
    warn_of(faults, stacklevel=2)
    return sources, targets


def _two(fields: Sequence[int | str] | None, name: str) -> tuple[str, str] | None:
    if fields is None:
        return None
    names = [str(field) for field in listed(fields, name)]
    if len(names) != 2 or "0" in names:
        raise ValueError(f"{name} must be the source's and the target's; numbers count from 1")
    return names[0], names[1]
