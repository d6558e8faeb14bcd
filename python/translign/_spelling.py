"""Mining transliterations, and transliterating."""

from collections.abc import Iterable
from typing import Literal, NamedTuple, Self

from . import _native
from ._options import FilePath, WordPairs, listed, readable, thread_count, warn_of, word_pairs


class MinedPair(NamedTuple):
    """Two spellings of one word. The score is from 0 to 1; higher is surer."""

    source: str
    target: str
    score: float


class Candidate(NamedTuple):
    """A way to spell a word. The score is a logarithm that compares the spellings of that word."""

    spelling: str
    score: float


def mine(
    pairs: WordPairs,
    *,
    method: Literal["mixture", "filter", "graph"] = "mixture",
    seed_pairs: WordPairs = (),
    threshold: float | None = None,
    threads: int | None = None,
) -> list[MinedPair]:
    """Find the transliterations among pairs of words or titles, as `translign mine` does."""
    seeds = word_pairs(seed_pairs)
    if seeds and method == "filter":
        raise ValueError("the filter makes no use of seed_pairs; choose mixture or graph")
    mined, faults = _native.mine(word_pairs(pairs), seeds, method, threshold, thread_count(threads))
    warn_of(faults, stacklevel=2)
    return [MinedPair(*pair) for pair in mined]


class Transliterator:
    """Spells words in another script. It comes from `train` or `load`, and can be pickled."""

    def __init__(self, native: _native.Transliterator) -> None:
        self._native = native

    @classmethod
    def train(
        cls,
        pairs: WordPairs,
        *,
        engine: Literal["ensemble", "phrase", "maxent", "units"] = "ensemble",
        dev: WordPairs = (),
        keep_case: bool = False,
        threads: int | None = None,
    ) -> Self:
        """Train on words and their spellings. Engines that have weights tune them on `dev`.

        With `keep_case`, capitals are other letters, as in Buckwalter's romanisation.
        """
        given, train = word_pairs(pairs), _native.Transliterator.train
        if not keep_case and _native.has_cased_letters(given):
            fault = "many words have capitals inside them; pass keep_case if those are letters"
            warn_of([fault], stacklevel=2)
        return cls(train(given, word_pairs(dev), engine, keep_case, thread_count(threads)))

    @classmethod
    def load(cls, path: FilePath) -> Self:
        """Open a file from `save` or from `translign translit train`."""
        return cls(_native.Transliterator.open(readable(path)))

    def save(self, path: FilePath) -> None:
        """Write the model. An older file of that name is replaced only once that has succeeded."""
        self._native.save(path)

    def candidates(self, word: str, *, nbest: int = 5) -> list[Candidate]:
        """Return a word's best spellings, best first, in the word's letter case."""
        warn_of(self._native.faults([word]), stacklevel=2)
        return [Candidate(*found) for found in self._native.candidates([word], nbest, 1)[0]]

    def transliterate(self, words: Iterable[str], *, threads: int | None = None) -> list[str]:
        """Return the best spelling of each word, or the word itself if it has none."""
        given = listed(words, "words")
        warn_of(self._native.faults(given), stacklevel=2)
        found = self._native.candidates(given, 1, thread_count(threads))
        return [best[0][0] if best else word for word, best in zip(given, found, strict=True)]
