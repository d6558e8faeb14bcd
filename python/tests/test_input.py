"""Files, positions, and warnings about input that does not fit."""

import gzip
import io
import json
import warnings
from itertools import accumulate

import pytest
import sentencepiece

import translign
from translign import Reading


def encoded(texts):
    """The pieces of each line, by a model that has to spell rare characters as bytes."""
    model = io.BytesIO()
    sentencepiece.SentencePieceTrainer.train(
        sentence_iterator=iter(texts),
        model_writer=model,
        vocab_size=400,
        hard_vocab_limit=False,
        byte_fallback=True,
        character_coverage=0.98,
        normalization_rule_name="identity",
        num_threads=1,
        minloglevel=2,
    )
    return sentencepiece.SentencePieceProcessor(model_proto=model.getvalue()).encode(
        texts, out_type=str
    )


def test_links_between_sentencepiece_pieces_map_back_to_those_of_words(sample, command_links):
    sources, targets = (encoded(side) for side in sample)
    assert any(piece.startswith("<0x") for line in targets for piece in line)
    links = translign.align(sources, targets, reading=Reading(subwords="sentencepiece"))
    lines = [[" ".join(line) for line in side] for side in (sources, targets)]
    assert [str(line) for line in links] == command_links(*lines, "--subwords", "sentencepiece")
    for found, plain in zip(links, translign.align(*sample), strict=True):
        source, target = (
            list(accumulate(int(piece.startswith("▁")) for piece in side))
            for side in (found.source, found.target)
        )
        assert sorted({(source[i] - 1, target[j] - 1) for i, j in found}) == plain
        assert len(found.probabilities) == len(found)


def test_corpora_are_read_as_the_command_reads_them(tmp_path):
    tmx = tmp_path / "memory.tmx.gz"
    unit = "<tu><tuv xml:lang='en-US'><seg>a &amp; b</seg></tuv>{}</tu>"
    units = unit.format("<tuv xml:lang='ru'><seg>в</seg></tuv>") + unit.format("")
    tmx.write_bytes(gzip.compress(f"<tmx><body>{units}</body></tmx>".encode()))
    assert translign.read_corpus(tmx) == (["a & b", "a & b"], ["в", ""])
    assert translign.read_corpus(tmx, languages=("ru", "en"))[0] == ["в", ""]
    table = tmp_path / "table.tsv"
    table.write_text("0.9\ta b\tc\n")
    assert translign.read_corpus(table, columns=(2, 3)) == (["a b"], ["c"])
    with pytest.raises(ValueError, match="columns"):
        translign.read_corpus(table)
    with pytest.raises(ValueError, match="from 1"):
        translign.read_corpus(table, columns=(0, 1))


@pytest.mark.parametrize("positions", ["tokens", "spaces"])
def test_offsets_and_positions_are_those_of_the_command(positions, command_links):
    source, target = " E\u0301h,  👍🏽 Beijing!", "我们喜欢北京。"
    [links] = translign.align(
        [source], [target], reading=Reading(segment=True, positions=positions)
    )
    assert [source[start:end] for start, end in links.source_offsets] == links.source
    assert [target[start:end] for start, end in links.target_offsets] == links.target
    flags = ["--segment", "--positions", positions, "--format", "json"]
    record = json.loads(command_links([source], [target], *flags)[0])
    assert (record["source"], record["target"]) == (links.source, links.target)
    assert [tuple(link) for link in record["links"]] == links


def test_input_that_does_not_fit_gets_a_warning(sample, model):
    english, hindi = (side[:30] for side in sample)
    speller = translign.Transliterator.train([("mira", "мира"), ("nina", "нина")])
    crossed = [[(0, 1), (1, 2), (2, 3), (4, 0)]]
    turned = [[(j, i) for i, j in crossed[0]]]
    for says, call in [
        ("markup", lambda: translign.align([f"<s> {line} </s>" for line in english], hindi)),
        ("both sides", lambda: translign.align(english, english)),
        ("swapped", lambda: translign.align(english, hindi, dictionary=[("का", "'s")])),
        ("swapped", lambda: model.align(hindi, english)),
        ("target side first", lambda: translign.symmetrize(crossed, turned)),
        ("target side first", lambda: translign.evaluate(crossed, turned)),
        ("digits", lambda: translign.mine([("n1", "Boris")])),
        ("other direction", lambda: speller.transliterate(["Мина"])),
        ("keep_case", lambda: translign.Transliterator.train([("sAd", "ساد"), ("dAl", "دال")])),
    ]:
        with pytest.warns(UserWarning, match=says):
            call()
    with warnings.catch_warnings(action="error"):
        model.align(english, hindi)
        translign.align(english, hindi, dictionary=[("'s", "का")])
