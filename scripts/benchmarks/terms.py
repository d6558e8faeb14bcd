"""How often `terms` agrees with a lexicon, and what it costs beside `align`.

The data folder has large/kyoto-en-ja, with {dev,test}.terms.tsv: a term, a tab and a translation.
"""

import csv
from collections import defaultdict
from pathlib import Path

from measuring import Bench, print_heading, print_row

KYOTO = "kyoto-en-ja"
PAIRS = 100_000


def read_rows(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file, delimiter="\t"))


def first_translations(path: Path) -> dict[str, str]:
    """Each term's first translation, without spaces. A term's variants share it."""
    found: dict[str, str] = {}
    rows = read_rows(path)
    for row in rows:
        found.setdefault(row["source"], row["target"].replace(" ", ""))
    for row in rows:
        for variant in row["source_variants"].split("; "):
            found.setdefault(variant, row["target"].replace(" ", ""))
    return found


def accuracy(bench: Bench) -> None:
    lexicon = defaultdict(set)
    table = bench.data / "large" / KYOTO / f"{bench.part}.terms.tsv"
    for line in table.read_text("utf-8").splitlines():
        term, translation = line.split("\t")
        lexicon[term].add(translation.replace(" ", ""))
    wanted, glossary = bench.work / "wanted", bench.work / "glossary.tsv"
    wanted.write_text("".join(f"{term}\n" for term in lexicon), "utf-8")
    corpus = bench.corpus(KYOTO, PAIRS)

    title = f"The {len(lexicon)} terms of the lexicon, in {PAIRS} Kyoto pairs"
    print_heading(title, "Run", "Entries", "Listed, %", "Translated right, %", "CPU s", "÷ align")
    align = bench.align(corpus).cpu
    runs: dict[str, list[str | Path]] = {"`terms --of`": ["--of", wanted], "`terms`": []}
    for name, flags in runs.items():
        cpu = bench.translign("terms", *corpus.flags, *flags, "-o", glossary).cpu
        found = first_translations(glossary)
        listed = sum(term in found for term in lexicon)
        right = sum(found.get(term) in translations for term, translations in lexicon.items())
        shares = (100 * count / len(lexicon) for count in (listed, right))
        print_row(name, len(read_rows(glossary)), *shares, cpu, f"{cpu / align:.2f}")


def memory(bench: Bench) -> None:
    """All of the corpus, with the heap limited by the system as well as by the flag."""
    corpus, glossary = bench.corpus(KYOTO, None), bench.work / "glossary.tsv"
    print_heading("All of Kyoto, `--memory 1G`", "Command", "CPU s", "Heap, MB", "Resident, MB")
    for name, output in [("align", bench.links), ("terms", glossary)]:
        flags: list[str | Path] = [*corpus.flags, "--memory", "1G", "-o", output]
        cost = bench.translign(name, *flags, data_limit=1 << 30)
        print_row(f"`{name}`", cost.cpu, cost.heap >> 20, cost.resident >> 20)
