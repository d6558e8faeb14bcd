"""Training alignment models, and aligning with them."""

import tomllib
import warnings
from collections.abc import Iterable
from typing import Any, Self, Unpack

from . import _native
from ._alignment import Alignment
from ._evidence import Encoder, EncoderChoice, Evidence, settled, with_evidence
from ._options import (
    FilePath,
    Reading,
    Text,
    TrainingOptions,
    native_trainer,
    paired,
    readable,
    thread_count,
    warn_of,
)
from ._spelling import MinedPair


class Model:
    """A trained aligner, from `train` or `load`. It can be pickled and shared between threads."""

    def __init__(
        self,
        native: _native.Model,
        *,
        reading: Reading | None = None,
        mined: Iterable[tuple[str, str, float]] = (),
    ) -> None:
        self._native = native
        self.reading = reading or Reading()
        """How `align` splits strings."""
        self.mined = [MinedPair(*pair) for pair in mined]
        """The transliterations that training found. A model file does not keep this list."""

    @classmethod
    def train(
        cls, sources: Iterable[Text], targets: Iterable[Text], **options: Unpack[TrainingOptions]
    ) -> Self:
        """Train on sentences and their translations, each a string or a list of tokens."""
        _, corpus = _read(sources, targets, options.get("reading") or Reading())
        return cls._train(_with_options(corpus, options), options)

    @classmethod
    def load(cls, path: FilePath, *, reading: Reading | None = None) -> Self:
        """Open a file from `save` or from `translign align --save-model`."""
        return cls(_native.Model.open(readable(path)), reading=reading)

    def save(self, path: FilePath) -> None:
        """Write the model. An older file of that name is replaced only once that has succeeded."""
        self._native.save(path)

    @property
    def config(self) -> dict[str, Any]:
        """All settings that the model was trained with, by section."""
        return tomllib.loads(self._native.config())

    @property
    def encoder(self) -> Encoder | None:
        """The encoder that the model was trained with, which `align` should get too."""
        recorded = self._native.encoder()
        return Encoder(*recorded) if recorded else None

    @property
    def evidence_weight(self) -> float | None:
        """The weight that training fitted to its evidence, if it had any. At 0 that was ignored."""
        return self._native.evidence_weight()

    def align(
        self,
        sources: Iterable[Text],
        targets: Iterable[Text],
        *,
        threads: int | None = None,
        evidence: Evidence | None = None,
        encoder: EncoderChoice | None = None,
    ) -> list[Alignment]:
        """Align any sentence pairs. Unknown words are aligned by their stems and spelling.

        `evidence` and `encoder` are as in `TrainingOptions`.
        """
        pairs, corpus = _read(sources, targets, self.reading)
        warn_of(self._native.faults(corpus), stacklevel=2)
        opened = settled(evidence, encoder, self._native)
        corpus = with_evidence(corpus, evidence, opened, thread_count(threads))
        return self._align(pairs, corpus, threads)

    def translations(self, word: str, *, reverse: bool = False) -> dict[str, float]:
        """Return a source word's translations and their probabilities, best first.

        With `reverse`, the word is a target word. An unknown word has none.
        """
        return dict(self._native.translations(word, reverse))

    @classmethod
    def _train(cls, corpus: _native.Corpus, options: TrainingOptions) -> Self:
        trainer = native_trainer(options)
        native, mined = trainer.train(corpus, options.get("keep_case", False))
        warn_of(trainer.faults(native), stacklevel=3)
        return cls(native, reading=options.get("reading"), mined=mined)

    def _align(
        self,
        pairs: list[tuple[Text, Text]],
        corpus: _native.Corpus,
        threads: int | None,
        weight: float | None = None,
    ) -> list[Alignment]:
        results = self._native.align(corpus, weight, thread_count(threads))
        return [
            Alignment(links, score, packed, pair, self.reading)
            for pair, (links, score, *packed) in zip(pairs, results, strict=True)
        ]


def align(
    sources: Iterable[Text], targets: Iterable[Text], **options: Unpack[TrainingOptions]
) -> list[Alignment]:
    """Train on sentence pairs and return their links, which are those of `translign align`.

    Each sentence is a string or a list of tokens. For the options, see `TrainingOptions`.
    """
    pairs, corpus = _read(sources, targets, options.get("reading") or Reading())
    corpus = _with_options(corpus, options)
    model = Model._train(corpus, options)
    return model._align(pairs, corpus, options.get("threads"), model.evidence_weight)


def _with_options(corpus: _native.Corpus, options: TrainingOptions) -> _native.Corpus:
    evidence, threads = options.get("evidence"), thread_count(options.get("threads"))
    return with_evidence(corpus, evidence, settled(evidence, options.get("encoder")), threads)


def warn_of_skipped(count: int, which: str, reading: Reading, stacklevel: int) -> None:
    warnings.warn(
        f"{count} of the pairs{which} cannot be aligned: a side is empty, or has more than "
        f"{reading.max_length} tokens (max_length)",
        stacklevel=stacklevel + 1,
    )


def _read(
    sources: Iterable[Text], targets: Iterable[Text], reading: Reading
) -> tuple[list[tuple[Text, Text]], _native.Corpus]:
    pairs = paired(sources, targets, ("sources", "targets"))
    corpus = _native.Corpus(pairs, reading)
    if skipped := corpus.skipped():
        warn_of_skipped(len(skipped), f", first at index {skipped[0]},", reading, stacklevel=3)
    warn_of(corpus.faults(), stacklevel=3)
    return pairs, corpus
