from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Self, TypeAlias, TypedDict, final, type_check_only

from ._options import FilePath, Link, Reading, Text
from ._tables import _Files
from ._terms import _Request

_Pairs: TypeAlias = Sequence[tuple[str, str]]
_ScoredPairs: TypeAlias = list[tuple[str, str, float]]
_Texts: TypeAlias = Iterable[tuple[Text, Text]]
_Links: TypeAlias = Sequence[Link]
_Results: TypeAlias = list[tuple[list[Link], float, bool, bytes, bytes, bytes]]

__all__ = [
    "DEFAULT_MAX_LENGTH",
    "VERSION",
    "Corpus",
    "Encoder",
    "Model",
    "Trainer",
    "Transliterator",
    "count_shard",
    "draft_shard",
    "evaluate",
    "filter",
    "has_cased_letters",
    "join_shards",
    "lexicon",
    "make_shard",
    "make_vocabularies",
    "merge_counts",
    "mine",
    "mismatch",
    "offsets",
    "phrases",
    "project",
    "read_corpus",
    "read_gold",
    "read_word_pairs",
    "report",
    "run_command",
    "screen_shard",
    "split_shard",
    "symmetrize",
    "terms",
    "tokens",
]

VERSION: str
DEFAULT_MAX_LENGTH: int

@final
class Corpus:
    def __new__(cls, pairs: _Texts, reading: Reading) -> Self: ...
    def faults(self) -> list[str]: ...
    def skipped(self) -> list[int]: ...
    def with_lines(self, lines: Sequence[str | Sequence[tuple[float, ...]]]) -> Corpus: ...
    def with_file(self, path: FilePath) -> tuple[Corpus, list[str]]: ...
    def encoded(self, encoder: Encoder, share: float, threads: int) -> Corpus: ...

@final
class Encoder:
    def __new__(
        cls, model: str, layer: int | None, watcher: Callable[[str, int, int | None], None]
    ) -> Self: ...
    @staticmethod
    def full_name(model: str) -> str: ...
    def layer(self) -> int: ...

@final
class Model:
    def __new__(cls, bytes: bytes) -> Self: ...
    @staticmethod
    def open(path: FilePath) -> Model: ...
    def __getnewargs__(self) -> tuple[bytes]: ...
    def save(self, path: FilePath) -> None: ...
    def config(self) -> str: ...
    def encoder(self) -> tuple[str, int] | None: ...
    def layer_of(self, encoder: str) -> int | None: ...
    def learnt(self) -> str | None: ...
    def missing_encoder(self, given: tuple[str, int] | None) -> str | None: ...
    def evidence_weight(self) -> float | None: ...
    def weigh(self, corpus: Corpus, threads: int) -> float: ...
    def translations(self, word: str, reverse: bool) -> list[tuple[str, float]]: ...
    def choosing(
        self, threshold: float | None, heuristic: str | None, order: str | None
    ) -> Model: ...
    def align(
        self, corpus: Corpus, weight: float | None, threads: int
    ) -> tuple[_Results, list[str]]: ...

@type_check_only
class _Outcome(TypedDict):
    model: Model
    mined: _ScoredPairs
    verdicts: list[str]
    results: _Results
    faults: list[str]

@final
class Trainer:
    def __new__(cls, given: Mapping[str, object]) -> Self: ...
    def train(self, corpus: Corpus, gives_links: bool) -> _Outcome: ...
    def faults(self, model: Model) -> list[str]: ...
    def train_on_shards(
        self,
        vocabularies: bytes,
        count: Callable[[bytes, str], bytes | None],
        has_evidence: bool,
        encoder: tuple[str, int] | None,
    ) -> tuple[Model, _ScoredPairs]: ...

@final
class Transliterator:
    def __new__(cls, bytes: bytes) -> Self: ...
    @staticmethod
    def train(
        pairs: _Pairs, dev: _Pairs, engine: str, keep_case: bool, threads: int
    ) -> Transliterator: ...
    @staticmethod
    def open(path: FilePath) -> Transliterator: ...
    def __getnewargs__(self) -> tuple[bytes]: ...
    def save(self, path: FilePath) -> None: ...
    def faults(self, words: Sequence[str]) -> list[str]: ...
    def candidates(
        self, words: Sequence[str], nbest: int, threads: int
    ) -> list[list[tuple[str, float]]]: ...

def run_command(arguments: Sequence[str]) -> int: ...
def tokens(text: Text, reading: Reading) -> list[str]: ...
def offsets(text: Text, reading: Reading) -> list[tuple[int, int]]: ...
def read_corpus(
    path: FilePath,
    columns: tuple[str, str] | None,
    languages: tuple[str, str] | None,
    encoding: str | None,
) -> tuple[list[list[str]], list[str]]: ...
def read_word_pairs(path: FilePath) -> tuple[list[tuple[str, str]], list[str]]: ...
def lexicon(
    files: _Files, folder: FilePath, fold_case: bool, memory: str | None, threads: int
) -> tuple[int, list[str]]: ...
def phrases(
    files: _Files,
    folder: FilePath,
    fold_case: bool,
    memory: str | None,
    threads: int,
    wanted: tuple[int, bool, bool],
) -> tuple[int, list[str]]: ...
def report(
    files: _Files,
    path: FilePath,
    gold: tuple[FilePath, bool, bool] | None,
    log: FilePath | None,
    mined: FilePath | None,
    sample: int,
) -> list[str]: ...
def project(
    task: Mapping[str, object], links: Trainer | Model | FilePath
) -> tuple[
    list[
        tuple[
            str | None,
            tuple[list[str], list[str]] | None,
            list[tuple[int, int, str, float] | None],
        ]
    ],
    list[str],
]: ...
def terms(
    corpus: Corpus, source: Trainer | Model | FilePath, request: _Request
) -> tuple[
    list[tuple[str, str, int, int, float, bool, bool, int, list[str], list[str]]], list[str]
]: ...
def filter(
    source: Trainer | tuple[Model, int],
    corpus: Corpus,
    min_probability: float | None,
    keep_copies: bool,
) -> tuple[list[tuple[float, str]], list[str]]: ...
def mismatch(pairs: Sequence[tuple[_Links, _Links]]) -> str | None: ...
def has_cased_letters(pairs: _Pairs) -> bool: ...
def symmetrize(
    pairs: Sequence[tuple[_Links, _Links]], heuristic: str, order: str
) -> list[list[Link]]: ...
def evaluate(pairs: Sequence[tuple[_Links, tuple[_Links, _Links]]]) -> list[float]: ...
def read_gold(path: FilePath) -> tuple[list[tuple[list[Link], list[Link]]], list[str]]: ...
def mine(
    pairs: _Pairs, seed_pairs: _Pairs, method: str, threshold: float | None, threads: int
) -> tuple[_ScoredPairs, list[str]]: ...
def draft_shard(batches: Iterable[Corpus]) -> tuple[bytes, list[dict[str, int]], int]: ...
def make_vocabularies(counts: Sequence[Mapping[str, int]], keep_case: bool) -> bytes: ...
def make_shard(draft: bytes, vocabularies: bytes) -> bytes: ...
def screen_shard(request: bytes, shard: bytes, threads: int) -> tuple[bytes, bytes]: ...
def count_shard(
    request: bytes, shard: bytes, state: bytes | None, threads: int
) -> tuple[bytes, bytes]: ...
def split_shard(request: bytes, shard: bytes, number: int, parts: int) -> list[bytes]: ...
def join_shards(request: bytes, parts: list[bytes], threads: int) -> bytes: ...
def merge_counts(first: bytes, second: bytes, threads: int) -> bytes: ...
